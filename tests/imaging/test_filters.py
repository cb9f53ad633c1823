"""The filters against SciPy and plain definitions, at sizes that no reference value covers."""

import numpy as np
import pytest
import torch
import torch.nn.functional as F
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, signal

from iqabook.imaging import filters
from iqabook.imaging.colour import GREY_WEIGHTS, grey_levels, mix_channels
from iqabook.imaging.pyramids import laplacian_pyramid
from iqabook.metrics.maths import median

sides = st.integers(8, 40)
MODES = {"zero": "constant", "symmetric": "reflect", "mirror": "mirror"}
TAPS = (0.05, 0.25, 0.4, 0.25, 0.05)


def picture(height, width):
    return torch.from_numpy(np.random.default_rng(0).random((height, width)))


@given(sides, sides, st.sampled_from([*MODES]), st.integers(1, 3))
def test_separable_is_scipys(height, width, border, stride):
    image = picture(height, width)
    expected = ndimage.correlate(image.numpy(), np.outer(TAPS, TAPS), mode=MODES[border])
    found = filters.separable(image, TAPS, stride, border)
    np.testing.assert_allclose(found, expected[::stride, ::stride])


@given(sides, sides, st.integers(1, 8), st.sampled_from(["zero", "symmetric"]))
def test_box_reduction_is_matlabs_same_sized_convolution(height, width, factor, border):
    image, box = picture(height, width), np.ones((factor, factor)) / factor**2
    full = signal.convolve2d(image, box, boundary="fill" if border == "zero" else "symm")
    same = full[factor // 2 :, factor // 2 :][:height, :width]
    np.testing.assert_allclose(filters.box_reduce(image, factor, border), same[::factor, ::factor])


@pytest.mark.parametrize(("side", "factor"), [(100, 1), (383, 1), (384, 2), (639, 2), (640, 3)])
def test_viewing_factor_rounds_halves_up(side, factor):
    assert filters.viewing_factor(torch.empty(side, 2000)) == factor


@given(sides, sides)
def test_laplacian_band_is_the_plain_construction(height, width):
    image, kernel = picture(height, width), np.outer(TAPS, TAPS)
    spaced = np.zeros((height, width))
    spaced[::2, ::2] = ndimage.correlate(image.numpy(), kernel, mode="mirror")[::2, ::2]
    expected = image.numpy() - ndimage.correlate(spaced, kernel, mode="mirror")
    np.testing.assert_allclose(laplacian_pyramid(image, 2, TAPS, "mirror")[0], expected)


@given(sides, sides)
def test_resize_is_torchs_away_from_the_border(height, width):
    image = picture(23, 30)
    expected = F.interpolate(image[None, None], (height, width), mode="bilinear", antialias=True)
    found = filters.resize(image, height, width)
    torch.testing.assert_close(found[1:-1, 1:-1], expected[0, 0, 1:-1, 1:-1])


def test_correlation_has_first_and_second_derivatives():
    def filtered(image):
        return filters.correlate(image, [[1, 0, -2], [3, 4, 5]], (2, 3)).square()

    image = picture(7, 9).requires_grad_()
    assert torch.autograd.gradcheck(filtered, image)
    assert torch.autograd.gradgradcheck(filtered, image)


@given(st.lists(st.integers(0, 5), min_size=1, max_size=12))
def test_median_is_matlabs(values):
    assert median(torch.tensor([values]).float()).item() == np.median(values)


def test_a_million_colours_round_to_matlabs_grey():
    colours = np.random.default_rng(0).integers(256, size=(3, 1000, 1000))
    expected = np.floor(np.tensordot(GREY_WEIGHTS, colours, 1) + 0.5)
    assert np.array_equal(grey_levels(torch.from_numpy(colours).float() / 255)[0], expected)


def test_grey_levels_of_all_colours_are_those_of_float64():
    steps = torch.arange(256.0)
    for red in steps:
        colours = torch.stack(torch.broadcast_tensors(red, steps[:, None], steps))
        exact = (mix_channels(colours.double(), GREY_WEIGHTS) + 0.5).floor()
        assert grey_levels(colours / 255).double().equal(exact)
