"""The checklist of the shipped models that see a picture of any size at one scale."""

from itertools import pairwise

import pytest
import torch

import iqabook
from iqabook.imaging.filters import gaussian, separable
from iqabook.io.images import write_image
from iqabook.stimuli.varied import probes
from support import noisy, photo, skip_unless_cached

PICTURES = ("astronaut", "coffee", "chelsea", "rocket")


@pytest.fixture(scope="module", params=["probe_fr"])
def metric(request):
    skip_unless_cached("resnet18_a1")
    return iqabook.metric(request.param)


@pytest.fixture(scope="module")
def pair():
    reference = photo("astronaut", 400, 400)[0]
    return reference, probes(reference)["jpeg 15"]


def test_a_mosaic_scores_like_its_parts(metric):
    parts = [own for name in PICTURES for own in photo(name, 288, 432)[0].split(144, 2)]
    damaged = [probes(own)["jpeg 15"] for own in parts]
    mosaics = (
        torch.cat([torch.cat(own[n::3], 2) for n in range(3)], 1) for own in (parts, damaged)
    )
    mean = metric(torch.stack(parts), torch.stack(damaged)).mean()
    assert abs(metric(*mosaics) - mean) < 0.3


@pytest.mark.parametrize("rows", [127, 383, 384])
def test_one_more_row_hardly_counts(metric, pair, rows):
    before, after = (metric(*(own[:, :n] for own in pair)) for n in (rows, rows + 1))
    assert abs(after - before) < 0.1


@pytest.mark.parametrize(("top", "left"), [(0, 0), (150, 700), (288, 1440)])
def test_a_black_square_is_seen_anywhere(metric, top, left):
    reference = photo("coffee", 384, 512)[0].repeat(1, 1, 3)
    spotted = reference.clone()
    spotted[:, top : top + 96, left : left + 96] = 0
    assert metric(reference, spotted) < metric(reference, reference) - 0.2


def test_a_pattern_that_halving_removes_is_seen(metric):
    reference, squares = torch.full((3, 64, 64), 0.5), torch.tensor([[1, -1], [-1, 1]])
    assert metric(reference, reference + 0.1 * squares.repeat(32, 32)) < 3


@pytest.mark.parametrize("levels", [(0, 0), (0, 1), (1, 0), (0.5, 0.52)])
def test_flat_pictures_stay_on_the_scale(metric, levels):
    lowest, highest = metric.range
    assert lowest <= metric(*(torch.full((3, 64, 64), float(own)) for own in levels)) <= highest


def test_damage_fades_smoothly_with_the_viewing_distance(metric, pair):
    distances = (0.8, 1, 1.02, 1.5, 2, 16)
    scores = [iqabook.metric(metric.name, viewing=own)(*pair).item() for own in distances]
    assert all(near < far for near, far in pairwise(scores))
    assert scores[2] - scores[1] < 0.1


def test_the_command_gives_the_distance_to_the_models_that_take_it(metric, pair, tmp_path):
    paths = tmp_path / "a.png", tmp_path / "b.png"
    for picture, path in zip(pair, paths, strict=True):
        write_image(picture, path)
    found = iqabook.score(paths[0], ["ssim", metric], distorted=paths[1], viewing=2)
    expected = [iqabook.metric("ssim")(*pair), iqabook.metric(metric.name, viewing=2)(*pair)]
    assert found[["ssim", metric.name]].iloc[0].tolist() == pytest.approx([*map(float, expected)])
    assert metric.viewing == 1
    for name, weights, viewing in (
        ("ssim", None, 2),
        (metric.name, "v1", 2),
        (metric.name, None, 0),
    ):
        with pytest.raises(iqabook.InputError, match="viewing"):
            iqabook.metric(name, weights, viewing=viewing)


def test_optimising_a_blurred_picture_helps_by_another_metric(metric):
    reference, judge = photo("chelsea", 128, 160), iqabook.metric("ssimulacra2")
    blurred = separable(reference, gaussian(13, 2), border="symmetric")
    picture, score = blurred.clone().requires_grad_(), metric.against(reference)
    optimiser = torch.optim.Adam([picture], 0.01, maximize=True)
    for _ in range(50):
        optimiser.zero_grad()
        score(picture).backward()
        optimiser.step()
        picture.data.clamp_(0, 1)
    assert judge(reference, picture.detach()) > judge(reference, blurred) + 15


def test_fine_tuning_keeps_the_scale_and_the_guard(metric, manifest):
    tuned, flat = iqabook.fit(metric.name, manifest), torch.full((3, 64, 64), 0.5)
    assert tuned.has_one_scale
    ratios = tuned.regressor.limits / metric.regressor.limits
    assert ratios.tolist() == pytest.approx([ratios[0].item()] * len(ratios), rel=1e-4)
    assert tuned(flat, flat) > tuned(flat, noisy(flat))
