"""Pairs for the benchmarks."""

import torch
from skimage import data
from torch import Tensor

from iqabook.imaging.filters import resize


def noisy_pairs(count: int, height: int, width: int) -> tuple[Tensor, Tensor]:
    """count×3×height×width photographs, and copies with more and more noise, in 8-bit levels."""
    photos = [data.astronaut(), data.coffee(), data.chelsea(), data.rocket()]
    generator = torch.Generator().manual_seed(0)
    clean, noisy = [], []
    for index in range(count):
        photo = torch.tensor(photos[index % len(photos)]).permute(2, 0, 1).float()
        clean.append(resize(photo, height, width).round())
        noise = torch.randn(clean[-1].shape, generator=generator) * (4 + 2 * index)
        noisy.append((clean[-1] + noise).round().clamp(0, 255))
    return torch.stack(clean) / 255, torch.stack(noisy) / 255
