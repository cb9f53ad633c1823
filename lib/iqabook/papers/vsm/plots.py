"""VSM's factors, and sweeps over its constructions."""

import math

import numpy as np
import pandas as pd
import torch
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from iqabook.papers.vsm.constructions import MAGNITUDES, PHASES, Construction
from iqabook.papers.vsm.similarity import Geometry
from iqabook.plots.style import (
    PALETTE,
    VERMILION,
    display_name,
    method_colour,
)

COLOURS = tuple(PALETTE.values())
DARK_PURPLE = "#5c2146"
CRITERIA = {"mad": "MAD", "plcc": "Pearson", "srcc": "Spearman", "krcc": "Kendall"}


def regions(canvas: Figure, parts: Construction, point: complex) -> None:
    """ρ and its three factors between a point and the plane around the origin."""
    reach = 2 * abs(point)
    axis = torch.linspace(-reach, reach, 301)
    plane = torch.complex(*torch.meshgrid(axis, axis, indexing="xy"))
    pair = Geometry.of(torch.full_like(plane, point), plane)
    maps = {
        "ρ": pair.similarity(parts),
        "magnitude": pair.magnitude(parts.magnitude),
        "relative phase": pair.phase(parts.phase),
        "absolute phase": pair.absolute_phase(parts.opposite),
    }
    grid = canvas.subplots(1, 4, sharey=True)
    for axes, (title, values) in zip(grid, maps.items(), strict=True):
        extent, low = (-reach, reach, -reach, reach), min(0, parts.opposite)
        image = axes.imshow(values, "viridis", origin="lower", extent=extent, vmin=low, vmax=1)
        axes.plot(point.real, point.imag, "+", color=VERMILION, ms=9)
        axes.set(title=title, xlabel="Re w")
        axes.grid(visible=False)
    grid[0].set_ylabel("Im w")
    canvas.colorbar(image, ax=grid, shrink=0.8)


def factor_curves(canvas: Figure) -> None:
    """The magnitude terms about a fixed point and at a fixed offset, and the phase terms."""
    left, middle, right = canvas.subplots(1, 3)
    x = torch.linspace(0, 4, 401).to(torch.complex64)
    for axes, pair in ((left, Geometry.of(x, 1 + 0 * x)), (middle, Geometry.of(x, x + 0.5))):
        for n, term in enumerate(MAGNITUDES):
            look = {"color": COLOURS[n % 6], "ls": "--" if n >= 6 else "-", "lw": 1.2}
            axes.plot(x.real, pair.magnitude(term), label=_name(term), **look)
    left.set(title="Magnitude, |w| = 1 (Fig. 2)", xlabel="|z|", ylabel="similarity")
    middle.set(title="Magnitude, |w| = |z| + 0.5 (Fig. 2)", xlabel="|z|")
    angle = torch.linspace(-math.pi, math.pi, 361)
    pair = Geometry.of(torch.exp(1j * angle), torch.exp(0j * angle))
    for phase, colour in zip(PHASES, COLOURS, strict=False):
        right.plot(angle.rad2deg(), pair.phase(phase), color=colour, lw=1.2, label=_name(phase))
    right.set(title="Relative phase (Fig. 3)", xlabel="θ in degrees", xticks=range(-180, 181, 90))
    for axes in (middle, right):
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7.5)


def sweep(axes: Axes, values: "pd.Series[float]") -> None:
    """One criterion by metric: `mean_1` to `median_220`, and the two baselines as lines."""
    indices = np.arange(1, 221)
    for pooling, colour in (("mean", method_colour("vsm")), ("median", DARK_PURPLE)):
        own = values[[f"{pooling}_{index}" for index in indices]]
        axes.plot(indices, own, ".-", color=colour, ms=3, lw=0.5, label=f"VSM, {pooling}")
    for name, style in (("nmse", "--"), ("ssim_complex", "-")):
        colour = method_colour(name)
        axes.axhline(values[name], color=colour, ls=style, lw=1.2, label=display_name(name))
    axes.set(xlim=(0, 221), xticks=[1, *range(20, 221, 20)], ylabel=CRITERIA[str(values.name)])


def _name(term: object) -> str:
    return str(term).replace("()", "").replace("sigma", "σ")
