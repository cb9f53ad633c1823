"""The figures of synthetic training pictures and of what an encoder makes of distortions."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes

from iqabook.plots.style import (
    GREY,
    PALETTE,
    display_name,
    method_colour,
)

DASHES = {"photographs": "-", "leaves": "--", "textured_leaves": "-", "folder": ":"}


def curves(axes: Axes, table: pd.DataFrame, notes: dict[str, str]) -> None:
    """On a log scale, a line for each kind of picture, a column of the table, with its note."""
    for name in table.columns:
        label = f"{display_name(name)}{notes.get(name, '')}"
        colour = method_colour(name)
        axes.plot(table.index, table[name], DASHES[name], color=colour, lw=1.3, label=label)
    axes.set_yscale("log")
    axes.yaxis.set(major_formatter="{x:g}", minor_formatter="")  # the style has no mathtext
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1))


def embedding(axes: Axes, points: pd.DataFrame) -> None:
    """Points `x`, `y` with a colour and a marker for each `distortion`, larger by `level`."""
    colours = cycle([*PALETTE.values(), GREY])
    for number, (name, own) in enumerate(points.groupby("distortion", sort=False)):
        style = {"marker": "o^sP"[number // 7 % 4], "color": next(colours), "lw": 0}
        label = str(name).replace("_", " ")
        axes.scatter(own["x"], own["y"], 5 + 4 * own["level"], alpha=0.8, label=label, **style)  # type: ignore[arg-type]
    axes.set(xticks=[], yticks=[], frame_on=False)
