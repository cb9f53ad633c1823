"""Regressors from features to opinion, with their settings chosen on validation rows."""

from itertools import product

import numpy as np
from sklearn.linear_model import Ridge
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import SVR

# Features and opinion scores.
Rows = tuple[np.ndarray, np.ndarray]

# Shares of the features' mean squared distance from their centre. An untrained encoder's features
# vary far less than a trained one's, and a fixed grid would not be fair to it.
PENALTIES = np.geomspace(1e-4, 1e3, 22)
SVR_SETTINGS = list(product((1, 8, 64), (0.01, 0.04, 0.16)))


def fit_ridge(training: Rows, validation: Rows) -> tuple[np.ndarray, float]:
    """W and b that minimise ‖y − W·k − b‖² + λ‖W‖², for the λ with the least validation error."""
    features, opinion = training[0].astype(float), training[1]
    penalties = PENALTIES * (features.var(0).sum() or 1)
    targets = np.tile(opinion[:, None], len(penalties))
    ridge = Ridge(penalties, solver="svd").fit(features, targets)  # one SVD serves every λ
    best = np.square(ridge.predict(validation[0]) - validation[1][:, None]).mean(0).argmin()
    return ridge.coef_[best], float(ridge.intercept_[best])


def fit_svr(training: Rows, validation: Rows) -> Pipeline:
    """BRISQUE's RBF regressor on features scaled to [−1, 1], for opinion from 1 to 5."""
    models = (SVR(C=cost, gamma=gamma) for cost, gamma in SVR_SETTINGS)
    fits = [make_pipeline(MinMaxScaler((-1, 1)), model).fit(*training) for model in models]
    return min(fits, key=lambda fit: np.square(fit.predict(validation[0]) - validation[1]).mean())


def ridge_towards(prior: np.ndarray, training: Rows, validation: Rows) -> tuple[np.ndarray, float]:
    """`fit_ridge`, shrinking W towards the best multiple of the weights `prior`, and not to 0."""
    known = prior * np.polyfit(training[0] @ prior, training[1], 1)[0]
    weights, intercept = fit_ridge(*((k, y - k @ known) for k, y in (training, validation)))
    return known + weights, intercept
