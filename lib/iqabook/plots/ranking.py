"""A dataset's leaderboard in three figures, from the tables of `evaluation.leaderboard`."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from iqabook.datasets.manifest import LABEL_KINDS
from iqabook.evaluation.leaderboard import LOOKUPS, UNTUNED
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.plots.agreement import name_points
from iqabook.plots.intervals import intervals
from iqabook.plots.names import GREY, display_name, method_colour, sized_name
from iqabook.plots.roc import significance
from iqabook.plots.style import figure

FEW_POINTS = 8


def full_names(ranking: pd.DataFrame) -> list[str]:
    """Each row's method, with how a model differs from its paper's."""
    facts = ranking[["metric", "small", "changed", "parameters"]]
    return [sized_name(*row) for row in facts.itertuples(index=False)]


def caption(ranking: pd.DataFrame) -> str:
    """What the figures rest on."""
    first = ranking.iloc[0]
    splits = f"{first['splits']} split{'s' * int(first['splits'] > 1)}"
    how = (
        f"Out of fold, in {first['splits']} folds" if first["folds"] else f"Test pairs of {splits}"
    )
    name = display_name(first["dataset"])
    return f"{name}, {first['extent']}, {LABEL_KINDS[first['labels']]}. {how}."


def draw_ranking(
    path: Path | None,
    ranking: pd.DataFrame,
    scored: ScoredSet,
    featured: Collection[str] = (),
    *,
    for_print: bool = False,
) -> None:
    """SRCC with its interval, and against time where that is known. The `featured` are bold."""
    # A control that knows nothing would only squeeze the others together.
    ranking = ranking[~ranking["metric"].isin(LOOKUPS) | (ranking["srcc_low"] > 0)]
    table = ranking.set_index("metric")
    times = pd.Series(
        {n: own.get("milliseconds") for n, own in scored.columns.items()}, dtype=float
    )
    timed = bool(times.notna().any())
    note = caption(ranking) + " Times are those of the machine that scored it." * timed
    size = (12.5, max(4, 2.4 + 0.16 * len(table)))
    about = "Agreement with opinion, and its cost. No faster metric beats the dotted line."
    with figure(path, size, "The leaderboard", note, about=about, for_print=for_print) as canvas:
        left, *right = canvas.subplots(1, 1 + timed, squeeze=False)[0]
        bounds = table[::-1][["srcc", "srcc_low", "srcc_high"]]
        intervals(left, bounds, labels=full_names(ranking)[::-1])
        left.set_xlabel("SRCC, with its 95% interval")
        for row, (name, label) in enumerate(zip(bounds.index, left.get_yticklabels(), strict=True)):
            if name in featured:
                label.set_fontweight("bold")
                left.axhspan(row - 0.5, row + 0.5, color="#fdf0cd", zorder=0)
        for axes in right:
            _accuracy_against_time(axes, table.assign(milliseconds=times))


def _accuracy_against_time(axes: Axes, table: pd.DataFrame) -> None:
    """`srcc` against `milliseconds` by metric. A line joins those that no faster one beats."""
    table = table.dropna(subset=["milliseconds", "srcc"]).sort_values("milliseconds")
    front = table[table["srcc"] == table["srcc"].cummax()].drop_duplicates("srcc")
    colours = [method_colour(str(name)) for name in table.index]
    axes.step(front["milliseconds"], front["srcc"], ":", where="post", color=GREY)
    axes.scatter(table["milliseconds"], table["srcc"], 24, colours, zorder=3)
    axes.set(xscale="log", xlabel="milliseconds per score", ylabel="SRCC")
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")  # the style has no mathtext
    axes.margins(0.15, 0.06)
    low, high = axes.get_xlim()
    if high < 100 * low:  # or there might be only one tick
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    is_named = table["recipe"].notna() | table.index.isin(front.index)
    named = table[is_named | (len(table) <= FEW_POINTS)]
    name_points(axes, named[["milliseconds", "srcc"]], [*map(method_colour, named.index)])


def draw_tests(
    path: Path | None, ranking: pd.DataFrame, tests: pd.DataFrame, *, for_print: bool = False
) -> None:
    """Which of each two methods is significantly better."""
    verdicts = (tests["q"] < 0.05) * (2 * (tests["difference"] > 0) - 1)
    side, note = max(6, 3.4 + 0.13 * len(ranking)), f"{caption(ranking)} Grey: q is not below 0.05."
    size, title = (side, side), "Paired tests of SRCC"
    about = "Paired tests of every two metrics. Grey cells cannot be told apart."
    with figure(path, size, title, note, about=about, for_print=for_print) as canvas:
        significance(canvas.subplots(), [*ranking["metric"]], tests.assign(verdict=verdicts))


def draw_breakdown(
    path: Path | None, ranking: pd.DataFrame, breakdown: pd.DataFrame, *, for_print: bool = False
) -> None:
    """SRCC by type of distortion and by the set trained on, unless there is only one of each."""
    name, labels = ranking.iloc[0][["dataset", "labels"]]
    own = breakdown[(breakdown["dataset"] == name) & (breakdown["distortion"] != UNTUNED)]
    kinds = own["distortion"].replace("all", "all distortions").map(display_name)
    other = "trained on " + own["trained_on"].map(display_name)
    own = own.assign(column=kinds.str.replace("_", " ").where(own["trained_on"] == name, other))
    grid = own.pivot_table("srcc", "metric", "column", dropna=False, sort=False)
    if (grid := grid.reindex(ranking["metric"])).shape[1] == 1:
        return
    size = (max(6.5, 3.6 + 0.42 * grid.shape[1]), max(3, 2 + 0.17 * len(grid)))
    note = f"{display_name(name)}, {LABEL_KINDS[labels]}. SRCC of all test pairs together."
    about = "SRCC within each kind of distortion. Pale cells show where one fails."
    with figure(path, size, "By distortion", note, about=about, for_print=for_print) as canvas:
        axes, values = canvas.subplots(), grid.to_numpy(float)
        axes.imshow(values, "Blues", vmin=0.5, vmax=1, aspect="auto", interpolation="none")
        for row, column in np.argwhere(~np.isnan(values)):
            text, shade = f"{values[row, column]:.2f}", "w" if values[row, column] > 0.78 else "k"
            look: Any = {"ha": "center", "va": "center", "size": 7.5, "in_layout": False}
            axes.text(column, row, text, color=shade, **look)
        axes.set_frame_on(False)
        axes.grid(visible=False)
        axes.tick_params(labeltop=True, labelbottom=False, length=0)
        axes.set_xticks(range(grid.shape[1]), grid.columns, rotation=40, ha="left")
        axes.set_yticks(range(len(grid)), [*map(display_name, grid.index)])
        for metric, label in zip(grid.index, axes.get_yticklabels(), strict=True):
            label.set_color(method_colour(metric))
