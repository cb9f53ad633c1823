"""A dataset's leaderboard in three figures, from the tables of `evaluation.leaderboard`."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd
import seaborn as sns

from iqabook.datasets.manifest import LABEL_KINDS
from iqabook.evaluation.leaderboard import UNTUNED
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.plots.agreement import accuracy_against_time
from iqabook.plots.intervals import intervals
from iqabook.plots.roc import significance
from iqabook.plots.style import display_name, figure, method_colour, sized_name
from iqabook.training.model import model_papers

WELL_KNOWN = ["lookup", "mdsi", "fsimc", "ssim", "lpips_alex", "psnr", "niqe"]


def full_names(ranking: pd.DataFrame) -> list[str]:
    """Each row's method, with the size of a model that is smaller than its paper's."""
    return [*map(sized_name, ranking["metric"], ranking["recipe"], ranking["parameters"])]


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
    ranking = ranking[~ranking["metric"].str.startswith("lookup") | (ranking["srcc_low"] > 0)]
    table = ranking.set_index("metric")
    times = pd.Series(
        {n: own.get("milliseconds") for n, own in scored.columns.items()}, dtype=float
    )
    timed = bool(times.notna().any())
    note = caption(ranking) + " Times are those of the machine that scored it." * timed
    size = (12.5, max(4, 2.4 + 0.16 * len(table)))
    with figure(path, size, "The leaderboard", note, for_print=for_print) as canvas:
        left, *right = canvas.subplots(1, 1 + timed, squeeze=False)[0]
        bounds = table[::-1][["srcc", "srcc_low", "srcc_high"]]
        intervals(left, bounds, labels=full_names(ranking)[::-1])
        left.set_xlabel("SRCC, with its 95% interval")
        for row, (name, label) in enumerate(zip(bounds.index, left.get_yticklabels(), strict=True)):
            if name in featured:
                label.set_fontweight("bold")
                left.axhspan(row - 0.5, row + 0.5, color="#fdf0cd", zorder=0)
        for axes in right:
            accuracy_against_time(axes, table.assign(milliseconds=times))


def draw_headline(path: Path | None, ranking: pd.DataFrame) -> None:
    """The papers' models, the probes, a control and the best-known baselines, with their SRCC."""
    own = ranking[ranking["metric"].isin([*WELL_KNOWN, *model_papers()])][::-1]
    title, note = "Agreement with people", caption(ranking)
    title = title if ranking["labels"].iloc[0] == "human" else "Agreement with simulated raters"
    with figure(path, (8, 1.4 + 0.27 * len(own)), title, note) as canvas:
        table = own.set_index("metric")[["srcc", "srcc_low", "srcc_high"]]
        intervals(axes := canvas.subplots(), table, labels=full_names(own))
        for row, (value, _, high) in enumerate(table.to_numpy()):
            place = np.nanmax([value, high]), row
            axes.annotate(f"{value:.3f}", place, (5, 0), textcoords="offset points", va="center")
        axes.set_xlabel("Spearman's rank correlation with opinion, and its 95% interval")
        axes.set_xlim(right=1.02)


def draw_tests(
    path: Path | None, ranking: pd.DataFrame, tests: pd.DataFrame, *, for_print: bool = False
) -> None:
    """Which of each two methods is significantly better."""
    verdicts = (tests["q"] < 0.05) * (2 * (tests["difference"] > 0) - 1)
    side, note = max(6, 3.4 + 0.13 * len(ranking)), f"{caption(ranking)} Grey: q is not below 0.05."
    with figure(path, (side, side), "Paired tests of SRCC", note, for_print=for_print) as canvas:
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
    with figure(path, size, "By distortion", note, for_print=for_print) as canvas:
        look = {"annot": True, "fmt": ".2f", "annot_kws": {"size": 7.5}, "cmap": "Blues"}
        look |= {"yticklabels": [*map(display_name, grid.index)], "xticklabels": True}
        axes = sns.heatmap(grid, vmin=0.5, vmax=1, cbar=False, ax=canvas.subplots(), **look)
        axes.set(xlabel="", ylabel="")
        axes.grid(False)
        axes.tick_params(labeltop=True, labelbottom=False, length=0)
        axes.set_xticks(axes.get_xticks(), grid.columns, rotation=40, ha="left")
        for metric, label in zip(grid.index, axes.get_yticklabels(), strict=True):
            label.set_color(method_colour(metric))
