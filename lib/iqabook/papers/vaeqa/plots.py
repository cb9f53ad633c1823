"""VAE-QA's figures: predictions, the number of crops, kinds of distortion, and cost."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from iqabook.plots.style import GREY, display_name, method_colour

ENCODERS = {"vae_qa": "o", "vae_qa_imagenet": "s", "vae_qa_random": "x"}
COLOUR = method_colour("vae_qa")


def predictions(axes: Axes, pairs: pd.DataFrame) -> None:
    """`vae_qa` against `quality`, with a marker for each `split` (Fig. 2, 3)."""
    axes.axline((0, 0), (1, 1), ls=":", color="black", lw=1)
    for (split, own), marker in zip(pairs.groupby("split", sort=False), cycle("o+^")):
        look = {
            "color": COLOUR,
            "ms": 4 if len(pairs) < 1000 else 1,
            "fillstyle": "none",
            "label": split,
        }
        axes.plot(own["quality"], own["vae_qa"], marker, **look)  # type: ignore[arg-type]
    axes.set(xlabel="opinion, from 0 to 1", ylabel="predicted")
    if pairs["split"].nunique() > 1 and len(pairs) < 1000:  # or the markers cannot be told apart
        axes.legend(loc="upper left")


def crop_curve(axes: Axes, curve: pd.DataFrame, centre: float) -> None:
    """`srcc` against `crops` (Fig. 5), and a line at the centre crop's."""
    axes.plot(curve["crops"], curve["srcc"], "o-", color=COLOUR, ms=4, label="random crops")
    axes.axhline(centre, ls="--", color=COLOUR, label="the centre crop")
    axes.set(xlabel="crops", ylabel="SRCC")
    axes.locator_params("x", integer=True)
    axes.legend(loc="best")


def by_distortion(axes: Axes, table: pd.DataFrame) -> None:
    """PLCC for each `distortion` and encoder (Fig. 4)."""
    table = table.sort_values("vae_qa")
    for name, marker in ENCODERS.items():
        if table[name].notna().any():
            label, colour = display_name(name), method_colour(name)
            axes.scatter(table[name], range(len(table)), 26, colour, marker=marker, label=label)
    names = table["distortion"].str.replace("_", " ") + table["pairs"].map(" ({})".format)
    axes.set_yticks(range(len(table)), names)
    axes.set(xlabel="PLCC", ylim=(-0.7, len(table) - 0.3))
    axes.locator_params("x", nbins=5)


def memory(axes: Axes, table: pd.DataFrame) -> None:
    """Bars of the columns `inference_megabytes` and `training_megabytes` by model (Fig. 6)."""
    rows = np.arange(len(table))
    for shift, mode, colour in ((-0.2, "inference", "#bbbbbb"), (0.2, "training", GREY)):
        bars = axes.barh(rows + shift, table[f"{mode}_megabytes"], 0.4, color=colour, label=mode)
        axes.bar_label(bars, fmt="{:,.0f}", padding=3, fontsize=8)
    axes.set_yticks(rows, [display_name(str(name)) for name in table.index])
    axes.set(xscale="log", xlabel="MB", xlim=(1, 4 * table["training_megabytes"].max()))
    axes.xaxis.set(major_formatter="{x:,g}", minor_formatter="")  # the style has no mathtext
    axes.invert_yaxis()
    axes.legend()
