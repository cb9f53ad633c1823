"""Distortions of detail: blur, compression, noise, and pixels that move or are covered."""

import io
import math
from typing import Any

import numpy as np
import torch
import torch.nn.functional as F
from numpy.random import Generator
from PIL import Image
from scipy import ndimage
from skimage import color

from iqabook.stimuli.kadid.colours import from_lab, from_pillow, smoothed, to_lab, to_pillow

JPEG2000_HEADER_BYTES = 150
KADID_BYTES = 3 * 384 * 512
PATCH, REACH, BLOCK = 16, 8, 32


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


def jpeg(image: np.ndarray, quality: float, _: Generator) -> np.ndarray:
    return coded(image, format="JPEG", quality=int(quality))


def jpeg2000(image: np.ndarray, ratio: float, _: Generator) -> np.ndarray:
    """At the bits a pixel that the ratio leaves one of KADID's pictures, after the header.

    In a small picture the header would otherwise take every byte.
    """
    content = (KADID_BYTES / ratio - JPEG2000_HEADER_BYTES) * image.size / KADID_BYTES
    rate = image.size / (content + JPEG2000_HEADER_BYTES)
    options = {"no_jp2": True, "irreversible": True, "mct": 1, "quality_layers": [rate]}
    return coded(image, format="JPEG2000", **options)


def coded(image: np.ndarray, **options: Any) -> np.ndarray:
    """After Pillow has saved it with these options, and opened it again."""
    stream = io.BytesIO()
    to_pillow(image).save(stream, **options)
    return from_pillow(Image.open(stream))


def white_noise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    return image + variance**0.5 * random.standard_normal(image.shape, np.float32)


def colour_noise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    """White noise in YCbCr."""
    return color.ycbcr2rgb(255 * white_noise(color.rgb2ycbcr(image) / 255, variance, random))


def impulse_noise(image: np.ndarray, density: float, random: Generator) -> np.ndarray:
    """Salt and pepper, in each channel by itself."""
    draws = random.random(image.shape, np.float32)
    return np.where(draws < density, draws < density / 2, image)


def multiplicative_noise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    """x + x·n, for uniform n."""
    return image * (1 + (12 * variance) ** 0.5 * (random.random(image.shape, np.float32) - 0.5))


def denoise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    """White noise, and then total-variation denoising of each channel.

    That is a stand-in. KADID used MATLAB's pretrained DnCNN, whose weights are not public.
    """
    from skimage.restoration import denoise_tv_chambolle

    noisy = white_noise(image, variance, random).clip(0, 1)
    return denoise_tv_chambolle(noisy, variance**0.5, max_num_iter=20, channel_axis=2)


def jitter(image: np.ndarray, deviation: float, random: Generator) -> np.ndarray:
    """Five rounds in which each pixel is read, bilinearly, from a normally drawn place nearby."""
    height, width = image.shape[:2]
    places = np.indices((height, width), np.float32)[::-1].transpose(1, 2, 0)
    scale = 2 / np.array([width - 1, height - 1], np.float32)
    moved = torch.from_numpy(image).permute(2, 0, 1)[None]
    for _ in range(5):
        grid = scale * (places + deviation * random.standard_normal(places.shape, np.float32)) - 1
        moved = F.grid_sample(moved, torch.from_numpy(grid)[None], "bilinear", "border", True)
    return moved[0].permute(1, 2, 0).numpy()


def patches(image: np.ndarray, count: float, random: Generator) -> np.ndarray:
    """KADID's non-eccentricity patches: squares copied to a place nearby."""
    moved, room = image.copy(), np.array(image.shape[:2]) - PATCH - REACH + 1
    for _ in range(int(count)):
        top, left = corner = random.integers(REACH, room)
        row, column = corner + random.integers(-REACH, REACH + 1, 2)
        patch = moved[top : top + PATCH, left : left + PATCH]
        moved[row : row + PATCH, column : column + PATCH] = patch
    return moved


def pixelate(image: np.ndarray, amount: float, _: Generator) -> np.ndarray:
    """To the share 0.95 − amount^0.6 of the size and back, by nearest neighbours."""
    picture, share = to_pillow(image), 0.95 - amount**0.6
    size = round(share * picture.width), round(share * picture.height)
    nearest = Image.Resampling.NEAREST
    return from_pillow(picture.resize(size, nearest).resize(picture.size, nearest))


def colour_blocks(image: np.ndarray, count: float, random: Generator) -> np.ndarray:
    covered = image.copy()
    for _ in range(int(count)):
        top, left = random.integers(np.array(image.shape[:2]) - BLOCK + 1)
        covered[top : top + BLOCK, left : left + BLOCK] = random.random(3)
    return covered
