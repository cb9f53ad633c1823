"""Several metrics against one set of opinion scores: figures, intervals and paired tests."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.evaluation.agreement import correlations, trend
from iqabook.evaluation.bootstrap import interval, p_value, resampled_rows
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
        "plcc": float(_pearson(predicted[:, None], y)[0]),
        "rmse": float(np.sqrt(np.square(predicted - y).mean())),
        "mad": float(np.abs(predicted - y).mean()),
        "plcc_raw": raw["plcc"],
    } | trend(opinion, scores)


class Benchmark:
    """Agreement of each column of `scores` with `opinion`, within each fold and then averaged.

    `average` is the mean or the median over the folds.

    Intervals resample `sources` (single rows if there are none), the same draws for every metric
    and fold. The logistic is fitted once per fold and held fixed, and models are not retrained.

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

        sources = np.arange(len(scores)) if sources is None else np.asarray(sources)
        self.sources = len(pd.unique(sources))
        draws = [self._resampled(rows) for rows in resampled_rows(sources, resamples, seed)]
        self._replicates = np.reshape(draws, (resamples, len(RESAMPLED), len(self.names)))

    def table(self) -> pd.DataFrame:
        """By metric: `FIGURES`, and 95% intervals such as `srcc_low` and `srcc_high`."""
        by_metric = self.by_fold.groupby("metric", sort=False)[list(FIGURES)]
        table = by_metric.agg(self._average, skipna=False)
        for name, replicates in zip(RESAMPLED, self._replicates.transpose(1, 2, 0), strict=True):
            bounds = [interval(values, self.sources) for values in replicates]
            table[[f"{name}_low", f"{name}_high"]] = bounds
        return table

    def comparisons(
        self, signs: Mapping[str, int] | None = None, featured: str | None = None
    ) -> pd.DataFrame:
        """For each two metrics, the `difference` in SRCC with its interval and `p`.

        `signs` is −1 for a metric that should fall as opinion rises. `q` is p after Benjamini and
        Hochberg's correction for all the rows. A `featured` metric limits them to its own.
        """
        turn = np.array([(signs or {}).get(name, 1) for name in self.names])
        srcc, replicates = self.table()["srcc"].to_numpy() * turn, self._replicates[:, 0] * turn
        rows = []
        order = sorted(range(len(self.names)), key=lambda index: self.names[index] != featured)
        for a, b in combinations(order, 2):
            if featured not in (None, self.names[a]):
                break
            gains = replicates[:, a] - replicates[:, b]
            test = (*interval(gains, self.sources), p_value(gains, self.sources))
            rows.append((self.names[a], self.names[b], srcc[a] - srcc[b], *test))
        table = pd.DataFrame(rows, columns=["metric", "rival", "difference", "low", "high", "p"])
        defined = table["p"].dropna().astype(float)
        return table.assign(q=pd.Series(stats.false_discovery_control(defined), defined.index))

    def _resampled(self, rows: np.ndarray) -> np.ndarray:
        """`RESAMPLED` × metrics, averaged over the folds; NaN if the draw misses a fold."""
        found = []
        for code in range(self._folds.max() + 1):
            own = rows[self._folds[rows] == code]
            if len(own) < 2:
                return np.full((len(RESAMPLED), len(self.names)), math.nan)
            y, predicted = self._opinion[own], self._predicted[own]
            srcc = _pearson(stats.rankdata(self._scores[own], axis=0), stats.rankdata(y))
            rmse = np.sqrt(np.square(predicted - y[:, None]).mean(0))
            found.append([srcc, _pearson(predicted, y), rmse])
        return np.asarray(getattr(np, self._average)(found, 0))


def _pearson(columns: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Of each column with y; NaN where either is constant."""
    columns, y = columns - columns[0], y - y[0]  # a constant then leaves no rounding error
    columns, y = columns - columns.mean(0), y - y.mean()
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(y @ columns / np.sqrt(np.square(columns).sum(0) * (y @ y))).clip(-1, 1)
