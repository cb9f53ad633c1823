"""The figures of `iqabook evaluate`."""

import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from iqabook.datasets.manifest import LABEL_KINDS
from iqabook.evaluation.score_columns import ScoreTable
from iqabook.plots.agreement import opinion_histograms, radar, scatter_grid
from iqabook.plots.intervals import intervals
from iqabook.plots.roc import roc_panels, roc_size
from iqabook.plots.style import figure, panels_size

drawing = partial(figure, for_print=True)


def draw_agreement(
    folder: Path, tables: Mapping[str, pd.DataFrame], data: ScoreTable, signs: Mapping[str, int]
) -> None:
    """For all rows together. A sign is 1 for a column that rises with quality, and else −1."""
    caption, table = _caption(data), tables["main"].set_index("metric")
    turn = table.index.map(signs) * signs[str(data.opinion.name)]
    turned = table[["srcc", "krcc", "plcc_raw", "srcc_low", "srcc_high"]].mul(turn, axis=0)
    turned["plcc"] = table["plcc"]
    note = " Signs are turned, so that higher always means better agreement." * any(turn < 0)
    with drawing(folder / "radar.png", (6.4, 6), "Correlation with opinion", caption + note) as own:
        radar(own, turned, featured="")
    size = 6, 1.6 + 0.25 * len(table)
    with drawing(folder / "intervals.png", size, "Rank correlation", caption + note) as own:
        intervals(axes := own.subplots(), turned.sort_values("srcc").filter(like="srcc"))
        axes.set_xlabel("SRCC, with its 95% interval")
    text = f"{caption} The line is the five-parameter logistic."
    with drawing(folder / "scatter.png", panels_size(len(table)), "Opinion by score", text) as own:
        scatter_grid(own, data.opinion, data.scores)
    spread = pd.Series(dtype=float) if data.deviations is None else data.deviations
    with drawing(folder / "histogram.png", (7, 3.4), "Opinion scores", caption) as own:
        opinion_histograms(own, data.opinion, spread)
    if "roc_curves" in tables:
        draw_roc(folder, tables, data)
    else:
        text = "there is no ROC figure, which needs the raters' noise: --std and --raters, or --sem"
        warnings.warn(text, stacklevel=2)


def draw_roc(folder: Path, tables: Mapping[str, pd.DataFrame], data: ScoreTable) -> None:
    """roc.png and roc.pdf."""
    table = tables["main"].set_index("metric")
    with drawing(folder / "roc.png", roc_size(table), "ROC analysis", _caption(data)) as canvas:
        roc_panels(canvas, table, tables["roc_curves"], tables["roc_tests"])


def _caption(data: ScoreTable) -> str:
    scenes = None if data.sources is None else f"{data.sources.nunique():,} scenes"
    parts = f"{len(data.opinion):,} pictures", scenes, LABEL_KINDS.get(data.labels or "")
    return ", ".join(filter(None, parts)) + "."
