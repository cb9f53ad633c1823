"""Accuracy against time."""

import pandas as pd
from matplotlib.axes import Axes

from iqabook.plots.agreement import name_points
from iqabook.plots.style import GREY, method_colour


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
