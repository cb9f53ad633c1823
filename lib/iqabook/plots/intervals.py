"""Correlations with their confidence intervals, and beside published ones."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from iqabook.plots.names import GREY, display_name, method_colour


def forest_size(table: pd.DataFrame) -> tuple[float, float]:
    """Inches for a `forest` of these metrics."""
    return 9, 1.7 + 0.22 * len(table)


def forest(canvas: Figure, table: pd.DataFrame, comparisons: pd.DataFrame, featured: str) -> None:
    """SRCC by metric, and the featured one's lead over each; from `Benchmark`'s two tables."""
    left, right = canvas.subplots(1, 2, sharey=True)
    table = table.sort_values("srcc")
    intervals(left, table[["srcc", "srcc_low", "srcc_high"]])
    left.set_xlabel("SRCC, with its 95% interval")
    if "srcc_ceiling" in table:
        left.axvline(table["srcc_ceiling"].iloc[0], ls=":", color="black")
        left.set_title("Dotted: the ceiling that rater noise allows")
    leads = comparisons.set_index("rival").reindex(table.index)
    shades = ["black" if q < 0.05 else "#aaaaaa" for q in leads["q"]]
    intervals(right, leads[["difference", "low", "high"]], shades)
    right.axvline(0, color=GREY, lw=0.8)
    right.set_xlabel(f"lead in SRCC: {display_name(featured)}")
    right.set_title("Paired; black where q < 0.05")


def intervals(
    axes: Axes,
    table: pd.DataFrame,
    colours: list[str] | None = None,
    labels: list[str] | None = None,
) -> None:
    """A row per metric, from three columns: the estimate, and its lower and upper bound."""
    estimate, low, high = table.to_numpy(float).T
    rows, colours = range(len(table)), colours or [method_colour(str(n)) for n in table.index]
    axes.hlines(rows, low, high, colors=colours, lw=1.4)
    axes.scatter(estimate, rows, 22, colours, zorder=3)
    axes.set_yticks(rows, labels or [display_name(str(name)) for name in table.index])
    axes.set_ylim(-0.7, len(table) - 0.3)
    axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10])


def against_printed(axes: Axes, table: pd.DataFrame, label: str = "this run") -> None:
    """`srcc` with its interval, and a mark at `published_srcc`."""
    intervals(axes, table[["srcc", "srcc_low", "srcc_high"]])
    axes.plot([], [], "o-", color=GREY, ms=4, label=f"{label}, with its 95% interval")
    rows = range(len(table))
    axes.scatter(table["published_srcc"], rows, 70, "black", marker="|", zorder=4, label="printed")
    axes.set_xlabel("SRCC")
