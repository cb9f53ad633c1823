"""Scenes with depth: a background and two objects before it, cut from one picture."""

import numpy as np
import torch
from torch import Tensor

from iqabook.colour import with_channels
from iqabook.filters import gaussian, separable
from iqabook.stimuli.targets import random_view

GRAIN = gaussian(9, 1.5)


def layered_scene(
    picture: Tensor,
    size: tuple[int, int],
    distances: tuple[float, float],
    roughness: float,
    random: np.random.Generator,
) -> list[tuple[Tensor, Tensor, float]]:
    """Three layers (complex H×W field, opacity, distance), from the far distance to the near one.

    A layer's amplitude is a grey view of the picture. Its phase is smooth noise with a deviation
    of `roughness` radians, which scatters light as a surface does.
    """
    down, across = torch.meshgrid(*(torch.linspace(-1, 1, side) for side in size), indexing="ij")
    x, y = random.uniform(0.25, 0.45, 2) * random.choice([-1, 1], 2)
    disc = torch.hypot((across - x) * size[1] / size[0], down - y) < 0.45
    card = ((across + x).abs() < 0.32) & ((down + y).abs() < 0.36)
    layers = []
    shapes = (torch.ones_like(disc), disc, card)
    for shape, distance in zip(shapes, np.linspace(max(distances), min(distances), 3), strict=True):
        amplitude = random_view(with_channels(picture, 1), *size, random)[0].clamp(0, 1)
        noise = separable(torch.tensor(random.normal(size=size)).float(), GRAIN, border="mirror")
        phase = roughness * noise / noise.std()
        layers.append((torch.polar(amplitude, phase), shape.float(), float(distance)))
    return layers
