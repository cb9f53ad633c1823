"""Metrics against opinion: the radar of correlations, scatter plots and histograms."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from iqabook.evaluation.agreement import correlations, trend
from iqabook.evaluation.logistic import fit_logistic
from iqabook.plots.names import BLUE, GREEN, GREY, ORANGE, display_name, method_colour
from iqabook.plots.style import panels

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
        size = 14 if len(mos) < 1000 else 2
        axes.scatter(mos, values, size, colour, marker=marker, alpha=0.7, linewidths=0, label=label)
        axes.plot(ends, line["slope"] * ends + line["intercept"], color=colour, linewidth=1)
    axes.set(xlabel="MOS", ylabel="predicted MOS")
    axes.margins(y=0.2)
    axes.legend(loc="upper left")


def scatter_grid(canvas: Figure, opinion: "pd.Series[float]", scores: pd.DataFrame) -> None:
    """A panel of opinion against each column's finite scores, with the fitted logistic."""
    for axes, (name, values) in zip(panels(canvas, scores.shape[1]), scores.items(), strict=True):
        x, y = values[np.isfinite(values)], opinion[np.isfinite(values)]
        axes.scatter(x, y, 14 if len(x) < 1000 else 2, BLUE, alpha=0.6, lw=0, rasterized=True)
        if len(x):
            steps = np.linspace(x.min(), x.max(), 200)
            axes.plot(steps, fit_logistic(x, y)(steps), color="black", linewidth=1)
        title = f"SRCC {correlations(opinion, values)['srcc']:.3f}".replace("-", "−")
        ylabel = "DMOS" if opinion.name == "dmos" else "MOS"
        axes.set(title=title, xlabel=display_name(str(name)), ylabel=ylabel)
        axes.locator_params(axis="x", nbins=5)


def opinion_histograms(canvas: Figure, mos: "pd.Series[float]", std: "pd.Series[float]") -> None:
    """Histograms of MOS and of any known variance between raters."""
    grid = canvas.subplots(1, 2 if std.notna().any() else 1, squeeze=False)[0]
    grid[0].hist(mos, 17, (1, 5) if mos.between(1, 5).all() and mos.max() > 3 else None, color=BLUE)
    grid[0].set(xlabel="DMOS" if mos.name == "dmos" else "MOS", ylabel="pairs")
    for axes in grid[1:]:
        axes.hist(std.dropna() ** 2, 17, color=ORANGE)
        axes.set(xlabel="variance of a pair's ratings (std²)", ylabel="pairs")
    for axes in grid:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def name_points(axes: Axes, points: pd.DataFrame, colours: list[str]) -> None:
    """Names in a column beside the plot, in the order of height, so that they never overlap."""
    heights = points.iloc[:, 1].rank(method="first").to_numpy() - 0.5
    rows = zip(points.index, points.to_numpy(), heights / len(points), colours, strict=True)
    for name, (x, y), height, colour in rows:
        line = {"arrowstyle": "-", "color": colour, "lw": 0.4, "alpha": 0.7, "relpos": (0, 0.5)}
        look: Any = {"va": "center", "fontsize": 8, "color": colour, "arrowprops": line}
        label = display_name(str(name))
        axes.annotate(label, (x, y), (1.03, height), textcoords="axes fraction", **look)
