"""Distortions that move or cover pixels."""

import numpy as np
import torch
import torch.nn.functional as F
from numpy.random import Generator
from PIL import Image

from iqabook.stimuli.kadid.spaces import from_pillow, to_pillow

PATCH, REACH, BLOCK = 16, 8, 32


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
