"""Distributions of opinion scores."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from iqabook.plots.style import BLUE, GREY, ORANGE


def opinion_histograms(canvas: Figure, mos: "pd.Series[float]", std: "pd.Series[float]") -> None:
    """Histograms of MOS and of the variance between raters, on the scale of 1 to 5."""
    left, right = canvas.subplots(1, 2)
    edges = np.linspace(min(1, mos.min()), max(5, mos.max()), 18)
    left.hist(mos, edges.tolist(), color=BLUE)
    left.set(xlabel="MOS", ylabel="pairs")
    right.set(xlabel="variance of a pair's ratings (std²)", ylabel="pairs")
    if std.notna().any():
        right.hist(std.dropna() ** 2, 17, color=ORANGE)
    else:
        right.text(0.5, 0.5, "the manifest gives no std", ha="center", color=GREY)
    for axes in (left, right):
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
