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
from iqabook.plots.style import BLUE, GREEN, ORANGE

SHADES = (BLUE, ORANGE, GREEN)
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
    axes.margins(y=0.25)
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
