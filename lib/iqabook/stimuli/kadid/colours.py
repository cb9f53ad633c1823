"""Distortions of colour, brightness and contrast, and the forms of a picture that all work in."""

import math
import warnings

import numpy as np
from numpy.random import Generator
from PIL import Image
from scipy import ndimage
from skimage import color

from iqabook.imaging.colour import GREY_WEIGHTS


def to_lab(image: np.ndarray) -> np.ndarray:
    return color.rgb2lab(image)


def from_lab(lab: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):  # strong distortions leave the gamut on purpose
        return color.lab2rgb(lab)


def to_pillow(image: np.ndarray) -> Image.Image:
    return Image.fromarray(np.rint(255 * image).astype(np.uint8))


def from_pillow(picture: Image.Image) -> np.ndarray:
    return np.asarray(picture.convert("RGB"), np.float32) / 255


def smoothed(samples: np.ndarray, sigma: float) -> np.ndarray:
    """By a Gaussian of side 2⌈2σ⌉ + 1 over the first two axes, with the edge repeated."""
    radius = math.ceil(2 * sigma)
    return ndimage.gaussian_filter(samples, sigma, mode="nearest", radius=radius, axes=(0, 1))


def colour_diffusion(image: np.ndarray, amount: float, _: Generator) -> np.ndarray:
    """Lab's a and b, blurred with σ = 1.5·amount + 2 and multiplied by the amount."""
    lab = to_lab(image)
    lab[..., 1:] = amount * smoothed(lab[..., 1:], 1.5 * amount + 2)
    return from_lab(lab)


def colour_shift(image: np.ndarray, pixels: float, random: Generator) -> np.ndarray:
    """Green, moved in a random direction and blended in along the edges."""
    grey = image @ np.array(GREY_WEIGHTS, np.float32)
    edges = smoothed(np.hypot(ndimage.sobel(grey, 0), ndimage.sobel(grey, 1)), 4)
    mask = _stretched(edges, edges.min(), edges.max()).clip(0.1, 1)
    mask = _stretched(mask, *np.quantile(mask, [0.01, 0.99]))
    direction = random.random(2)
    step = np.rint(pixels * direction / np.linalg.norm(direction))
    shifted = image.copy()
    moved = ndimage.shift(image[..., 1], step, order=0, mode="nearest")
    shifted[..., 1] += mask * (moved - image[..., 1])
    return shifted


def colour_quantisation(image: np.ndarray, colours: float, _: Generator) -> np.ndarray:
    """Dithered onto a palette found by an octree."""
    picture = to_pillow(image)
    palette = picture.quantize(int(colours), Image.Quantize.FASTOCTREE)
    return from_pillow(picture.quantize(palette=palette))


def hsv_saturation(image: np.ndarray, factor: float, _: Generator) -> np.ndarray:
    """HSV's saturation times the factor, which scales each channel's distance from the value."""
    value = image.max(2, keepdims=True)
    return value - factor * (value - image)


def lab_saturation(image: np.ndarray, factor: float, _: Generator) -> np.ndarray:
    return from_lab(to_lab(image) * np.array([1, factor, factor], np.float32))


def brighten(image: np.ndarray, amount: float, _: Generator) -> np.ndarray:
    """Two parts of the curve on RGB, and one of the curve on lightness."""
    lab = to_lab(image)
    lab[..., 0] = 100 * _bent(lab[..., 0] / 100, amount)
    return (2 * _bent(image, amount) + from_lab(lab)) / 3


def darken(image: np.ndarray, amount: float, _: Generator) -> np.ndarray:
    return _bent(image, -amount)


def mean_shift(image: np.ndarray, offset: float, _: Generator) -> np.ndarray:
    return image + offset


def contrast(image: np.ndarray, amount: float, _: Generator) -> np.ndarray:
    """A not-a-knot spline that keeps black, mid-grey and white."""
    from scipy.interpolate import CubicSpline

    knots = [0, 0.3, 0.5, 0.7, 1], [0, 0.25 - amount / 4, 0.5, 0.75 + amount / 4, 1]
    return CubicSpline(*knots)(image)


def quantisation(image: np.ndarray, count: float, _: Generator) -> np.ndarray:
    """By Otsu's thresholds t₁…t_p for all channels, onto the values 0, t₂, …, t_p, 1."""
    levels = np.rint(255 * image).astype(np.uint8)
    thresholds = otsu_thresholds(np.bincount(levels.ravel(), minlength=256), int(count))
    values = np.array([0, *thresholds[1:], 255]) / 255
    return values[np.searchsorted(thresholds, np.arange(256))][levels]


def otsu_thresholds(histogram: np.ndarray, count: int) -> np.ndarray:
    """The last level of each class but the highest, for the greatest variance between classes.

    This is dynamic programming. scikit-image tries every combination, which cannot reach twenty.
    """
    size = len(histogram)
    mass, moment = (np.append(0.0, np.cumsum(histogram * np.arange(size) ** n)) for n in (0, 1))
    # gain[end, start] is that of a class of the levels from start to end − 1.
    gain = (moment[:, None] - moment) ** 2 / (mass[:, None] - mass).clip(min=1)
    gain[np.triu_indices(size + 1)] = -np.inf
    best, starts = gain[:, 0], []
    for _ in range(count):
        totals = gain + best
        starts.append(totals.argmax(1))
        best = totals[np.arange(size + 1), starts[-1]]
    ends = [size]
    for start in reversed(starts):
        ends.append(start[ends[-1]])
    return np.array(ends[:0:-1]) - 1


def _bent(values: np.ndarray, amount: float) -> np.ndarray:
    """The parabola through (0, 0), (½, ½ + amount/2) and (1, 1), clipped."""
    return np.asarray(values + 2 * amount * values * (1 - values)).clip(0, 1)


def _stretched(values: np.ndarray, low: float, high: float) -> np.ndarray:
    return ((values - low) / max(high - low, 1e-9)).clip(0, 1)
