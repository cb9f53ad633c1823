"""The opinion scores of the confusion studies."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from iqabook.evaluation.confusion import WEIGHT_RANGES
from iqabook.plots.names import BLUE, GREEN, ORANGE

SHADES = (BLUE, ORANGE, GREEN)
RANGE_NAMES = {"all": "all λ", "0.3-0.7": "0.3 < λ < 0.7", "0.4-0.6": "0.4 < λ < 0.6"}


def fitted_histograms(axes: Axes, groups: "dict[str, pd.Series[float]]") -> None:
    """Up to three histograms of MOS on shared bins, each with the Gaussian of its moments."""
    bins = np.histogram_bin_edges(np.concatenate(list(groups.values())), 16)
    grid = np.linspace(bins[0], bins[-1], 200)
    for (name, mos), colour in zip(groups.items(), SHADES, strict=False):
        label = f"{name}, σ = {mos.std():.1f}"
        axes.hist(mos, bins.tolist(), color=colour, alpha=0.55, label=label)
        area = len(mos) * (bins[1] - bins[0])
        axes.plot(grid, area * stats.norm.pdf(grid, mos.mean(), mos.std()), color=colour)
    axes.set(xlabel="MOS", ylabel="stimuli")
    axes.margins(y=0.1 + 0.12 * len(groups))  # room for the legend
    axes.legend(fontsize=8)


def opinion_by_distortion(canvas: Figure, scenes: pd.DataFrame) -> None:
    """Fig. 10 and 11: a panel per `weight`, with MOS by `distortion` for each kind of `content`."""
    rows, weights = _distortion_rows(scenes), sorted(scenes["weight"].unique())
    kinds = list(scenes["content"].unique())
    grid = canvas.subplots(len(rows), len(weights), sharey=True, squeeze=False)
    for panels, distortions in zip(grid, rows, strict=True):
        places = {name: place for place, name in enumerate(distortions)}
        for axes, weight in zip(panels, weights, strict=True):
            for number, (kind, colour) in enumerate(zip(kinds, cycle(SHADES))):
                own = scenes[(scenes["weight"] == weight) & (scenes["content"] == kind)]
                x = own["distortion"].map(places) + 0.8 * ((number + 0.5) / len(kinds) - 0.5)
                axes.plot(x, own["mos"], "o", color=colour, ms=3, label=kind.replace("_", " "))
            names = [name.replace("_", " ") for name in distortions]
            axes.set_xticks(range(len(names)), names, rotation=30, ha="right")
            axes.set(title=f"λ = {weight:g}", xlim=(-0.5, len(names) - 0.5))
            axes.grid(visible=False, axis="x")
        panels[0].set_ylabel("MOS")
    grid[0, -1].legend(title="content", loc="upper left", bbox_to_anchor=(1, 1))


def mixing_and_opinion(canvas: Figure, mixtures: pd.DataFrame, scenes: pd.DataFrame) -> None:
    """Fig. 2, 4 and 9, from the stimuli of both studies."""
    left, middle, right = canvas.subplots(1, 3)
    left.hist(mixtures.drop_duplicates("distorted")["weight"], 10, range=(0, 1), color=BLUE)
    left.set(title="CFIQA (Fig. 2)", xlabel="λ", ylabel="mixtures")
    within = {
        RANGE_NAMES[name]: mixtures["mos"][mixtures["weight"].between(*bounds, inclusive="neither")]
        for name, bounds in WEIGHT_RANGES.items()
    }
    fitted_histograms(middle, within)
    fitted_histograms(right, {"all": scenes["mos"]})
    middle.set_title("CFIQA (Fig. 4)")
    right.set_title("ARIQA (Fig. 9)")


def _distortion_rows(scenes: pd.DataFrame) -> list[list[str]]:
    """The distortions of Fig. 10, and the changes of contrast of Fig. 11 if there are any."""
    names = list(scenes["distortion"].unique())
    contrast = [name for name in names if name.startswith("gamma")]
    others = [name for name in names if name not in contrast]
    return [others, [*contrast[1:], "none", *contrast[:1]]][: 1 + bool(contrast)]
