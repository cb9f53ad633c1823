"""The figures of `iqabook compare`."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from matplotlib.axes import Axes

from iqabook.api.agreement_figures import drawing
from iqabook.api.comparing import Study
from iqabook.datasets.manifest import locate
from iqabook.evaluation.scoring import shared_part
from iqabook.io.images import read_image
from iqabook.metrics.base import Metric
from iqabook.papers.registry import METRICS, metric
from iqabook.plots.gallery import mapped_pairs
from iqabook.plots.intervals import intervals
from iqabook.plots.style import GREY, PALETTE, display_name, panels, panels_size
from iqabook.runtime.errors import InputError

MARKERS = "osD^vPX"
WORST_CASES = 3
# For a column whose metric has no map, or is not known.
USUAL_MAP = "ssim_fullres"


def draw_comparison(folder: Path, table: pd.DataFrame, study: Study, home: Path) -> None:
    """`table` is what `compare` returns. Pictures are looked for from `home`, and from here."""
    order = [*table[study.methods.name].unique()]
    colours = {name: [*PALETTE.values()][n % len(PALETTE)] for n, name in enumerate(order)}
    count, shared = study.scores.shape[1], study.shared
    lacking = "" if shared.all() else f", of which all methods have {shared.sum()}"
    scenes = f"{len(shared)} scenes{lacking}."
    note = f"{scenes} Lines are 95% confidence intervals over scenes."
    kinds = {"means": ("Mean scores", ["mean", "low", "high"])}
    for name, column, title in (
        ("differences", "difference", f"Paired differences from {study.anchor}"),
        ("bd_rate", "bd_rate", f"BD-rate against {study.anchor}"),
    ):
        if column in table and len(order) > 1:
            kinds[name] = title, [column, f"{column}_low", f"{column}_high"]
    size = panels_size(count, 0.8 + 0.25 * len(order))
    for kind, (title, columns) in kinds.items():
        shown = order[kind != "means" :][::-1]
        with drawing(folder / f"{kind}.png", size, title, note) as canvas:
            for axes, name in zip(panels(canvas, count), study.rising, strict=True):
                own = table[table["metric"] == name].set_index(study.methods.name).loc[shown]
                intervals(axes, own[columns], [colours[method] for method in shown], shown)
                extra_bits = f"more bits at equal {display_name(name)}, %"
                axes.set_xlabel(
                    extra_bits if kind == "bd_rate" else _axis(name, study.rising[name])
                )
                axes.locator_params(axis="x", nbins=4)
                if kind != "means":
                    axes.axvline(0, color=GREY, lw=0.8)
    if study.rates is not None:
        note = f"{scenes} A point is the mean over scenes of their n-th smallest files."
        with drawing(folder / "curves.png", panels_size(count), "Rate and quality", note) as canvas:
            for axes, name in zip(panels(canvas, count), study.rising, strict=True):
                _curves(axes, study, name, colours)
            canvas.axes[0].legend()
    try:
        _worst_cases(folder, study, home)
    except InputError as fault:
        warnings.warn(f"the worst cases are not drawn: {fault}", stacklevel=3)


def _axis(name: str, rises: bool) -> str:
    return f"{display_name(name)} ({'higher' if rises else 'lower'} is better)"


def _curves(axes: Axes, study: Study, name: str, colours: dict[str, str]) -> None:
    points = pd.DataFrame({"rate": study.rates, "score": study.scores[name]}).sort_values("rate")
    present = study.shared
    points = points[study.scenes.map(present)[points.index]] if present.any() else points
    for place, (method, colour) in enumerate(colours.items()):
        own = points[(study.methods[points.index] == method) & np.isfinite(points["score"])]
        curves = [part for _, part in own.groupby(study.scenes)]
        if not curves:
            continue
        steps = np.linspace(0, 1, round(np.median([*map(len, curves)])))
        x, y = (
            np.mean([np.interp(steps, np.linspace(0, 1, len(c)), c[key]) for c in curves], 0)
            for key in ("rate", "score")
        )
        axes.plot(x, y, marker=MARKERS[place % len(MARKERS)], ms=4, color=colour, label=method)
    unit = getattr(study.rates, "name", "")
    axes.set(xlabel="bits per pixel" if unit == "bpp" else unit)
    axes.set(ylabel=_axis(name, study.rising[name]))


@torch.no_grad()
def _worst_cases(folder: Path, study: Study, home: Path) -> None:
    """For each method, the worst picture of each of its worst scenes, by the first metric."""
    cells, name = study.table.cells, str(study.scores.columns[0])
    if not {"reference", "distorted"} <= {*cells.columns}:
        raise InputError("the table has no columns reference and distorted")
    kind = METRICS.get(name.lower())
    usable = kind is not None and kind.has_map() and "background" not in kind.extras
    mapper: Metric = metric(name.lower() if usable else USUAL_MAP)
    ranked = study.scores[name].sort_values(ascending=study.rising[name], kind="stable")
    cases = {}
    for method, own in ranked.groupby(study.methods, sort=False):
        rows = []
        for row in study.scenes[own.index].drop_duplicates().index[:WORST_CASES]:
            paths = [cells[role][row] for role in ("reference", "distorted")]
            x, y = (read_image(locate(home, path) or path) for path in paths)
            x, y = (own[shared_part(x, y)] for own in (x, y))
            shown = "/".join(Path(paths[1]).parts[-2:])
            title = f"{shown}: {display_name(name)} {own[row]:.4g}"
            rows.append((title, _shrunk(x), _shrunk(y), _shrunk(mapper.error_map(x, y))))
        cases[str(method)] = rows
    white = max(np.quantile(row[-1], 0.99) for rows in cases.values() for row in rows) or 1
    note = f"The maps are {display_name(mapper.name)}'s, on one scale for all methods."
    for number, (method, rows) in enumerate(cases.items(), 1):
        stem = re.sub(r"[^\w-]+", "_", method)
        path = folder / f"worst_{stem}{f'_{number}' * (stem != method)}.png"
        height = sum(2.7 * min(1.3, x.shape[-2] / x.shape[-1]) + 0.3 for _, x, _, _ in rows)
        with drawing(path, (9, 0.8 + height), f"The worst cases of {method}", note) as canvas:
            mapped_pairs(canvas, rows, float(white))


def _shrunk(image: torch.Tensor) -> torch.Tensor:
    """To no more pixels than the figure can show."""
    return torch.nn.functional.avg_pool2d(image, max(1, min(image.shape[-2:]) // 512))
