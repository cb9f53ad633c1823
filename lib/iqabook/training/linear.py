"""Regressions from features to opinion: ridge, support vectors, and a ridge that knows scenes.

scikit-learn takes a second to load, so each function imports it only when it fits.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from pydantic import NonNegativeFloat, PositiveFloat

from iqabook.runtime.parameters import Section

# Features and opinion scores.
Rows = tuple[np.ndarray, np.ndarray]
# Shares of the features' mean squared distance from their centre. An untrained encoder's features
# vary far less than a trained one's, and a fixed grid would not be fair to it.
PENALTIES = np.geomspace(1e-4, 1e3, 22)
SVR_SETTINGS = list(product((1, 8, 64), (0.01, 0.04, 0.16)))


class SceneRidge(Section):
    """The weight of feature j costs `penalty`·σⱼ²·rⱼᵖ·wⱼ², where p is `content_power`.

    rⱼ is its variance between scenes over that within them, relative to the median feature's. A
    rated set has few scenes, so a plain ridge learns their content by heart.

    Attributes:
        shares: by origin, what each set's rows weigh together, in pairs. Others weigh 1 each.
    """

    penalty: PositiveFloat
    content_power: NonNegativeFloat
    shares: Mapping[str, PositiveFloat] = {}

    def fit(
        self,
        features: np.ndarray,
        pairs: pd.DataFrame,
        prior: np.ndarray | None = None,
        costs: np.ndarray | float = 1,
    ) -> tuple[np.ndarray, float]:
        """W and b for N×D features of pairs with `mos`, `source` and `origin`.

        Each origin has an offset of its own, and b is their weighted mean. W shrinks towards 0, or
        towards the best multiple of the weights `prior`. D `costs` multiply the penalty.
        """
        from sklearn.linear_model import Ridge

        origin = pairs.get("origin", pd.Series("", pairs.index)).fillna("").to_numpy()
        sizes = pd.Series(origin).value_counts()
        weights = (pd.Series(self.shares, dtype=float) / sizes).fillna(1).reindex(origin).to_numpy()
        x, y = (_centred(own, origin) for own in (features, pairs[["mos"]].to_numpy()))
        spread = np.sqrt(np.average(x**2, 0, weights))
        spread = spread + 0.01 * spread.mean() + 1e-12
        spread *= _content(features, pairs["source"], origin) ** (self.content_power / 2)
        spread *= np.sqrt(costs)
        known = np.zeros(x.shape[1])
        if prior is not None:
            known = prior * max(0, np.polyfit(x @ prior, y[:, 0], 1)[0])
        ridge = Ridge(self.penalty, fit_intercept=False).fit(
            x / spread, y[:, 0] - x @ known, weights
        )
        found = known + ridge.coef_ / spread
        return found, float(np.average(pairs["mos"] - features @ found, weights=weights))


def _centred(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    return np.asarray(values - pd.DataFrame(values).groupby(groups).transform("mean"), float)


def _content(features: np.ndarray, scenes: "pd.Series[str]", origin: np.ndarray) -> np.ndarray:
    """Each feature's r, from the scenes that have several pictures; 1 if those are too few."""
    rows = scenes.duplicated(keep=False).to_numpy()
    if scenes[rows].nunique() < 3:
        return np.ones(features.shape[1])
    within = _centred(features[rows], scenes.to_numpy()[rows])
    between = _centred(features[rows] - within, origin[rows])
    floor = 1e-3 * within.var(0).mean() + 1e-18
    ratio = (between.var(0) + floor) / (within.var(0) + floor)
    return np.asarray(ratio / np.median(ratio))


def fit_ridge(training: Rows, validation: Rows) -> tuple[np.ndarray, float]:
    """W and b that minimise ‖y − W·k − b‖² + λ‖W‖², for the λ with the least validation error."""
    from sklearn.linear_model import Ridge

    features, opinion = training[0].astype(float), training[1]
    penalties = PENALTIES * (features.var(0).sum() or 1)
    targets = np.tile(opinion[:, None], len(penalties))
    ridge = Ridge(penalties, solver="svd").fit(features, targets)  # one SVD serves every λ
    best = np.square(ridge.predict(validation[0]) - validation[1][:, None]).mean(0).argmin()
    return ridge.coef_[best], float(ridge.intercept_[best])


def fit_svr(training: Rows, validation: Rows) -> Any:
    """BRISQUE's RBF regressor on features scaled to [−1, 1], for opinion from 1 to 5."""
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import MinMaxScaler
    from sklearn.svm import SVR

    models = (SVR(C=cost, gamma=gamma) for cost, gamma in SVR_SETTINGS)
    fits = [make_pipeline(MinMaxScaler((-1, 1)), model).fit(*training) for model in models]
    return min(fits, key=lambda fit: np.square(fit.predict(validation[0]) - validation[1]).mean())


def ridge_towards(prior: np.ndarray, training: Rows, validation: Rows) -> tuple[np.ndarray, float]:
    """`fit_ridge`, shrinking W towards the best multiple of the weights `prior`, and not to 0."""
    known = prior * np.polyfit(training[0] @ prior, training[1], 1)[0]
    weights, intercept = fit_ridge(*((k, y - k @ known) for k, y in (training, validation)))
    return known + weights, intercept
