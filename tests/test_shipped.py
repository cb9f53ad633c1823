"""The weights that come with the package, on photographs that none of them has seen."""

from itertools import pairwise

import pandas as pd
import pytest
import torch
from sklearn.datasets import load_sample_image

import iqabook
from iqabook.datasets.parameters import Subset
from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.io.images import write_image
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.profiles import profile_parameters
from iqabook.stimuli.varied import probes
from support import ROOT, as_tensor, noisy, photo, skip_unless_cached

WITH_REFERENCE = ["coniqa", "cfiqa", "vae_qa", "contrique_fr"]
FILES = sorted(shipped("coniqa").parent.glob("*.safetensors"))
PICTURES = ["astronaut", "chelsea", "coffee"]
SERIES = {"noise": (5, 10, 20, 40), "jpeg": (70, 30, 15, 5), "blur": (1, 2, 4)}


def load(name):
    if name == "cfiqa":
        skip_unless_cached("resnet18_a1")
    return iqabook.metric(name)


@pytest.fixture(scope="module", params=PICTURES)
def changed(request):
    return probes(photo(request.param, None, None)[0])


@pytest.fixture(scope="module", params=WITH_REFERENCE)
def quality(request, changed):
    """Each probe's score, turned so that higher is better."""
    metric = load(request.param)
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


def test_without_a_reference_gross_damage_ranks_below_the_original(changed):
    names = ["identical", "noise 40", "jpeg 5", "blur 4"]
    original, *damaged = load("contrique")(torch.stack([changed[name] for name in names]))
    assert max(damaged) < original - 1


def test_the_hologram_model_prefers_less_speckle():
    metric, target = load("coniqa_cgh"), photo("camera")
    scores = [metric(target, noisy(target, sigma)).item() for sigma in (0, 0.03, 0.2)]
    assert scores[0] > scores[1] > scores[2]


def test_the_command_needs_no_checkpoint(command, tmp_path):
    names = [*WITH_REFERENCE, "contrique", "coniqa_cgh"]
    load("cfiqa")
    write_image(photo()[0], tmp_path / "a.png")
    write_image(noisy(photo())[0], tmp_path / "b.png")
    scores = command("score", "a.png", "b.png", "-m", ",".join(names))
    assert scores[names].notna().all(axis=None)


def test_the_files_are_small_and_name_their_data():
    assert sum(path.stat().st_size for path in FILES) <= 8e6
    data = {path.stem: describe_checkpoint(path)["training_data"] for path in FILES}
    holograms = data.pop("coniqa_cgh")
    assert (holograms["name"], holograms["labels"]) == ("simulated_cgh", "model")
    live = Subset.checked(profile_parameters(ROOT, "ship")["datasets"]["live"])
    digest = read_yaml(ROOT / "data/sources.yaml")["datasets"]["live"]["digests"][live.key]
    expected = ("a model-labelled pool and live", digest)
    assert [(own["name"], own["digest"]) for own in data.values()] == [expected] * 4


@pytest.mark.parametrize("name", [*WITH_REFERENCE, "contrique"])
def test_the_committed_probes_are_those_of_these_files(name):
    """So new weights cannot be shipped without the results that describe them."""
    pictures = [photo(own, None, None) for own in (*PICTURES, "rocket")]
    pictures.append(as_tensor(load_sample_image("china.jpg")))
    metric, committed = load(name), pd.read_csv(ROOT / "results/ship/shipped/probes.csv")
    scores = [metric.against(x)(probes(x[0])["blur 2"]).item() for x in pictures]
    expected = committed.set_index("change")[name]["blur 2"]
    assert sum(scores) / len(scores) == pytest.approx(expected, abs=0.005)
