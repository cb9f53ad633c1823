"""Several metrics against one set of opinion scores: figures, intervals and paired tests."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.evaluation.agreement import correlations, trend
from iqabook.evaluation.jackknife import half_width, left_out_rows, p_values, q_values
from iqabook.evaluation.logistic import Parameters, fit_logistic

FIGURES = ("srcc", "krcc", "plcc", "rmse", "mad", "plcc_raw", "slope", "intercept")
RESAMPLED = ("srcc", "plcc", "rmse")


def predicted_opinion(
    opinion: ArrayLike, scores: ArrayLike, logistic: Parameters | None
) -> np.ndarray:
    """The scores after the fitted curve, if one is asked for; all NaN if any is infinite."""
    values = np.asarray(scores, dtype=float)
    if not np.isfinite(values).all():
        return np.full_like(values, math.nan)
    return fit_logistic(values, opinion, logistic)(values) if logistic else values


def figures(opinion: ArrayLike, scores: ArrayLike, predicted: np.ndarray) -> dict[str, float]:
    """`FIGURES` of one metric. `plcc`, `rmse` and `mad` are of the `predicted` opinion."""
    raw, y = correlations(opinion, scores), np.asarray(opinion, dtype=float)
    return {
        "srcc": raw["srcc"],
        "krcc": raw["krcc"],
        "plcc": float(pearson(predicted[:, None], y)[0]),
        "rmse": float(np.sqrt(np.square(predicted - y).mean())),
        "mad": float(np.abs(predicted - y).mean()),
        "plcc_raw": raw["plcc"],
    } | trend(opinion, scores)


class Benchmark:
    """Agreement of each column of `scores` with `opinion`, within each fold and then averaged.

    `average` is the mean or the median over the folds.

    Intervals are the jackknife's: each of the `sources` (single rows if there are none) is left out
    of all folds in turn, or each of `resamples` groups if there are more. Correlations are taken on
    Fisher's scale, and the RMSE on a log scale. The logistic is fitted once per fold and held
    fixed, and no model is retrained.

    Attributes:
        by_fold: a row per `fold` and `metric`, with `pairs` and `FIGURES`.
    """

    def __init__(
        self,
        opinion: ArrayLike,
        scores: pd.DataFrame,
        sources: ArrayLike | None = None,
        folds: ArrayLike | None = None,
        *,
        logistic: Parameters | None = 5,
        resamples: int = 1000,
        seed: int = 0,
        average: Literal["mean", "median"] = "mean",
    ) -> None:
        self._average = average
        self.names = [str(name) for name in scores.columns]
        self._opinion, self._scores = np.asarray(opinion, dtype=float), scores.to_numpy(float)
        labels = np.zeros(len(scores), int) if folds is None else np.asarray(folds)
        self._folds, fold_names = pd.factorize(labels)
        self._predicted = np.empty_like(self._scores)
        rows = []
        for code, fold in enumerate(fold_names):
            own = self._folds == code
            for column, name in enumerate(self.names):
                y, x = self._opinion[own], self._scores[own, column]
                self._predicted[own, column] = predicted = predicted_opinion(y, x, logistic)
                found = figures(y, x, predicted)
                rows.append({"fold": fold, "metric": name, "pairs": len(y)} | found)
        self.by_fold = pd.DataFrame(rows)
        # By about this much, on a log scale, a curve fits its own rows better than it would others.
        self._optimism = (logistic or 0) * len(fold_names) / len(scores)

        sources = np.arange(len(scores)) if sources is None else np.asarray(sources)
        self.sources = len(pd.unique(sources))
        both = np.column_stack([self._opinion, self._scores])
        self._places = stats.rankdata(both, "dense", axis=0, nan_policy="omit")
        self._whole = np.array([self._of(self._folds == code) for code in range(len(fold_names))])
        parts = [self._without(rows) for rows in left_out_rows(sources, resamples, seed)]
        self._parts = np.reshape(parts, (len(parts), len(RESAMPLED), len(self.names)))

    def table(self) -> pd.DataFrame:
        """By metric: `FIGURES`, and 95% intervals such as `srcc_low` and `srcc_high`."""
        by_metric = self.by_fold.groupby("metric", sort=False)[list(FIGURES)]
        table = by_metric.agg(self._average, skipna=False)
        for name in RESAMPLED:
            there, back = (_log, np.exp) if name == "rmse" else (_fisher, np.tanh)
            shown, mean, parts = map(there, self._values(name))
            half = half_width(mean, parts, shown - mean)
            below, above = (half + self._optimism * (name == own) for own in ("plcc", "rmse"))
            table[f"{name}_low"], table[f"{name}_high"] = back(shown - below), back(shown + above)
        return table

    def comparisons(
        self,
        signs: Mapping[str, int] | None = None,
        featured: str | None = None,
        figure: Literal["srcc", "plcc"] = "srcc",
    ) -> pd.DataFrame:
        """For each two metrics, the `difference` in a figure with its interval and `p`.

        `signs` is −1 for a metric whose figure should be negative. `q` is p after Benjamini and
        Hochberg's correction for all the rows. A `featured` metric limits them to its own.
        `sources` counts the sources, or groups of them, that were left out in turn.
        """
        order = sorted(range(len(self.names)), key=lambda index: self.names[index] != featured)
        pairs = [pair for pair in combinations(order, 2) if featured in (None, self.names[pair[0]])]
        a, b = np.array(pairs, int).reshape(-1, 2).T
        turn = np.array([(signs or {}).get(name, 1) for name in self.names])
        shown, mean, parts = (
            (values * turn)[..., a] - (values * turn)[..., b] for values in self._values(figure)
        )
        half, names = half_width(mean, parts, shown - mean), np.array(self.names)
        table = pd.DataFrame({"metric": names[a], "rival": names[b], "difference": shown})
        table = table.assign(low=shown - half, high=shown + half)
        table["p"] = p_values(shown, half, len(parts))
        return table.assign(q=q_values(table["p"]), sources=len(parts))

    def _values(self, figure: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A figure's average over the folds, its mean, and its means with each source left out.

        The jackknife fails on a median, so that takes the mean's interval, widened by their gap.
        """
        whole = self._whole[:, RESAMPLED.index(figure)]
        shown = getattr(np, self._average)(whole, 0)
        return shown, whole.mean(0), self._parts[:, RESAMPLED.index(figure)]

    def _without(self, left_out: np.ndarray) -> np.ndarray:
        """`RESAMPLED` × metrics, as the mean over the folds that have any rows left."""
        touched, found = set(self._folds[left_out]), []
        for code, whole in enumerate(self._whole):
            if code not in touched:
                found.append(whole)
            elif (own := (self._folds == code) & ~left_out).sum() > 1:
                found.append(self._of(own))
        return np.mean(found, 0) if found else np.full_like(self._whole[0], math.nan)

    def _of(self, rows: np.ndarray) -> np.ndarray:
        y, predicted = self._opinion[rows], self._predicted[rows]
        ranks = _ranks(self._places[rows])
        srcc = pearson(ranks[:, 1:], ranks[:, 0])
        rmse = np.sqrt(np.square(predicted - y[:, None]).mean(0))
        return np.array([srcc, pearson(predicted, y), rmse])


def clear_wins(tests: pd.DataFrame, metrics: Sequence[str]) -> dict[str, list[int]]:
    """How many others each metric `beats` and `loses_to`, with q below 0.05."""
    clear = tests[tests["q"] < 0.05]
    winners = clear["metric"].where(clear["difference"] > 0, clear["rival"])
    losers = clear["rival"].where(clear["difference"] > 0, clear["metric"])
    sides = {"beats": winners, "loses_to": losers}
    return {key: [int((names == name).sum()) for name in metrics] for key, names in sides.items()}


def _ranks(places: np.ndarray) -> np.ndarray:
    """`rankdata` of some rows' columns, from their dense ranks among all rows, with no sorting."""
    codes, size = np.nan_to_num(places).astype(int), int(np.nanmax(places, initial=0)) + 1
    codes += size * np.arange(codes.shape[1])
    counts = np.bincount(codes.ravel(), minlength=size * codes.shape[1]).reshape(-1, size)
    ranks = (counts.cumsum(1) - (counts - 1) / 2).ravel()[codes]
    return np.where(np.isnan(places), np.nan, ranks)


def _fisher(correlation: np.ndarray) -> np.ndarray:
    return np.asarray(np.arctanh(correlation.clip(-1 + 1e-9, 1 - 1e-9)))


def _log(error: np.ndarray) -> np.ndarray:
    return np.asarray(np.log(error.clip(1e-12)))


def pearson(columns: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Of each column with y; NaN where either is constant."""
    columns, y = columns - columns[0], y - y[0]  # a constant then leaves no rounding error
    columns, y = columns - columns.mean(0), y - y.mean()
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(y @ columns / np.sqrt(np.square(columns).sum(0) * (y @ y))).clip(-1, 1)
