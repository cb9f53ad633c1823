"""Krasula's analyses as curves, their areas, and matrices of significance."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from iqabook.plots.intervals import intervals
from iqabook.plots.names import GREY, display_name, method_colour

# A long name may cross the diagonal.
LEGEND: Any = {"fontsize": 8, "frameon": True, "edgecolor": "none", "framealpha": 0.9}
TITLES = {"different_similar": "Different/Similar", "better_worse": "Better/Worse"}


def roc_size(table: pd.DataFrame) -> tuple[float, float]:
    """Inches for `roc_panels` of these metrics."""
    longest = max(len(display_name(str(name))) for name in table.get("metric", table.index))
    return 13, max(7.0, 3.6 + 0.36 * len(table)) + 0.13 * max(0, longest - 12)


def roc_panels(
    canvas: Figure, table: pd.DataFrame, curves: pd.DataFrame, tests: pd.DataFrame
) -> None:
    """A row for each analysis, from the three tables of a `RocAnalysis`."""
    grid = canvas.subplots(2, 3, width_ratios=(1, 1.1, 1.1))
    for (left, middle, right), (analysis, title) in zip(grid, TITLES.items(), strict=True):
        _curves(left, table[analysis], curves[curves["analysis"] == analysis])
        _bars(middle, table[analysis], table[f"{analysis}_se"])
        left.set_title(title)
        if tested := table[f"{analysis}_se"].notna().any():
            significance(right, list(table.index), tests[tests["analysis"] == analysis])
        else:
            right.text(0.5, 0.5, "Tests need more scenes.", ha="center")
            right.set_axis_off()
        middle.set_title(f"{title}: area" + ", ± 1.96 SE" * bool(tested))


def _curves(axes: Axes, areas: "pd.Series[float]", curves: pd.DataFrame) -> None:
    """The best three and the worst by name, and the others faint."""
    ranked = list(areas.sort_values(ascending=False).index)
    named = dict.fromkeys([*ranked[:3], ranked[-1]])
    dashes = dict(zip(named, ("-", "--", "-.", ":"), strict=False))
    lines = {}
    for name in reversed(ranked):
        own = curves[curves["metric"] == name]
        (lines[name],) = axes.plot(own["false_positives"], own["true_positives"], "#d8d8d8", lw=1)
        if name in named:
            lines[name].set(color=method_colour(name), ls=dashes[name], lw=1.5, zorder=3)
    axes.plot([0, 1], [0, 1], color="black", lw=0.5)
    axes.set(xlabel="false positives", ylabel="true positives", xlim=(0, 1), ylim=(0, 1))
    labels = [f"{display_name(name)}, {areas[name]:.3f}" for name in named]
    axes.legend([lines[name] for name in named], labels, loc="lower right", **LEGEND)


def _bars(axes: Axes, areas: "pd.Series[float]", errors: "pd.Series[float]") -> None:
    """In the order of the matrix beside it."""
    bounds = [areas, (areas - 1.96 * errors).clip(0, 1), (areas + 1.96 * errors).clip(0, 1)]
    intervals(axes, pd.concat(bounds, axis=1))
    axes.set(xlabel="AUC (0.5 is chance)", ylim=(len(areas) - 0.5, -0.5))


def significance(axes: Axes, names: list[str], tests: pd.DataFrame) -> None:
    """A matrix of the `verdict`, −1, 0 or 1, of each `metric` against each `rival`."""
    verdicts = np.zeros((len(names), len(names)))
    for metric, rival, verdict in tests[["metric", "rival", "verdict"]].to_numpy():
        row, column = names.index(metric), names.index(rival)
        verdicts[row, column], verdicts[column, row] = verdict, -verdict
    shades = ListedColormap(["black", "#9a9a9a", "white"])
    axes.pcolormesh(verdicts, cmap=shades, vmin=-1, vmax=1, edgecolors=GREY, linewidth=0.3)
    places, labels = np.arange(len(names)) + 0.5, [display_name(name) for name in names]
    axes.set_xticks(places, labels, rotation=90, fontsize=8)
    axes.set_yticks(places, labels, fontsize=8)
    axes.invert_yaxis()
    axes.grid(visible=False)
    axes.set_title("Row is better (white) or worse (black)")
