"""The figures of `iqabook evaluate` and `iqabook compare`."""

import re
import warnings
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from iqabook.commands.study import Study
from iqabook.datasets.manifest import LABEL_KINDS, locate
from iqabook.evaluation.score_columns import ScoreTable
from iqabook.plots.agreement import opinion_histograms, radar, scatter_grid
from iqabook.plots.intervals import intervals
from iqabook.plots.names import GREY, PALETTE, display_name
from iqabook.plots.roc import roc_panels, roc_size
from iqabook.plots.style import figure, panels, panels_size
from iqabook.runtime.errors import InputError

MARKERS = "osD^vPX"
WORST_CASES = 3
# For a column whose metric has no map, or is not known.
USUAL_MAP = "ssim_fullres"

drawing = partial(figure, for_print=True)


def draw_agreement(
    folder: Path, tables: Mapping[str, pd.DataFrame], data: ScoreTable, signs: Mapping[str, int]
) -> None:
    """For all rows together. A sign is 1 for a column that rises with quality, and else −1."""
    caption, table = _caption(data), tables["main"].set_index("metric")
    turn = table.index.map(signs) * signs[str(data.opinion.name)]
    turned = table[["srcc", "krcc", "plcc_raw", "srcc_low", "srcc_high"]].mul(turn, axis=0)
    turned["plcc"] = table["plcc"] * (1 if "rmse" in table else turn)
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


def draw_comparison(folder: Path, table: pd.DataFrame, study: Study, home: Path) -> None:
    """`table` is what `compare` returns. Pictures are looked for from `home`, and from here."""
    order = [*table[study.methods.name].unique()]
    colours = {name: [*PALETTE.values()][n % len(PALETTE)] for n, name in enumerate(order)}
    count, scenes = study.scores.shape[1], study.scenes.nunique()
    note = f"{scenes} scenes. Lines are 95% confidence intervals over scenes." * (scenes > 1)
    at_rate = " at equal rate" * (study.rates is not None)
    kinds = {
        "means": (f"Mean scores{at_rate}", ["mean", "low", "high"]),
        "differences": (f"Paired differences from {study.anchor}{at_rate}", _bounded("difference")),
        "bd_rate": (f"BD-rate against {study.anchor}", _bounded("bd_rate")),
    }
    rivals = table[table[study.methods.name] != study.anchor] if order[1:] else table[["mean"]]
    kinds = {k: v for k, v in kinds.items() if rivals.filter(v[1][:1]).notna().any(axis=None)}
    size = panels_size(count, 0.8 + 0.25 * len(order))
    for kind, (title, columns) in kinds.items():
        shown = order[kind != "means" :][::-1]
        with drawing(folder / f"{kind}.png", size, title, note) as canvas:
            for axes, name in zip(panels(canvas, count), study.rising, strict=True):
                own = table[table["metric"] == name].set_index(study.methods.name).loc[shown]
                intervals(axes, own[columns], [colours[method] for method in shown], shown)
                extra_bits = f"more bits at equal {display_name(name)}, %"
                axes.set_xlabel(extra_bits if kind == "bd_rate" else _axis(study, name))
                axes.locator_params(axis="x", nbins=4)
                if kind != "means":
                    axes.axvline(0, color=GREY, lw=0.8)
    if study.rates is not None:
        note = "A point is the mean of the n-th smallest files of the scenes that all methods have."
        note *= scenes > 1
        with drawing(folder / "curves.png", panels_size(count), "Rate and quality", note) as canvas:
            for axes, name in zip(panels(canvas, count), study.rising, strict=True):
                _curves(axes, study, name, colours)
            # Named outright, since a label that starts with _ would be hidden.
            canvas.axes[0].legend(canvas.axes[0].lines, [*colours])
    try:
        _draw_worst(folder, str(study.scores.columns[0]).lower(), _worst_cases(study, home))
    except InputError as fault:
        warnings.warn(f"the worst cases are not drawn: {fault}", stacklevel=3)


def _bounded(column: str) -> list[str]:
    return [column, f"{column}_low", f"{column}_high"]


def _axis(study: Study, name: str) -> str:
    side, unit = "higher" if study.rising[name] else "lower", " in dB" * (name in study.decibels)
    return f"{display_name(name)}{unit} ({side} is better)"


def _curves(axes: Axes, study: Study, name: str, colours: dict[str, str]) -> None:
    """The very points that the BD-rates rest on. Rates are averaged as their logs are."""
    by_method = study.curves[name]
    shared = set.intersection(
        *({s for s in own if own[s].quality.size} for own in by_method.values())
    )
    for place, (method, colour) in enumerate(colours.items()):
        curves = [by_method[method][scene] for scene in sorted(shared)]
        steps = np.linspace(0, 1, max((len(own.quality) for own in curves), default=0))
        points = [[np.interp(steps, np.linspace(0, 1, len(v)), v) for v in own] for own in curves]
        x, y = np.mean(points, 0) if points else np.empty((2, 0))
        marker = MARKERS[place % len(MARKERS)]
        axes.plot(np.exp(x), y if study.rising[name] else -y, marker=marker, ms=4, color=colour)
    unit = getattr(study.rates, "name", "")
    axes.set(xlabel="bits per pixel" if unit == "bpp" else unit, ylabel=_axis(study, name))


def _worst_cases(study: Study, home: Path) -> dict[str, list[tuple[str, str, str]]]:
    """By method: a title and two paths for the worst pair of each of its worst scenes."""
    cells, name = study.table.cells, str(study.scores.columns[0])
    if not {"reference", "distorted"} <= {*cells.columns}:
        raise InputError("the table has no columns reference and distorted")
    scores = study.table.numbers(study.table.column(name), infinite=True)
    ranked = scores.sort_values(ascending=study.rising[name], kind="stable")
    cases = defaultdict(list)
    for method, own in ranked.groupby(study.methods, sort=False):
        for row in study.scenes[own.index].drop_duplicates().index[:WORST_CASES]:
            paths = [cells[role][row] for role in ("reference", "distorted")]
            x, y = (locate(home, path) or locate(Path(), path) for path in paths)
            if not (x and y):
                raise InputError(f"{paths[bool(x)]}: no such file")
            shown = "/".join(Path(paths[1]).parts[-2:])
            cases[str(method)].append((f"{shown}: {display_name(name)} {own[row]:.4g}", x, y))
    return cases


def _draw_worst(folder: Path, name: str, worst: Mapping[str, list[tuple[str, str, str]]]) -> None:
    """With the maps of the metric `name`. Only this figure opens pictures, and so needs torch."""
    from torch.nn.functional import avg_pool2d

    from iqabook.io.images import read_unit
    from iqabook.papers.registry import metric, metric_kinds
    from iqabook.plots.gallery import mapped_pairs
    from iqabook.scoring.pairs import shared_part

    kind: Any = metric_kinds().get(name)
    usable = hasattr(kind, "has_map") and kind.has_map() and "background" not in kind.extras
    mapper = metric(name if usable else USUAL_MAP)
    cases = defaultdict(list)
    for method, pairs in worst.items():
        for title, *paths in pairs:
            x, y = map(read_unit, paths)
            x, y = (own[shared_part(x, y)] for own in (x, y))
            step = max(1, min(x.shape[-2:]) // 512)  # no more pixels than the figure can show
            x, y, errors = (avg_pool2d(own, step) for own in (x, y, mapper.error_map(x, y)))
            cases[method].append((title, x, y, errors))
    white = max(np.quantile(row[-1], 0.99) for rows in cases.values() for row in rows) or 1
    note = f"The maps are {display_name(mapper.name)}'s, on one scale for all methods."
    for number, (method, rows) in enumerate(cases.items(), 1):
        stem = re.sub(r"[^\w-]+", "_", method)
        path = folder / f"worst_{stem}{f'_{number}' * (stem != method)}.png"
        height = sum(2.7 * min(1.3, x.shape[-2] / x.shape[-1]) + 0.3 for _, x, _, _ in rows)
        with drawing(path, (9, 0.8 + height), f"The worst cases of {method}", note) as canvas:
            mapped_pairs(canvas, rows, float(white))
