"""The weights that come with the package, on photographs that none of them has seen."""

from itertools import pairwise

import pandas as pd
import pytest
import torch
from sklearn.datasets import load_sample_image

import iqabook
from iqabook.holography.optics import render
from iqabook.holography.perceptual import optimise_hologram
from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.io.images import write_image
from iqabook.pipeline.profiles import profile_parameters
from iqabook.runtime.errors import InputError
from iqabook.stimuli.varied import probes
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe
from support import ROOT, as_tensor, noisy, photo, shipped_metric

WITH_REFERENCE = ["probe_fr", "coniqa", "cfiqa", "vae_qa", "contrique_fr"]
WITHOUT = ["probe", "contrique"]
FILES = sorted(shipped("coniqa").parent.glob("*.safetensors"))
PICTURES = ["astronaut", "chelsea", "coffee"]
SERIES = {"noise": (5, 10, 20, 40), "jpeg": (70, 30, 15, 5), "blur": (1, 2, 4)}


@pytest.fixture(scope="module", params=PICTURES)
def changed(request):
    return probes(photo(request.param, None, None)[0])


@pytest.fixture(scope="module", params=WITH_REFERENCE)
def quality(request, changed):
    """Each probe's score, turned so that higher is better."""
    metric = shipped_metric(request.param)
    score, sign = metric.against(changed["identical"]), 1 if metric.higher_is_better else -1
    with torch.no_grad():
        return {name: sign * score(image).item() for name, image in changed.items()}


def test_a_slight_shift_of_brightness_ranks_above_noise(quality):
    assert quality["shift 5"] > quality["noise 10"]


def test_the_loss_of_all_colour_is_noticed(quality):
    """It costs more than a shift of 5 levels, and over a tenth of what JPEG quality 5 does."""
    assert quality["grey"] < quality["shift 5"]
    assert quality["identical"] - quality["grey"] > (quality["identical"] - quality["jpeg 5"]) / 10


@pytest.mark.parametrize("kind", SERIES)
def test_the_score_falls_as_a_distortion_grows(quality, kind):
    scores = [quality["identical"], *(quality[f"{kind} {level}"] for level in SERIES[kind])]
    assert all(better > worse for better, worse in pairwise(scores))


def test_an_exact_copy_scores_best(quality):
    assert quality["identical"] == max(quality.values())


@pytest.mark.parametrize("name", [*WITH_REFERENCE, "coniqa_cgh", "ariqa"])
def test_not_even_a_step_up_the_gradient_beats_an_exact_copy(name):
    metric, x = shipped_metric(name), photo("chelsea", 96, 96)
    extras, sign = (
        {"background": x.flip(-1)} if name == "ariqa" else {},
        2 * metric.higher_is_better - 1,
    )
    score, y = metric.against(x, **extras), noisy(x, 0.004).requires_grad_()
    (slope,) = torch.autograd.grad(sign * score(y), y)
    for size in (0.001, 0.004, 0.02):
        assert sign * score((y + size * slope.sign()).clamp(0, 1)) <= sign * score(x) + 1e-5


@pytest.mark.parametrize("name", WITHOUT)
def test_without_a_reference_gross_damage_ranks_below_the_original(changed, name):
    names = ["identical", "noise 40", "jpeg 5", "blur 4"]
    original, *damaged = shipped_metric(name)(torch.stack([changed[own] for own in names]))
    assert max(damaged) < original - 1


def test_the_hologram_model_prefers_less_speckle():
    metric, target = shipped_metric("coniqa_cgh"), photo("camera")
    scores = [metric(target, noisy(target, sigma)).item() for sigma in (0, 0.03, 0.2)]
    assert scores[0] > scores[1] > scores[2]


def test_the_command_needs_no_checkpoint(command, tmp_path):
    names = [*WITH_REFERENCE, *WITHOUT, "coniqa_cgh"]
    shipped_metric("cfiqa")
    write_image(photo()[0], tmp_path / "a.png")
    write_image(noisy(photo())[0], tmp_path / "b.png")
    scores = command("score", "a.png", "b.png", "-m", ",".join(names))
    assert scores[names].notna().all(axis=None)


def test_the_files_are_small_and_the_newest_come_from_todays_rows_and_recipes():
    assert sum(path.stat().st_size for path in FILES) <= 20e6
    for row in profile_parameters(ROOT, "ship")["experiments"].values():
        made = describe_checkpoint(shipped(row["arm"]))
        model, data = find_model(row["model"]), made["training_data"]
        due = read_recipe(model, row["recipe"], row["set"])
        assert read_recipe(model, made["recipe"]["settings"]) == due
        if row["dataset"] == "tid2013":
            assert (
                {"kadid10k", "live"}
                <= {*data["origins"]}
                <= {"kadid10k", "live", "biq2021", "photographs"}
            )
            assert len(data["test_sources"]) == 25
        assert (data["labels"] == "model") == (row["pool"] == "pool" or row["dataset"] != "tid2013")


@pytest.mark.parametrize(
    ("name", "score"),
    [
        ("coniqa", 3.399),
        ("probe_fr", 2.2522),
        ("coniqa_cgh", 3.8142),
        ("cfiqa", 0.4222),
        ("vae_qa", 0.4892),
        ("contrique", 2.4881),
        ("contrique_fr", 4.5273),
    ],
)
def test_the_first_version_keeps_its_scores(name, score):
    shipped_metric(name)
    x = photo("astronaut", 128, 128)
    first = iqabook.metric(name, "v1")(x, probes(x[0])["jpeg 15"][None]).item()
    assert first == pytest.approx(score, abs=1e-3)
    assert shipped_metric(name)(x, probes(x[0])["jpeg 15"][None]).item() != pytest.approx(
        score, abs=1e-3
    )


def test_an_unknown_version_names_those_that_there_are():
    with pytest.raises(InputError, match="no weights v9; it has v1, v2"):
        iqabook.metric("coniqa", "v9")


def test_the_probes_map_finds_a_defect():
    x = photo("astronaut", 128, 128)
    y = x.clone()
    y[..., 16:40, 80:104] = 0.5
    local = shipped_metric("probe_fr").quality_map(x, y)
    assert local.shape == (1, 1, 128, 128)
    assert local[..., 16:40, 80:104].mean() > 10 * local[..., 80:, :48].mean()


@pytest.mark.parametrize("name", ["coniqa_cgh", "probe_fr", "ssim"])
def test_an_optimised_hologram_is_better_by_other_metrics_too(name):
    metric, target = shipped_metric(name), photo("camera", 96, 96)[0]
    judges = [metric, *map(iqabook.metric, ("psnr", "ssimulacra2"))]

    def scores(steps, **options):
        shown = render(optimise_hologram(target, metric, steps, **options), target)
        return torch.stack([judge(target, shown) for judge in judges])

    start, guarded = scores(0), scores(60)
    assert (guarded > start + torch.tensor([0.1, 3, 15])).all()
    assert guarded[1] > (unguarded := scores(60, per_decibel=0))[1] + 1
    assert scores(60, per_decibel=1)[1] > unguarded[1] + 1


@pytest.mark.parametrize("name", [*WITH_REFERENCE, *WITHOUT])
def test_the_committed_probes_are_those_of_these_files(name):
    """So new weights cannot be shipped without the results that describe them."""
    committed = pd.read_csv(ROOT / "results/ship/shipped/probes.csv").set_index("change")
    expected = committed[name]["blur 2"]
    assert mean_score_of_blur(shipped_metric(name)) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("name", "version", "score"),
    [
        ("cfiqa", "v2", 0.208),
        ("coniqa", "v2", 2.55),
        ("vae_qa", "v2", 0.358),
        ("contrique_fr", "v2", 2.252),
        ("contrique", "v2", 1.889),
        ("probe", "v1", 2.743),
    ],
)
def test_the_version_before_the_newest_keeps_its_scores(name, version, score):
    shipped_metric(name)
    assert mean_score_of_blur(iqabook.metric(name, version)) == pytest.approx(score, abs=0.005)


def mean_score_of_blur(metric):
    pictures = [photo(own, None, None) for own in (*PICTURES, "rocket")]
    pictures.append(as_tensor(load_sample_image("china.jpg")))
    return sum(metric.against(x)(probes(x[0])["blur 2"]).item() for x in pictures) / len(pictures)
