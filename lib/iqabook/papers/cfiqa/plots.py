"""The opinion scores of the confusion studies, and maps laid over pictures."""

import numpy as np
import pandas as pd
import seaborn as sns
import torch
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.papers.cfiqa.tables import WEIGHT_RANGES
from iqabook.plots.style import BLUE, GREEN, ORANGE

SHADES = (BLUE, ORANGE, GREEN)
RANGE_NAMES = {"all": "all λ", "0.3-0.7": "0.3 < λ < 0.7", "0.4-0.6": "0.4 < λ < 0.6"}
STRIPS = {"dodge": True, "jitter": False, "size": 4}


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


def opinion_by_distortion(canvas: Figure, stimuli: pd.DataFrame, rows: list[list[str]]) -> None:
    """For each list of distortions, a panel per `weight` with the MOS of each kind of `content`."""
    stimuli = stimuli.replace({"content": "_", "distortion": "_"}, " ", regex=True)
    rows = [[name.replace("_", " ") for name in names] for names in rows]
    weights = sorted(stimuli["weight"].unique())
    kinds = list(stimuli["content"].unique())
    grid = canvas.subplots(len(rows), len(weights), sharey=True, squeeze=False)
    for panels, distortions in zip(grid, rows, strict=True):
        for axes, weight in zip(panels, weights, strict=True):
            own, legend = stimuli[stimuli["weight"] == weight], axes is grid[0, -1]
            columns = {"x": "distortion", "y": "mos", "hue": "content", "order": distortions}
            look = {"palette": sns.color_palette(SHADES, len(kinds)), "hue_order": kinds}
            sns.stripplot(own, **columns, **look, **STRIPS, legend=legend, ax=axes)
            axes.set(title=f"λ = {weight:g}", xlabel="", ylabel="MOS")
            axes.tick_params(axis="x", labelrotation=30)
    sns.move_legend(grid[0, -1], "upper left", bbox_to_anchor=(1, 1))


def heat_over(image: Tensor, values: Tensor, top: float | None = None) -> Tensor:
    """A C×H×W picture in grey under the colours of a 1×H×W map, which runs from 0 to `top`."""
    shares = (values[0] / (top or values.max().clamp_min(1e-12))).clamp(0, 1).numpy()
    colours = torch.tensor(colormaps["inferno"](shares)[..., :3]).permute(2, 0, 1).float()
    return 0.35 * with_channels(image, 1) + 0.65 * colours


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


def distortion_rows(scenes: pd.DataFrame) -> list[list[str]]:
    """The distortions of Fig. 10, and the changes of contrast of Fig. 11 if there are any."""
    names = list(scenes["distortion"].unique())
    contrast = [name for name in names if name.startswith("gamma")]
    others = [name for name in names if name not in contrast]
    return [others, [*contrast[1:], "none", *contrast[:1]]][: 1 + bool(contrast)]
