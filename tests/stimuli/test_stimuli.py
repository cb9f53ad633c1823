import numpy as np
import pandas as pd
import pytest
import torch
from scipy import stats

from iqabook.datasets.parameters import Raters
from iqabook.holography.deep_cgh import accuracy
from iqabook.holography.parameters import DeepCGHTraining, Screen
from iqabook.holography.rendering import Solver, render_targets
from iqabook.holography.sets import render_set
from iqabook.io.files import sha256
from iqabook.io.yaml_files import read_yaml
from iqabook.papers.coniqa.training import degenerate_rendering
from iqabook.ratings.opinion import opinion_scores
from iqabook.ratings.simulated_raters import five_point_quality, simulate_ratings, ssimulacra2
from iqabook.runtime.parameters import Compute
from iqabook.stimuli.dead_leaves import dead_leaves, draw_radii
from iqabook.stimuli.photographs import bundled_photographs
from iqabook.stimuli.targets import Targets
from iqabook.training.deep_cgh import DeepCGHTask
from iqabook.training.loop import train
from support import ROOT

DISPLAY = Screen(height=32, width=48, channels=1, phase_levels=256)


@pytest.fixture(scope="module")
def pictures():
    return bundled_photographs(read_yaml(ROOT / "data/sources.yaml")["photographs"])[:6]


@pytest.fixture(scope="module")
def deep_cgh(pictures):
    settings = DeepCGHTraining.checked(
        {
            "architecture": {"interleave": 4, "widths": [8, 8, 8], "carrier": True},
            "targets": 200,
            "batch_size": 4,
            "optimiser": {"steps": 120, "learning_rate": 5e-3, "max_gradient_norm": 0.1},
        }
    )
    held_out = Targets(pictures[4:], DISPLAY, 0, "validation")[0]
    task = DeepCGHTask(settings, Targets(pictures[:4], DISPLAY, 0, "training"), held_out, 0)
    train(task, settings.optimiser, Compute(device="cpu"))
    return task.model


def test_deep_cgh_learns_to_beat_a_random_phase(pictures, deep_cgh):
    unseen = Targets(pictures[4:], DISPLAY, 0, "test")
    targets = torch.stack([unseen[index] for index in range(8)])
    learnt, random = (
        accuracy(render_targets(targets, [Solver(name)] * 8, network=deep_cgh), targets).mean()
        for name in ("deep_cgh", "gerchberg_saxton")
    )
    assert learnt > random + 0.03


def test_rendered_set_does_not_depend_on_the_workers(pictures, deep_cgh, tmp_path):
    targets = Targets(pictures, DISPLAY.replace(height=256, width=272), 0, "set")
    solvers = [Solver("gerchberg_saxton", 1 + index % 3, index) for index in range(10)]
    one, two = (
        render_set(
            targets,
            solvers,
            targets.screen.display,
            deep_cgh,
            tmp_path / str(n),
            Compute(device="cpu", workers=n),
        )
        for n in (1, 2)
    )
    assert one["distorted"].map(sha256).tolist() == two["distorted"].map(sha256).tolist()
    assert one["iterations"].astype(int).tolist() == [solver.iterations for solver in solvers]


@pytest.mark.parametrize("channels", [1, 3])
def test_targets_use_every_picture_before_any_twice(pictures, channels):
    targets = Targets(pictures, DISPLAY.replace(channels=channels), 0, "any")
    assert {targets.source(index) for index in range(6)} == set(pictures["source"])
    assert {targets[index].shape for index in range(6)} == {(channels, 32, 48)}
    assert torch.equal(targets[3], targets[3])


def test_radii_follow_the_cube_law():
    radii = draw_radii(20_000, 2, 50, np.random.default_rng(0))
    assert stats.kstest(radii, stats.truncpareto(2, 25, scale=2).cdf).pvalue > 0.01


def test_leaves_cover_the_picture_with_the_palettes_colours():
    palette = torch.tensor([[[0.25, 0.5]], [[0.5, 1.0]], [[0.75, 0.125]]])
    picture = dead_leaves(40, 56, palette, np.random.default_rng(0), (2, 20))
    assert picture.shape == (3, 40, 56)
    assert torch.equal(picture.flatten(1).unique(dim=1), palette.flatten(1))


def test_degenerate_renderings():
    target, random = torch.rand(1, 64, 64), np.random.default_rng(0)
    assert degenerate_rendering(target, "black", random).eq(0).all()
    assert degenerate_rendering(target, "white", random).eq(1).all()
    noise = degenerate_rendering(target, "noise", random).flatten()
    assert stats.kstest(noise, "uniform").pvalue > 0.01


def test_panel_recovers_the_planted_quality():
    quality = pd.Series(np.linspace(2, 4, 200))
    ratings = simulate_ratings(quality, Raters(count=13, bias=0.2, noise=0.45), seed=0)
    opinion = opinion_scores(ratings.pivot(index="stimulus", columns="rater", values="rating"))
    assert set(ratings["rating"]) == {1, 2, 3, 4, 5}
    assert opinion["raters"].eq(13).all()
    assert (opinion["mos"] - quality).std() == pytest.approx(
        (0.45**2 + 1 / 12) ** 0.5 / 13**0.5, 0.2
    )


def test_simulated_quality_falls_with_noise(manifest):
    reference = str(manifest.parent / "ref/astronaut.png")
    others = [reference, *(str(manifest.parent / f"dist/astronaut{n}.png") for n in (1, 3))]
    same, slight, heavy = five_point_quality([ssimulacra2((reference, path)) for path in others])
    assert 5 == same > slight > heavy > 1
    assert five_point_quality(50) == 3
