"""Distortions that blur or sharpen."""

import math

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from iqabook.stimuli.kadid.spaces import from_lab, to_lab


def smoothed(samples: np.ndarray, sigma: float) -> np.ndarray:
    """By a Gaussian of side 2⌈2σ⌉ + 1 over the first two axes, with the edge repeated."""
    radius = math.ceil(2 * sigma)
    return ndimage.gaussian_filter(samples, sigma, mode="nearest", radius=radius, axes=(0, 1))


def gaussian_blur(image: np.ndarray, sigma: float, _: Generator) -> np.ndarray:
    return smoothed(image, sigma)


def lens_blur(image: np.ndarray, radius: float, _: Generator) -> np.ndarray:
    """By a disc, whose rim counts each pixel by the share that it covers."""
    side, fine = 2 * math.ceil(radius) + 1, 8
    places = (np.arange(side * fine) + 0.5) / fine - side / 2
    disc = np.hypot(places[:, None], places) <= radius
    return _filtered(image, disc.reshape(side, fine, side, fine).mean((1, 3)))


def motion_blur(image: np.ndarray, length: float, random: Generator) -> np.ndarray:
    """By an anti-aliased line at a random angle."""
    angle, half = random.uniform(0, math.pi), (length - 1) / 2
    down, across = np.mgrid[(slice(-math.ceil(half), math.ceil(half) + 1),) * 2]
    along = across * math.cos(angle) + down * math.sin(angle)
    aside = down * math.cos(angle) - across * math.sin(angle)
    distance = np.hypot((np.abs(along) - half).clip(min=0), aside)
    return _filtered(image, (1 - distance).clip(min=0))


def sharpen(image: np.ndarray, amount: float, _: Generator) -> np.ndarray:
    """An unsharp mask on lightness, with σ = 3."""
    lab = to_lab(image)
    lab[..., 0] += amount * (lab[..., 0] - smoothed(lab[..., 0], 3))
    return from_lab(lab)


def _filtered(image: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    return ndimage.correlate(image, kernel[..., None] / kernel.sum(), mode="nearest")
