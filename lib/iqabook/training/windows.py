"""Choosing the window of a pair that a training step sees."""

import numpy as np
from torch import Tensor

from iqabook.runtime.seeds import random_window

# Every third pixel is enough to tell how damaged a window is.
STRIDE = 3


def damaged_window(
    pair: list[Tensor], height: int, width: int, random: np.random.Generator, candidates: int
) -> list[Tensor]:
    """One of so many `random_window`s of two C×H×W pictures, drawn by its squared error.

    A window of sky says nothing of a picture's blur, and most windows miss a local defect.
    """
    if candidates == 1:
        return random_window(pair, height, width, random)
    windows = [random_window(pair, height, width, random) for _ in range(candidates)]
    errors = np.array([_squared_error(*own) for own in windows]) + 1e-12
    return windows[random.choice(candidates, p=errors / errors.sum())]


def _squared_error(*pair: Tensor) -> float:
    x, y = (own.numpy()[:, ::STRIDE, ::STRIDE] for own in pair)
    x, y = (own / np.float32(255) if own.dtype == np.uint8 else own for own in (x, y))
    return float(np.square(x - y).mean())
