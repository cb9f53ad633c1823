"""Krasula's ROC analyses (QoMEX 2016) over every unordered pair of stimuli.

Different/Similar asks whether |Δscore| tells pairs that people tell apart from pairs that they do
not. Better/Worse asks whether Δscore has the right sign on the former.
"""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.evaluation.jackknife import FEWEST_SOURCES, left_out_rows
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

AREAS = ("different_similar", "better_worse")
TWO_SIDED_95 = 1.959964
CURVE_POINTS = 101
# DeLong's covariance needs a value per pair and metric. Beyond this many it comes from a sample.
COVARIANCE_PAIRS = 500_000
CHUNK = 1 << 22
# The jackknife deals the scenes into at most so many groups, since each is a whole analysis.
GROUPS = 16


@dataclass(frozen=True)
class RocAnalysis:
    """Results for several metrics.

    Attributes:
        table: by metric, both `AREAS` with Hanley and McNeil's standard errors (`…_se`), `c0` (the
            share of different pairs ordered rightly), `threshold` (the |Δ| that 95% of similar
            pairs stay under), and the numbers of `different` and `similar` pairs.
        curves: rows of `metric`, `analysis`, `false_positives` and `true_positives`.
        tests: rows of `analysis` (an area, or c0), `metric`, `rival`, `p` and `verdict`, which is
            1 if the metric is significantly better, −1 if it is worse, and else 0.
    """

    table: pd.DataFrame
    curves: pd.DataFrame
    tests: pd.DataFrame


def roc_analysis(
    opinion: ArrayLike,
    errors: ArrayLike,
    scores: pd.DataFrame,
    z: float = TWO_SIDED_95,
    sources: ArrayLike | None = None,
) -> RocAnalysis:
    """Both analyses for each column of `scores`. Higher must be better there and in `opinion`.

    A pair is different if |MOS_i − MOS_j| > z·√(error_i² + error_j²), for standard `errors`. Areas
    are compared by DeLong's test and c0 by a binomial test, with Benjamini and Hochberg's
    correction at 5%. Pairs that share a stimulus count as independent, so p is optimistic, unless
    each stimulus's scene is given in `sources`. The errors and all tests are then a jackknife's.
    """
    mos, error = np.asarray(opinion, dtype=float), np.asarray(errors, dtype=float)
    if not len(mos) == len(error) == len(scores) or scores.isna().any(axis=None):
        raise InputError("ROC analysis needs a score and a standard error for every opinion score")
    if not np.isfinite([mos, error]).all() or (error < 0).any():
        raise InputError("opinion scores and standard errors must be finite, the errors at least 0")
    # From best to worst, so that the first of a different pair is always the better.
    order = np.argsort(-mos, kind="stable")
    mos, error = mos[order], error[order]
    different = [
        mos[i] - mos[i + 1 :] > z * np.hypot(error[i], error[i + 1 :]) for i in range(len(mos))
    ]
    m = sum(int(np.count_nonzero(row)) for row in different)
    n = math.comb(len(mos), 2) - m
    if min(m, n) < 2:
        raise InputError(f"ROC analysis needs 2 different and 2 similar pairs, not {m} and {n}")

    rows, curves, placements = {}, [], []
    for name, column in scores.items():
        values = _finite(column.to_numpy(float)[order])
        rows[name], own_curves, own_placements = _analyse(*_gaps(values, different, m, n))
        curves.append(own_curves.assign(metric=str(name)))
        placements.append(own_placements)
    table = pd.DataFrame(rows).T.rename_axis("metric").assign(different=m, similar=n)

    positive, negative, ordered = (np.atleast_2d(np.cov(k)) for k in zip(*placements, strict=True))
    covariances = dict(zip(AREAS, (positive / m + negative / n, 2 * ordered / m), strict=True))
    freedom = math.inf
    if sources is not None and len(pd.unique(np.asarray(sources))) >= FEWEST_SOURCES:
        kept = (~rows for rows in left_out_rows(sources, GROUPS, 0))
        y, error = np.asarray(opinion), np.asarray(errors)
        parts = [roc_analysis(y[rows], error[rows], scores[rows], z).table for rows in kept]
        freedom = len(parts) - 1
        for name in (*AREAS, "c0"):
            values = np.stack([part[name] for part in parts], 1)
            covariances[name] = freedom * np.atleast_2d(np.cov(values, bias=True))
        table = table.assign(**{f"{k}_se": np.sqrt(covariances[k].diagonal()) for k in AREAS})
    tests = _tests(table, covariances, m, freedom)
    return RocAnalysis(table, pd.concat(curves, ignore_index=True), tests)


def _finite(scores: np.ndarray) -> np.ndarray:
    """An infinite PSNR becomes a score far beyond all others, so that two of them tie."""
    far = 1e3 * (np.abs(scores[np.isfinite(scores)]).max(initial=0) + 1)
    return scores.clip(-far, far)


def _gaps(
    scores: np.ndarray, different: list[np.ndarray], m: int, n: int
) -> tuple[np.ndarray, np.ndarray]:
    """Better minus worse for the m different pairs, and |Δ| for the n similar ones."""
    signed, similar = np.empty(m), np.empty(n)
    done = others = 0
    for i, chosen in enumerate(different):
        gaps = scores[i] - scores[i + 1 :]
        count = int(np.count_nonzero(chosen))
        signed[done : done + count] = gaps[chosen]
        similar[others : others + len(gaps) - count] = np.abs(gaps[~chosen])
        done, others = done + count, others + len(gaps) - count
    return signed, similar


def _analyse(
    signed: np.ndarray, similar: np.ndarray
) -> tuple[dict[str, float], pd.DataFrame, list[np.ndarray]]:
    """One metric's figures, curves and DeLong's placements. Sorts its arguments in place."""
    some_signed, some_similar = _sample(signed), _sample(similar)
    signed.sort()
    similar.sort()
    magnitudes, mirrored = np.abs(signed), -signed[::-1]
    magnitudes.sort()
    classes = dict(zip(AREAS, ((magnitudes, similar), (signed, mirrored)), strict=True))
    found, curves = {}, []
    for analysis, (positives, negatives) in classes.items():
        parts = np.array_split(positives, -(-len(positives) // CHUNK))
        area = sum(_beaten(negatives, part).sum() for part in parts) / len(positives)
        found[analysis] = area
        found[f"{analysis}_se"] = _hanley_mcneil(area, len(positives), len(negatives))
        curves.append(_curve(positives, negatives).assign(analysis=analysis))
    found["c0"] = 1 - int(np.searchsorted(signed, 0, "right")) / len(signed)
    found["threshold"] = float(np.quantile(similar, 0.95, method="hazen"))
    placements = [
        _beaten(similar, np.abs(some_signed)),
        1 - _beaten(magnitudes, some_similar),
        _beaten(mirrored, some_signed),
    ]
    return found, pd.concat(curves), placements


def _sample(values: np.ndarray) -> np.ndarray:
    """The same pairs for every metric."""
    if len(values) <= COVARIANCE_PAIRS:
        return values.copy()
    return values[generator_for("covariance").integers(len(values), size=COVARIANCE_PAIRS)]


def _beaten(ordered: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The share of `ordered` below each value, a tie counting half."""
    below = np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")
    return np.asarray(below / (2 * len(ordered)))


def _hanley_mcneil(area: float, m: int, n: int) -> float:
    q1, q2 = area / (2 - area), 2 * area**2 / (1 + area)
    shared = (m - 1) * (q1 - area**2) + (n - 1) * (q2 - area**2)
    return math.sqrt(max(0, area * (1 - area) + shared) / (m * n))


def _curve(positives: np.ndarray, negatives: np.ndarray) -> pd.DataFrame:
    steps = np.linspace(0, 1, CURVE_POINTS)
    classes = {"false_positives": negatives, "true_positives": positives}
    cuts = [side[(steps * (len(side) - 1)).astype(int)] for side in classes.values()]
    thresholds = np.unique([*np.concatenate(cuts), math.inf])[::-1]
    shares = {k: 1 - np.searchsorted(side, thresholds) / len(side) for k, side in classes.items()}
    return pd.DataFrame(shares)


def _tests(
    table: pd.DataFrame, covariances: dict[str, np.ndarray], m: int, freedom: float
) -> pd.DataFrame:
    a, b = np.array([*combinations(range(len(table)), 2)], int).reshape(-1, 2).T
    variances = {k: s[a, a] + s[b, b] - 2 * s[a, b] for k, s in covariances.items()}
    pooled = (table["c0"].to_numpy()[a] + table["c0"].to_numpy()[b]) / 2
    variances.setdefault("c0", pooled * (1 - pooled) / m)
    tests = []
    for analysis, variance in variances.items():
        gain = table[analysis].to_numpy()[a] - table[analysis].to_numpy()[b]
        p = 2 * stats.t.sf(np.abs(gain) / np.sqrt(variance.clip(min=1e-30)), freedom)
        verdict = np.sign(gain).astype(int) * (stats.false_discovery_control(p) < 0.05)
        columns = {"metric": table.index[a], "rival": table.index[b], "p": p, "verdict": verdict}
        tests.append(pd.DataFrame({"analysis": analysis} | columns))
    return pd.concat(tests, ignore_index=True)
