"""Viewports, AR content, mixtures, and the two studies' splits."""

import math

import numpy as np
import pandas as pd
import pytest
import torch

from iqabook.datasets.layouts.catalogue import load_dataset
from iqabook.datasets.layouts.confusion import ARIQA_DISTORTIONS
from iqabook.datasets.manifest import read_manifest, write_manifest
from iqabook.datasets.parameters import Raters
from iqabook.datasets.sets import users_pairs
from iqabook.datasets.splits import split_pairs
from iqabook.evaluation.confusion import WEIGHT_RANGES
from iqabook.imaging.colour import superimposed
from iqabook.io.yaml_files import read_yaml
from iqabook.ratings.simulated_raters import ten_point_opinion
from iqabook.runtime.errors import InputError
from notebook_code import definitions
from support import ROOT, SHARED, needs_shared, photo
from tasks import settings_of

stimuli = definitions("cfiqa/simulate_confusion")


def direction(yaw, pitch):
    yaw, pitch = torch.as_tensor(yaw).deg2rad(), torch.as_tensor(pitch).deg2rad()
    return torch.stack([pitch.cos() * yaw.sin(), pitch.sin(), pitch.cos() * yaw.cos()])


@pytest.mark.parametrize(("yaw", "pitch"), [(0.0, 0.0), (70.0, 30.0), (180.0, -50.0)])
def test_a_viewport_looks_where_it_is_told(yaw, pitch):
    """Each pixel of this panorama holds its own direction."""
    pitches, yaws = torch.meshgrid(
        89.5 - torch.arange(180), torch.arange(360) - 179.5, indexing="ij"
    )
    view = stimuli.viewport(direction(yaws, pitches), yaw, pitch, 60, 41, 81)
    torch.testing.assert_close(view[:, 20, 40], direction(yaw, pitch), atol=1e-3, rtol=0)
    across = math.degrees(math.acos(view[:, 20, 0] @ view[:, 20, -1]))
    assert across == pytest.approx(
        2 * math.degrees(math.atan(math.tan(math.pi / 6) * 80 / 81)), abs=0.1
    )
    assert view[1, 0, 40] > view[1, -1, 40]
    assert (view[:, 20, -1] - view[:, 20, 0]) @ direction(yaw + 90, 0.0) > 0.9


def test_distortions_grow_with_their_level():
    image = photo()[0]
    error = {
        name: (stimuli.distort(image, name) - image).abs().mean() for name in ARIQA_DISTORTIONS
    }
    assert error["none"] == 0 < error["jpeg_7"] < error["jpeg_3"]
    assert 0 < error["scale_5"] < error["scale_10"]
    torch.testing.assert_close(stimuli.distort(image, "gamma_4"), image**4)


def test_drawn_content_depends_on_the_seed_alone():
    for draw in (stimuli.graphic, lambda *more: stimuli.web_page(photo()[0], *more)):
        first, again, other = (draw(45, 72, np.random.default_rng(seed)) for seed in (0, 0, 1))
        assert first.shape == (3, 45, 72)
        assert torch.equal(first, again)
        assert not torch.equal(first, other)


def test_mixing():
    ones = torch.ones(2, 3, 4, 4)
    assert superimposed(ones, ones / 2, torch.tensor([0.5, 1]))[:, 0, 0, 0].tolist() == [0.75, 1]
    for background, weight, message in ((ones, 1.5, "from 0 to 1"), (ones[..., 1:], 1, "equal")):
        with pytest.raises(InputError, match=message):
            superimposed(ones, background, weight)


def test_the_ten_point_panel_follows_the_scores():
    scores = pd.Series(np.linspace(-300, 20, 100))
    opinion = ten_point_opinion(scores, Raters(count=17, bias=0.2, noise=0.45), seed=0)
    assert opinion["mos"].corr(scores) > 0.97
    assert opinion["mos"].mean() == pytest.approx(50, abs=0.5)
    assert opinion["raw_mos"].between(1, 10).all()
    assert opinion.equals(ten_point_opinion(scores**3, Raters(count=17, bias=0.2, noise=0.45), 0))


def real_study(kind, folders, tmp_path):
    write_manifest(load_dataset(kind, folders[kind]), tmp_path / "m.csv", tmp_path)
    return users_pairs(read_manifest(tmp_path / "m.csv"))


@needs_shared
@pytest.mark.parametrize(("kind", "column", "count"), [("cfiqa", 0, 2), ("ariqa", 2, 5)])
def test_splits_are_the_authors(confusion_folders, tmp_path, kind, column, count):
    pairs, name = real_study(kind, confusion_folders, tmp_path), kind.upper()
    lists = SHARED / "data/confusion/original/code3_cfiqa_ariqa/train_test_split" / name
    theirs = [
        pd.read_csv(lists / f"{name}_test_{n}.csv", header=None)[column] for n in range(count)
    ]
    protocol = settings_of("paper").protocols[{"cfiqa": "listed", "ariqa": "halves"}[kind]]
    roles = split_pairs(pairs, protocol, 0, read_yaml(ROOT / "data/published/splits.yaml"))
    tests = roles.query("role == 'test'").groupby("split")["source"]
    ours = [pairs["distorted"][pairs["source"].isin(test)] for _, test in tests]
    root = str(confusion_folders[kind])
    assert {frozenset(paths) for paths in ours} == {frozenset(root + paths) for paths in theirs}


@needs_shared
def test_the_ranges_of_lambda_are_the_papers(confusion_folders, tmp_path):
    weights = real_study("cfiqa", confusion_folders, tmp_path)["weight"]
    counts = [
        weights.between(*bounds, inclusive="neither").sum() for bounds in WEIGHT_RANGES.values()
    ]
    assert counts == [600, 470, 262]
