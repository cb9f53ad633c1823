"""A simulated panel, for data that no person has rated. Its scores are model-labelled."""

from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.datasets.parameters import Raters
from iqabook.metrics.ssimulacra2 import SSIMULACRA2
from iqabook.ratings.opinion import cleaned, opinion_scores
from iqabook.ratings.votes import Votes
from iqabook.runtime.seeds import generator_for

HALVING_POINTS = 50.0


def ssimulacra2(pair: tuple[str, str]) -> float:
    """SSIMULACRA 2 of a reference and a distorted file: 100 if identical, and unbounded below."""
    return SSIMULACRA2()(*pair).item()


def five_point_quality(score: ArrayLike) -> np.ndarray:
    """q = 1 + 4·2^((s − 100) / 50): 5 at s = 100 and 3 at 50, keeping the order of negative s."""
    return np.asarray(1 + 4 * np.exp2((np.asarray(score) - 100) / HALVING_POINTS))


def simulate_ratings(
    quality: "pd.Series[float]", panel: Raters, seed: int, top: int = 5
) -> pd.DataFrame:
    """Rows of `stimulus`, `rater` and `rating` for qualities indexed by stimulus.

    A rating is round(quality + the rater's bias + noise), limited to 1…`top`. Bias and
    noise are given for a scale of 1 to 5, and grow with a longer one.
    """
    biases = generator_for(seed, "rater bias").normal(0, panel.bias, panel.count)
    rows = []
    for stimulus, value in quality.items():
        noise = generator_for(seed, "rating", str(stimulus)).normal(0, panel.noise, panel.count)
        ratings = np.rint(value + (biases + noise) * (top - 1) / 4).clip(1, top).astype(int)
        rows += [(stimulus, f"simulated-{n:02}", rating) for n, rating in enumerate(ratings, 1)]
    return pd.DataFrame(rows, columns=["stimulus", "rater", "rating"])


def five_point_opinion(scores: ArrayLike, panel: Raters, seed: int) -> pd.DataFrame:
    """`mos`, `std` and `raters` for SSIMULACRA 2 scores, on a scale of 1 to 5."""
    ratings = simulate_ratings(pd.Series(five_point_quality(scores)), panel, seed)
    by_rater = ratings.pivot(index="stimulus", columns="rater", values="rating")
    return opinion_scores(by_rater)[["mos", "std", "raters"]]


def ten_point_opinion(scores: ArrayLike, panel: Raters, seed: int) -> pd.DataFrame:
    """`mos`, `raw_mos`, `raw_std` and `raters` for SSIMULACRA 2 scores, as in Duan et al.

    Mixtures lie far below that metric's usual range, where its scores bunch and then plunge. So
    the panel adapts its scale to the study: q = 5.5 + 1.6·Φ⁻¹((rank − ½) / N). `mos` is the mean
    Z-score after BT.500's screening.
    """
    values = pd.Series(np.asarray(scores, dtype=float))
    quality = 5.5 + 1.6 * ((values.rank() - 0.5) / len(values)).map(NormalDist().inv_cdf)
    ratings = simulate_ratings(quality, panel, seed, top=10)
    by_rater = ratings.pivot(index="stimulus", columns="rater", values="rating")
    kept = cleaned(Votes.of(by_rater), screen=True, drop_outliers=True)
    raw = opinion_scores(kept)[["mos", "std", "raters"]]
    raw = raw.rename(columns={"mos": "raw_mos", "std": "raw_std"})
    return opinion_scores(cleaned(kept, z_score=True))[["mos"]].join(raw)
