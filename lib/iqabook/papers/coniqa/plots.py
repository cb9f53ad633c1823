"""ConIQA's figures: loss curves, and results against the number of labels."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from iqabook.plots.style import BLUE, GREEN, GREY, ORANGE, method_colour

CURVES = {"supervised": BLUE, "consistency": ORANGE, "validation_loss": GREEN}
METHODS = {
    "supervised": ("supervised alone", method_colour("supervised"), "o", -0.06),
    "semi_supervised": ("with consistency", method_colour("coniqa"), "s", 0.06),
}


def loss_curves(canvas: Figure, history: pd.DataFrame) -> None:
    """A panel per split of the losses against the step."""
    splits = history.groupby("split", sort=False)
    panels = canvas.subplots(1, len(splits), sharey=True, squeeze=False)[0]
    for axes, (split, rows) in zip(panels, splits, strict=True):
        for column, colour in CURVES.items():
            if column in rows and rows[column].notna().any():
                label = column.removesuffix("_loss")
                axes.plot(rows["step"], rows[column], ".-", color=colour, label=label)
        axes.set(title=f"split {split}", xlabel="step", ylim=(0, None))
    panels[0].set_ylabel("α·MSE + (1 − α)·MAE")
    panels[0].legend()


def label_budgets(canvas: Figure, runs: pd.DataFrame, summary: pd.DataFrame) -> None:
    """Test SRCC of both methods at each budget, and their paired difference, with intervals.

    Args:
        runs: a row per run, with `rated_pairs`, `method` and `srcc`.
        summary: a row per budget and `method` (those two, and `difference`), with `mean`, `low`
            and `high` of the `figure` srcc.
    """
    left, right = canvas.subplots(1, 2)
    summary = summary[summary["figure"] == "srcc"]
    places = {size: place for place, size in enumerate(sorted(set(runs["rated_pairs"])))}
    for method, (label, colour, marker, shift) in METHODS.items():
        own = runs[runs["method"] == method]
        left.plot(own["rated_pairs"].map(places) + 2.2 * shift, own["srcc"], ".", color=colour)
        rows = summary[summary["method"] == method]
        _intervals(left, rows["rated_pairs"].map(places) + shift, rows, colour, marker, label)
    gains = summary[summary["method"] == "difference"]
    right.axhline(0, linestyle=":", color="black")
    _intervals(right, gains["rated_pairs"].map(places), gains, GREY, "D", None)
    left.set(title="Mean, 95% interval and single runs", ylabel="test SRCC")
    right.set(title="Gain from consistency, paired by run", ylabel="difference in test SRCC")
    left.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
    for axes in (left, right):
        axes.set_xticks(list(places.values()), list(map(str, places)))
        axes.set(xlabel="rated training pairs", xlim=(-0.5, len(places) - 0.5))


def _intervals(
    axes: Axes, x: "pd.Series[float]", rows: pd.DataFrame, colour: str, mark: str, label: str | None
) -> None:
    half = rows["high"] - rows["mean"]
    axes.errorbar(x, rows["mean"], half, fmt=mark, color=colour, capsize=3, label=label)
