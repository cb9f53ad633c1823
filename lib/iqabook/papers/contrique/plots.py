"""The figures of synthetic training pictures and of what an encoder makes of distortions."""

import re

import pandas as pd
from matplotlib.axes import Axes

from iqabook.plots.style import (
    GREY,
    PALETTE,
    display_name,
    method_colour,
)

DASHES = {"photographs": "-", "leaves": "--", "textured_leaves": "-", "folder": ":"}
# KADID-10k's seven families, by the words in their distortions' names.
FAMILIES = {"blur": "blur", "noise": "noise", "compression": "jpeg"}
FAMILIES |= {"colour": "colour_(diff|shift|quant)|saturation", "brightness": "brighten|darken|mean"}
FAMILIES |= {"sharpness and contrast": "sharpen|contrast", "spatial": ""}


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
    """Points `x`, `y` with a colour and a marker for the family of each `distortion`."""
    families = points["distortion"].map(
        lambda name: next(key for key, words in FAMILIES.items() if re.search(words, name))
    )
    for family, colour, marker in zip(FAMILIES, [*PALETTE.values(), GREY], "o^sDvPX", strict=True):
        own, look = points[families == family], {"marker": marker, "color": colour, "lw": 0}
        axes.scatter(own["x"], own["y"], 6 * own["level"], alpha=0.8, label=family, **look)  # type: ignore[arg-type]
    axes.set(xticks=[], yticks=[], frame_on=False)
