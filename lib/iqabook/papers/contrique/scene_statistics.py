"""The statistics by which synthetic pictures are compared with photographs."""

import numpy as np
import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels

DERIVATIVES = np.arange(-255, 256)
FREQUENCY_EDGES = np.geomspace(1 / 64, 1 / 2, 21)
FREQUENCIES = np.sqrt(FREQUENCY_EDGES[:-1] * FREQUENCY_EDGES[1:])


def derivative_counts(image: Tensor) -> np.ndarray:
    """How often neighbours in a C×H×W image differ by each of `DERIVATIVES` grey levels."""
    grey = grey_levels(image)[0].long()
    steps = torch.cat([grey.diff(dim=0).flatten(), grey.diff(dim=1).flatten()])
    return torch.bincount(steps + 255, minlength=len(DERIVATIVES)).numpy()


def divergence(natural: np.ndarray, other: np.ndarray) -> float:
    """KL(natural ‖ other) in nats, of two histograms of counts with one added to every bin."""
    p, q = ((counts + 1) / (counts + 1).sum() for counts in (natural, other))
    return float((p * np.log(p / q)).sum())


def power_spectrum(image: Tensor) -> np.ndarray:
    """The Hann-windowed grey image's mean power around each of `FREQUENCIES`, in cycles a pixel.

    White noise gives its variance. A ring that holds no sample of a small image gives NaN.
    """
    grey = grey_levels(image)[0].numpy().astype(float)
    window = np.outer(*map(np.hanning, grey.shape))
    power = np.abs(np.fft.fft2((grey - grey.mean()) * window)) ** 2 / np.square(window).sum()
    radius = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, grey.shape), indexing="ij"))
    totals, counts = (np.histogram(radius, FREQUENCY_EDGES, weights=w)[0] for w in (power, None))
    return np.asarray(totals / np.where(counts, counts, np.nan))
