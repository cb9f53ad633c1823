"""Trainings that are short enough for a chapter, on model-labelled pairs."""

import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import resize
from iqabook.io.images import read_image, write_image
from iqabook.plots.names import PALETTE
from iqabook.plots.style import figure, panels, panels_size
from iqabook.ratings.simulated_raters import five_point_quality, ssimulacra2
from iqabook.stimuli.photographs import COLOURFUL, bundled
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe

SCENES = (*COLOURFUL, "camera", "brick", "coins", "grass", "gravel", "moon", "page", "text")
SIDE = 96
_numbers = count()


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


def practice_study(
    changed: Callable[[Tensor], Iterable[Tensor]], channels: int = 3
) -> pd.DataFrame:
    """A manifest of what `changed` makes of each of some small C×H×W photographs.

    Its `mos` follows SSIMULACRA 2, so it is model-labelled.
    """

    def written(picture: Tensor) -> str:
        write_image(picture, path := Path(_folder().name, f"{next(_numbers)}.png"))
        return str(path)

    rows = []
    for picture in map(read_image, bundled(*SCENES)):
        side = min(picture.shape[-2:])
        small = with_channels(resize(picture[:, :side, :side], SIDE, SIDE), channels).clamp(0, 1)
        reference = written(small)
        rows += [(reference, written(own)) for own in changed(small)]
    table = pd.DataFrame(rows, columns=["reference", "distorted"])
    return table.assign(mos=five_point_quality([*map(ssimulacra2, rows)]), labels="model")


def recipe(model: str, name: str) -> dict[str, Any]:
    """A recipe's settings, to change and give to `iqabook.fit`."""
    return read_recipe(find_model(model), name).model_dump()


def training_curve(history: pd.DataFrame, **titles: str) -> None:
    """Show some columns of a fitted metric's `history` against the step."""
    note = "Each point is a mean since the one before."
    with figure(None, panels_size(len(titles), 2.1), "Training", note) as canvas:
        parts = zip(panels(canvas, len(titles)), titles.items(), PALETTE.values(), strict=False)
        for axes, (column, title), colour in parts:
            axes.plot(history["step"], history[column], ".-", color=colour)
            axes.set(title=title, xlabel="step", xlim=(0, None))
