"""Dead leaves, their statistics, and KADID's distortions."""

from itertools import combinations, pairwise

import numpy as np
import pytest
import torch
from skimage import color

from iqabook.runtime.errors import InputError
from iqabook.stimuli.dead_leaves import UNCOVERED, dead_leaves, draw_radii, lay_discs
from iqabook.stimuli.kadid import colours
from iqabook.stimuli.kadid.catalogue import CLASSES, DISTORTIONS, LEVELS, distort
from notebook_code import definitions
from support import photo

PICTURE = photo("chelsea", 161, 190)[0]
GREY = torch.full((3, 200, 200), 128 / 255)
scene_statistics = definitions("contrique/synthetic_images")


def rng(seed=0):
    return np.random.default_rng(seed)


def test_each_pixel_shows_the_first_disc_that_covers_it():
    radii, centres = draw_radii(400, 1, 30, rng()), rng(1).random((400, 2)) * (31, 47) - 0.5
    radii[::40] = np.linspace(1.5, 12, 10)
    front = np.full((31, 47), UNCOVERED)
    lay_discs(front, centres, radii, 7)
    gaps = np.indices(front.shape)[None] - centres[:, :, None, None]
    covers = np.square(gaps).sum(1) <= radii[:, None, None] ** 2
    assert (front == np.where(covers.any(0), 7 + covers.argmax(0), UNCOVERED)).all()


def test_a_textured_disc_is_half_colour_and_half_texture():
    textures = [torch.full((1, 5, 9), 0.2), torch.full((1, 8, 3), 0.6)]
    plain, textured = (dead_leaves(64, 80, PICTURE, rng(), (2, 30), t) for t in ([], textures))
    assert (2 * textured - plain).round(decimals=3).unique().tolist() == pytest.approx([0.2, 0.6])


def test_leaves_have_a_natural_spectrum_and_noise_a_flat_one():
    def slope(picture):
        power = scene_statistics.power_spectrum(picture)
        return np.polyfit(np.log(scene_statistics.FREQUENCIES), np.log(power), 1)[0]

    noise = torch.tensor(rng().random((1, 256, 256), np.float32))
    assert scene_statistics.power_spectrum(noise)[-1] == pytest.approx(255**2 / 12, rel=0.05)
    assert abs(slope(noise)) < 0.15
    assert -2.4 < slope(dead_leaves(256, 256, noise, rng())) < -1.6


def test_derivatives_and_their_divergence_by_hand():
    counts = scene_statistics.derivative_counts(torch.tensor([[[0, 3], [0, 1]]]) / 255)
    assert scene_statistics.DERIVATIVES.repeat(counts).tolist() == [-2, 0, 1, 3]
    expected = 0.75 * np.log(1.5) + 0.25 * np.log(0.5)
    assert scene_statistics.divergence(np.array([2, 0]), np.array([1, 1])) == pytest.approx(
        expected
    )


def test_there_are_126_classes():
    assert (len(DISTORTIONS), len(set(CLASSES))) == (25, 126)
    assert torch.equal(distort(PICTURE, "none", 0, rng()), PICTURE)


@pytest.mark.parametrize("name", DISTORTIONS)
def test_a_distortion_is_seeded_and_grows_with_its_level(name):
    before = PICTURE.clone()
    versions = [distort(PICTURE, name, level, rng()) for level in LEVELS]
    assert torch.equal(PICTURE, before)
    assert torch.equal(versions[4], distort(PICTURE, name, 5, rng()))
    errors = [(version - PICTURE).square().mean() for version in versions]
    if name in ("mean_shift", "contrast"):
        assert min(errors[0], errors[4]) > errors[2]
    else:
        assert all(a < b for a, b in pairwise(errors))
    for flat in (torch.zeros(1, 32, 33), torch.ones(3, 33, 32)):
        result = distort(flat, name, 5, rng())
        assert result.shape == (3, *flat.shape[1:])
        assert 0 <= result.min() <= result.max() <= 1


def test_strengths_mean_what_kadid_says():
    def change(name, level):
        return distort(GREY, name, level, rng()) - GREY

    assert change("white_noise", 5).var() == pytest.approx(0.01, rel=0.02)
    assert change("multiplicative_noise", 5).var() == pytest.approx(0.05 / 4, rel=0.03)
    assert (change("impulse_noise", 5) != 0).float().mean() == pytest.approx(0.03, rel=0.05)
    assert change("darken", 4).mean() == pytest.approx(-0.2, abs=0.004)
    assert change("denoise", 3).var() < 0.05 / 10
    assert distort(PICTURE, "colour_quantisation", 5, rng()).flatten(1).unique(dim=1).shape[1] == 8
    assert len(distort(PICTURE, "quantisation", 5, rng()).unique()) == 8
    samples = PICTURE.permute(1, 2, 0).numpy()
    expected = color.hsv2rgb(color.rgb2hsv(samples) * [1, 0.4, 1])
    assert colours.hsv_saturation(samples, 0.4, rng()) == pytest.approx(expected, abs=1e-6)


def test_otsus_thresholds_are_the_best_of_all():
    histogram = rng().integers(1, 99, 14)
    levels = np.arange(14).repeat(histogram)

    def spread_within(thresholds):
        classes = np.searchsorted(thresholds, levels)
        return sum(levels[classes == n].var() * (classes == n).sum() for n in range(4))

    best = min(combinations(range(13), 3), key=spread_within)
    assert tuple(colours.otsu_thresholds(histogram, 3)) == best


def test_bad_distortions_are_named():
    with pytest.raises(InputError, match="1 to 5 of gaussian_blur"):
        distort(PICTURE, "jpeg", 6, rng())
    with pytest.raises(InputError, match="32 pixels"):
        distort(PICTURE[:, :31], "jpeg", 1, rng())
