"""Metrics against opinion: the radar of correlations, scatter plots, trend lines and time."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from iqabook.evaluation.agreement import correlations, trend
from iqabook.plots.style import BLUE, GREEN, GREY, ORANGE, display_name, method_colour

COEFFICIENTS = {
    "plcc": ("Pearson", BLUE, "o"),
    "srcc": ("Spearman", ORANGE, "s"),
    "krcc": ("Kendall's tau-b", GREEN, "^"),
}


def radar(canvas: Figure, table: pd.DataFrame, featured: str) -> None:
    """A spoke for each row of a table indexed by metric, with `plcc`, `srcc` and `krcc`."""
    table = table.sort_values("srcc", ascending=False)
    axes: Any = canvas.add_subplot(projection="polar")
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    angles = np.linspace(0, 2 * math.pi, len(table), endpoint=False)
    around = [*range(len(table)), 0]
    for column, (label, colour, marker) in COEFFICIENTS.items():
        values = table[column].to_numpy()
        axes.plot(angles[around], values[around], marker=marker, ms=5, color=colour, label=label)
    lowest = np.nanmin(table[list(COEFFICIENTS)].to_numpy(), initial=0.9)
    axes.set_ylim(math.floor(lowest * 10 - 0.5) / 10, 1)
    axes.set_rlabel_position(180 / len(table))
    axes.set_xticks(angles, [display_name(str(name)) for name in table.index])
    axes.tick_params(axis="x", pad=12)
    axes.tick_params(axis="y", labelsize=8, labelcolor=GREY)
    for name, label in zip(table.index, axes.get_xticklabels(), strict=True):
        if name == featured:
            label.set(fontweight="bold", color=method_colour(featured))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=3)


def scatter(axes: Axes, mos: "pd.Series[float]", predictions: pd.DataFrame) -> None:
    """Up to two columns of predictions on the scale of MOS, their trend lines, and the identity."""
    ends = np.array([mos.min(), mos.max()])
    axes.plot(ends, ends, ":", color="black", label="ideal")
    for name, marker in zip(predictions, "o^", strict=False):
        values, colour = predictions[name], method_colour(str(name))
        line, r = trend(mos, values), correlations(mos, values)["plcc"]
        label = f"{display_name(str(name))}, pooled r = {r:.3f}"
        axes.scatter(mos, values, 14, colour, marker=marker, alpha=0.7, linewidths=0, label=label)
        axes.plot(ends, line["slope"] * ends + line["intercept"], color=colour, linewidth=1)
    axes.set(xlabel="MOS", ylabel="predicted MOS")
    axes.margins(y=0.2)
    axes.legend(loc="upper left")


def trend_map(
    axes: Axes, table: pd.DataFrame, ideal: dict[str, float], labels: tuple[str, str]
) -> None:
    """A named point per metric, for the two columns that `ideal` names with their best values."""
    (x, best_x), (y, best_y) = ideal.items()
    table = table.dropna(subset=[x, y])
    axes.axvline(best_x, linestyle=":", color="black")
    axes.axhline(best_y, linestyle=":", color="black")
    colours = [method_colour(str(name)) for name in table.index]
    axes.scatter(table[x], table[y], 22, colours, zorder=3)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.margins(0.08)
    name_points(axes, table[[x, y]], colours)


def name_points(axes: Axes, points: pd.DataFrame, colours: list[str]) -> None:
    """Names in a column beside the plot, in the order of height, so that they never overlap."""
    heights = points.iloc[:, 1].rank(method="first").to_numpy() - 0.5
    rows = zip(points.index, points.to_numpy(), heights / len(points), colours, strict=True)
    for name, (x, y), height, colour in rows:
        line = {"arrowstyle": "-", "color": colour, "lw": 0.4, "alpha": 0.7, "relpos": (0, 0.5)}
        look: Any = {"va": "center", "fontsize": 8, "color": colour, "arrowprops": line}
        label = display_name(str(name))
        axes.annotate(label, (x, y), (1.03, height), textcoords="axes fraction", **look)


def accuracy_against_time(axes: Axes, table: pd.DataFrame) -> None:
    """`srcc` against `milliseconds` by metric. A line joins those that no faster one beats."""
    table = table.dropna(subset=["milliseconds", "srcc"]).sort_values("milliseconds")
    front = table[table["srcc"] == table["srcc"].cummax()]
    colours = [method_colour(str(name)) for name in table.index]
    axes.step(front["milliseconds"], front["srcc"], ":", where="post", color=GREY)
    axes.scatter(table["milliseconds"], table["srcc"], 24, colours, zorder=3)
    axes.set(xscale="log", xlabel="milliseconds a pair", ylabel="SRCC")
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")  # the style has no mathtext
    name_points(axes, table[["milliseconds", "srcc"]], colours)
