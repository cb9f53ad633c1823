import math

import pandas as pd
import pytest

from iqabook.evaluation.agreement import correlations, mean_interval, trend
from iqabook.ratings.opinion import FivePointScale
from iqabook.runtime.errors import InputError


def test_correlations_keep_their_sign():
    found = correlations([1, 2, 3, 4], [4, 2, 3, 1])
    assert found == pytest.approx({"srcc": -0.8, "krcc": -2 / 3, "plcc": -0.8})


def test_kendall_is_tau_b():
    assert correlations([1, 2, 3], [1, 1, 2])["krcc"] == pytest.approx(2 / math.sqrt(6))


def test_undefined_correlations_are_not_numbers():
    assert all(map(math.isnan, correlations([1, 2, 3], [7, 7, 7]).values()))
    infinite = correlations([1, 2, 3], [20, 30, math.inf])
    assert infinite["srcc"] == pytest.approx(1)
    assert math.isnan(infinite["plcc"])
    with pytest.raises(InputError, match="NaN"):
        correlations([1, 2, 3], [1, math.nan, 3])


def test_trend_regresses_scores_on_opinion():
    assert trend([1, 2, 3], [3, 5, 7]) == pytest.approx({"slope": 2, "intercept": 1})


def test_interval_is_students():
    half = 4.302653 / math.sqrt(3)
    assert mean_interval([1, 2, 3]) == pytest.approx({"mean": 2, "low": 2 - half, "high": 2 + half})


@pytest.mark.parametrize(
    ("column", "scores", "expected"),
    [
        ("mos", [1.5, 4.5], [1.5, 4.5]),
        ("mos", [10, 30, 90], [1, 2, 5]),
        ("dmos", [20, 80], [4, 1]),
        ("dmos", [-2, 78], [5, 1]),
    ],
)
def test_five_point_scale(column, scores, expected):
    scores = pd.Series(scores)
    assert FivePointScale.fitted(scores, column)(scores).tolist() == pytest.approx(expected)
