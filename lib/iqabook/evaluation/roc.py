"""Krasula's ROC analyses (QoMEX 2016) over every unordered pair of stimuli.

Different/Similar asks whether |Δscore| tells pairs that people tell apart from pairs that they do
not. Better/Worse asks whether Δscore has the right sign on the former.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.evaluation.jackknife import FEWEST_SOURCES, left_out_rows, q_values
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

AREAS = ("different_similar", "better_worse")
TESTED = (*AREAS, "c0")
TWO_SIDED_95 = 1.959964
CURVE_POINTS = 101
# The gaps of at most so many pairs mark the levels at which all pairs are counted, and give the
# jackknife's errors. Up to this many pairs every figure is exact, and beyond it to about 1e-6.
SAMPLED_PAIRS = 500_000
CHUNK = 1 << 21
# Memory is bounded, but the time grows with the square.
MOST_STIMULI = 200_000
# The jackknife deals the scenes into at most so many groups, since each is a whole analysis.
GROUPS = 16


@dataclass(frozen=True)
class RocAnalysis:
    """Results for several metrics.

    Attributes:
        table: by metric, both `AREAS` with their standard errors (`…_se`), `c0` (the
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

    A pair is different if |MOS_i − MOS_j| > z·√(error_i² + error_j²), for standard `errors`. Pairs
    that share a stimulus or a scene are not independent, so the standard errors and the tests come
    from a jackknife over the scenes in `sources`, and are NaN without those. The verdicts have
    Benjamini and Hochberg's correction at 5%.
    """
    mos, error = np.asarray(opinion, dtype=float), np.asarray(errors, dtype=float)
    if not len(mos) == len(error) == len(scores) or scores.isna().any(axis=None):
        raise InputError("ROC analysis needs a score and a standard error for every opinion score")
    if not np.isfinite([mos, error]).all() or (error < 0).any():
        raise InputError("opinion scores and standard errors must be finite, the errors at least 0")
    # From best to worst, so that the first of a different pair is always the better.
    order = np.argsort(-mos, kind="stable")
    mos, error = mos[order], error[order]
    if len(mos) > MOST_STIMULI:
        raise InputError(
            f"ROC analysis takes at most {MOST_STIMULI:,} rows, and not {len(mos):,}: select some "
            "with --where, or split them with --group-by"
        )
    pairs = _Pairs(mos, np.square(z * error))
    m = sum(int(np.count_nonzero(different)) for _, different in pairs.blocks())
    n = math.comb(len(mos), 2) - m
    if min(m, n) < 2:
        raise InputError(f"ROC analysis needs 2 different and 2 similar pairs, not {m} and {n}")

    left_out = [] if sources is None else [own[order] for own in left_out_rows(sources, GROUPS, 0)]
    rows, curves, parts = {}, [], []
    for name, column in scores.items():
        values = _finite(column.to_numpy(float)[order])
        rows[name], own_curves, own_parts = _analyse(pairs, values, left_out)
        curves.append(own_curves.assign(metric=str(name)))
        parts.append(own_parts if len(left_out) >= FEWEST_SOURCES else [[math.nan] * len(TESTED)])
    table = pd.DataFrame(rows).T.rename_axis("metric").assign(different=m, similar=n)
    # By figure: metric × group that is left out.
    by_figure = dict(zip(TESTED, np.moveaxis(np.array(parts), 2, 0), strict=True))
    for name in AREAS:
        place = [*table.columns].index(name) + 1
        table.insert(place, f"{name}_se", _standard_errors(by_figure[name]))
    return RocAnalysis(table, pd.concat(curves, ignore_index=True), _tests(table, by_figure))


def _standard_errors(parts: np.ndarray) -> np.ndarray:
    return np.asarray(np.sqrt((parts.shape[1] - 1) * parts.var(1)))


def _finite(scores: np.ndarray) -> np.ndarray:
    """An infinite PSNR becomes a score far beyond all others, so that two of them tie."""
    far = 1e3 * (np.abs(scores[np.isfinite(scores)]).max(initial=0) + 1)
    return scores.clip(-far, far)


class _Pairs:
    """All pairs i < j of stimuli, which are in order from the best. `noise` is (z·error)²."""

    def __init__(self, mos: np.ndarray, noise: np.ndarray) -> None:
        self.mos, self.noise, count = mos, noise, len(mos)
        if math.comb(count, 2) <= SAMPLED_PAIRS:
            self.sample: Any = np.triu_indices(count, 1)
        else:
            drawn = np.sort(generator_for("covariance").integers(count, size=(2, SAMPLED_PAIRS)), 0)
            self.sample = drawn[:, drawn[0] < drawn[1]]

    def different(self, i: Any, j: Any) -> np.ndarray:
        return np.asarray(self.mos[i] - self.mos[j] > np.sqrt(self.noise[i] + self.noise[j]))

    def blocks(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Some rows i, and for each a mask of the different j, from the first of those rows on."""
        start = 0
        while start < len(self.mos):
            rows = slice(start, start + max(1, CHUNK // (len(self.mos) - start)))
            yield rows, self.different((rows, None), slice(start, None))
            start = rows.stop

    def counted(self, scores: np.ndarray, levels: np.ndarray) -> np.ndarray:
        """3×L counts by level of |Δ|: of different pairs with Δ ≥ 0, with Δ < 0, and of similar."""
        counts = np.zeros((3, len(levels)))
        for rows, different in self.blocks():
            gaps = scores[rows, None] - scores[rows.start :]
            similar = np.triu(~different, 1)
            signed = np.sort(gaps[different])
            wrong, right = np.split(signed, [signed.searchsorted(0)])
            classes = right, -wrong[::-1], np.sort(np.abs(gaps[similar]))
            for total, ordered in zip(counts, classes, strict=True):
                total += np.diff(ordered.searchsorted(levels), append=len(ordered))
        return counts


def _analyse(
    pairs: _Pairs, scores: np.ndarray, left_out: list[np.ndarray]
) -> tuple[dict[str, float], pd.DataFrame, list[list[float]]]:
    """One metric's figures and curves, and the `TESTED` figures without each group of stimuli."""
    i, j = pairs.sample
    gaps, different = scores[i] - scores[j], pairs.different(i, j)
    levels = np.unique(np.r_[0, np.finfo(float).tiny, np.abs(gaps)])
    counts = pairs.counted(scores, levels)
    found = dict(zip(TESTED, _figures(counts), strict=True))
    curves = [_curve(*own).assign(analysis=name) for name, own in _classes(counts).items()]
    similar = counts[2]
    rank = min(0.95 * similar.sum() - 0.5, similar.sum() - 1)  # Hazen's quantile
    around = levels[similar.cumsum().searchsorted([math.floor(rank), math.ceil(rank)], "right")]
    found["threshold"] = around[0] + rank % 1 * (around[1] - around[0])
    bins = np.where(different, gaps < 0, 2) * len(levels) + levels.searchsorted(np.abs(gaps))
    rests = (np.bincount(bins[~(own[i] | own[j])], minlength=counts.size) for own in left_out)
    return found, pd.concat(curves), [_figures(own.reshape(counts.shape)) for own in rests]


def _classes(counts: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each analysis's positives and negatives by level, from what `_Pairs.counted` gives."""
    right, wrong, similar = counts
    signed = np.r_[wrong[:0:-1], right]  # from the most negative Δ to the most positive
    return dict(zip(AREAS, ((right + wrong, similar), (signed, signed[::-1])), strict=True))


def _figures(counts: np.ndarray) -> list[float]:
    with np.errstate(invalid="ignore"):
        areas = [yes @ _beaten(no) / yes.sum() for yes, no in _classes(counts).values()]
        return [*areas, counts[0, 1:].sum() / counts[:2].sum()]


def _beaten(counts: np.ndarray) -> np.ndarray:
    """The share of a class that lies below each level, a tie counting half."""
    return np.asarray((counts.cumsum() - counts / 2) / counts.sum())


def _curve(positives: np.ndarray, negatives: np.ndarray) -> pd.DataFrame:
    """From the counts by level."""
    steps = np.linspace(0, 1, CURVE_POINTS)
    classes = {"false_positives": negatives.cumsum(), "true_positives": positives.cumsum()}
    cuts = [own.searchsorted(np.floor(steps * (own[-1] - 1)), "right") for own in classes.values()]
    thresholds = np.unique([*np.concatenate(cuts), len(positives)])[::-1]
    return pd.DataFrame({k: 1 - np.r_[0, own][thresholds] / own[-1] for k, own in classes.items()})


def _tests(table: pd.DataFrame, parts: dict[str, np.ndarray]) -> pd.DataFrame:
    a, b = np.array([*combinations(range(len(table)), 2)], int).reshape(-1, 2).T
    tests = []
    for analysis, own in parts.items():
        gain = table[analysis].to_numpy()[a] - table[analysis].to_numpy()[b]
        error = _standard_errors(own[a] - own[b]).clip(min=1e-15)
        p = pd.Series(2 * stats.t.sf(np.abs(gain) / error, own.shape[1] - 1))
        verdict = np.sign(gain).astype(int) * (q_values(p) < 0.05)
        columns = {"metric": table.index[a], "rival": table.index[b], "p": p, "verdict": verdict}
        tests.append(pd.DataFrame({"analysis": analysis} | columns))
    return pd.concat(tests, ignore_index=True)
