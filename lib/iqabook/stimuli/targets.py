"""Cutting pictures of a display's size out of source pictures."""

import numpy as np
import pandas as pd
import torch.nn.functional as F
from torch import Tensor

from iqabook.holography.parameters import Screen
from iqabook.imaging.colour import with_channels
from iqabook.io.images import ImageStore, as_unit_range
from iqabook.runtime.seeds import generator_for, items_for_step, random_window, seed_for

SMALLEST_VIEW = 0.5


def random_view(picture: Tensor, height: int, width: int, random: np.random.Generator) -> Tensor:
    """A random window of a C×H×W picture, resized to C×height×width and mirrored half the time.

    The window's sides are from half to all of the largest that fits. Pictures are enlarged only
    if they are smaller than the view.
    """
    largest = min(picture.shape[-2] / height, picture.shape[-1] / width)
    zoom = random.uniform(min(largest, max(1.0, SMALLEST_VIEW * largest)), largest)
    rows, columns = max(1, int(zoom * height)), max(1, int(zoom * width))
    (window,) = random_window([picture], rows, columns, random)
    view = F.interpolate(window[None], (height, width), mode="bicubic", antialias=True)[0]
    return view.flip(-1) if random.random() < 0.5 else view


class Targets:
    """An endless sequence of views of the pictures in a table with `source` and `path`.

    Every picture is used once before any is used again. Views have 8-bit levels, as on disk.
    A `grey_share` of them is grey, even for a screen in colour.
    """

    def __init__(
        self, pictures: pd.DataFrame, screen: Screen, seed: int, name: str, grey_share: float = 0
    ) -> None:
        self.pictures, self.screen, self.grey_share = pictures, screen, grey_share
        self.seed = seed_for(seed, name)
        self.store = ImageStore(budget=1 << 28)

    def source(self, index: int) -> str:
        """The name of the picture that view `index` is cut from."""
        return str(self._picture(index)["source"])

    def __getitem__(self, index: int) -> Tensor:
        """View `index`, C×H×W in [0, 1]."""
        picture = as_unit_range(self.store[self._picture(index)["path"]])
        size = self.screen.height, self.screen.width
        random = generator_for(self.seed, "view", index)
        view = random_view(with_channels(picture, self.screen.channels), *size, random)
        view = with_channels(view, 1) if random.random() < self.grey_share else view
        return view.clamp(0, 1).mul(255).round().div(255)

    def _picture(self, index: int) -> "pd.Series[str]":
        (row,) = items_for_step(len(self.pictures), 1, index, self.seed)
        return self.pictures.iloc[row]
