"""In seeded simulations, each interval and each p-value holds its level."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.jackknife import RELIABLE_SOURCES
from iqabook.evaluation.methods import mean_percentage, scene_mean
from iqabook.evaluation.roc import TESTED, roc_analysis
from iqabook.ratings.opinion import opinion_scores

STUDIES = 200
# A test at its level misses more often than this in one simulation of a thousand.
MOST_MISSES = stats.binom.ppf(0.999, STUDIES, 0.05) / STUDIES


def study(random, scenes):
    """Six pictures a scene, and two equally good metrics that each like some scenes better."""
    names = np.arange(scenes).repeat(6)
    mos = random.normal(size=scenes)[names] / 2 + random.normal(size=names.size)
    errors = random.normal(size=(scenes, 2))[names] + random.normal(size=(names.size, 2))
    return mos, pd.DataFrame(mos[:, None] + errors / 2, columns=["a", "b"]), names


@pytest.mark.parametrize("scenes", [RELIABLE_SOURCES, 20])
def test_correlations_and_their_differences(scenes):
    random, missed = np.random.default_rng(0), []
    mos, scores, _ = study(random, 5_000)
    truth = Benchmark(mos, scores, resamples=0).table().mean()
    for _ in range(STUDIES):
        row = (found := Benchmark(*study(random, scenes))).table().iloc[0]
        held = [row[f"{n}_low"] < truth[n] < row[f"{n}_high"] for n in ("srcc", "plcc", "rmse")]
        missed.append([*np.logical_not(held), found.comparisons()["p"][0] < 0.05])
    assert np.mean(missed, 0).max() <= MOST_MISSES


@pytest.mark.parametrize("scenes", [RELIABLE_SOURCES, 20])
def test_the_roc_analyses(scenes):
    random, found = np.random.default_rng(0), []
    for mos, scores, names in (study(random, scenes) for _ in range(STUDIES)):
        tests = roc_analysis(mos, np.full(mos.size, 0.2), scores, sources=names).tests
        found.append(tests.set_index("analysis")["p"][[*TESTED]])
    assert np.mean(np.less(found, 0.05), 0).max() <= MOST_MISSES
    assert np.mean(np.less(found, 0.5), 0).min() > 0.35  # and they are not merely timid


@pytest.mark.parametrize("scenes", [3, 8, 24])
def test_differences_and_bd_rates(scenes):
    random, missed = np.random.default_rng(0), []
    for values in random.normal(size=(STUDIES, scenes)):
        ratios = pd.Series(np.exp(0.2 * values - 0.2**2 / 2))  # skewed, with a mean of 1
        for found in (scene_mean(pd.Series(values)), mean_percentage(100 * (ratios - 1))):
            assert (found["p"] < 0.05) == (not found["low"] < 0 < found["high"])
            missed.append(found["p"] < 0.05)
    assert np.reshape(missed, (-1, 2)).mean(0).min() > 0.01
    assert np.reshape(missed, (-1, 2)).mean(0).max() <= MOST_MISSES


def test_opinion_scores():
    ratings = np.random.default_rng(0).binomial(4, 0.6, (STUDIES, 15)) + 1.0
    found = opinion_scores(pd.DataFrame(ratings))
    assert ((found["ci_low"] > 3.4) | (found["ci_high"] < 3.4)).mean() <= MOST_MISSES
