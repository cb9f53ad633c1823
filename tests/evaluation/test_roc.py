"""Krasula's analyses against their definitions, pair by pair, and against check values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score

from iqabook.evaluation import roc
from iqabook.evaluation.roc import roc_analysis
from iqabook.runtime.errors import InputError
from support import SHARED, needs_shared

RANDOM = np.random.default_rng(0)
MOS, ERRORS = RANDOM.normal(size=40), RANDOM.uniform(0.1, 0.4, 40)
SCENES = np.arange(40) % 10
# Rounded, so that there are ties.
SCORES = pd.DataFrame(
    {k: (MOS + s * RANDOM.normal(size=40)).round(1) for k, s in [("a", 0.3), ("b", 0.6)]}
)


def classes(name):
    """The positives and negatives of both analyses."""
    i, j = np.triu_indices(len(MOS), 1)
    z = (MOS[i] - MOS[j]) / np.hypot(ERRORS[i], ERRORS[j])
    gap, different = SCORES[name].to_numpy()[i] - SCORES[name].to_numpy()[j], abs(z) > 1.959964
    signed = (np.sign(z) * gap)[different]
    return {
        "different_similar": (abs(signed), abs(gap[~different])),
        "better_worse": (signed, -signed),
    }


@pytest.mark.parametrize("analysis", roc.AREAS)
def test_areas_curves_and_the_jackknife_follow_the_definitions(analysis):
    result = roc_analysis(MOS, ERRORS, SCORES, sources=SCENES)
    for name in SCORES:
        positives, negatives = classes(name)[analysis]
        area = roc_auc_score([1] * len(positives) + [0] * len(negatives), [*positives, *negatives])
        assert result.table[analysis][name] == pytest.approx(area)
        curve = result.curves.query("metric == @name and analysis == @analysis")
        drawn = np.trapezoid(curve["true_positives"], curve["false_positives"])
        assert drawn == pytest.approx(area, abs=2e-3)
    rests = (scene != SCENES for scene in range(10))
    parts = np.array([roc_analysis(MOS[r], ERRORS[r], SCORES[r]).table[analysis] for r in rests])
    assert result.table[f"{analysis}_se"].to_numpy() == pytest.approx(3 * parts.std(0))
    t = result.table[analysis].diff().abs()["b"] / (3 * np.diff(parts).std())
    assert result.tests.set_index("analysis")["p"][analysis] == pytest.approx(2 * stats.t.sf(t, 9))


def test_a_tie_is_a_wrong_order():
    signed = classes("b")["better_worse"][0]
    assert (signed == 0).any()
    assert roc_analysis(MOS, ERRORS, SCORES).table["c0"]["b"] == pytest.approx((signed > 0).mean())


def test_sampling_the_pairs_leaves_the_tests_close(monkeypatch):
    exact = roc_analysis(MOS, ERRORS, SCORES, sources=SCENES)
    monkeypatch.setattr(roc, "SAMPLED_PAIRS", 700)
    monkeypatch.setattr(roc, "CHUNK", 100)
    sampled = roc_analysis(MOS, ERRORS, SCORES, sources=SCENES)
    errors = [f"{name}_se" for name in roc.AREAS]
    tables = (own.table.drop(columns=errors) for own in (sampled, exact))
    pd.testing.assert_frame_equal(*tables, rtol=0.01)
    ratios = sampled.table[errors] / exact.table[errors]  # a sample's own noise adds to them
    assert 0.75 < ratios.min(axis=None) <= ratios.max(axis=None) < 3


def test_a_study_without_different_pairs_is_refused():
    with pytest.raises(InputError, match="not 0 and 780"):
        roc_analysis(MOS, ERRORS * 100, SCORES)


@needs_shared
def test_check_values():
    expected = {
        "psnr": [0.6469, 0.9120, 0.8275],
        "ssim": [0.7110, 0.9551, 0.8844],
        "vif": [0.7451, 0.9730, 0.9113],
        "fsim": [0.7527, 0.9717, 0.9119],
        "iw_ssim": [0.7726, 0.9787, 0.9254],
        "ms_ssim": [0.7801, 0.9812, 0.9311],
    }
    rated = pd.read_csv(SHARED / "data/confusion/cfiqa_scores.csv")
    table = roc_analysis(
        rated["mos"], rated["sd"] / rated["n_obs"] ** 0.5, rated[[*expected]]
    ).table
    assert table[[*roc.AREAS, "c0"]].round(4).T.to_dict("list") == expected
    assert table[["different", "similar"]].iloc[0].tolist() == [124871, 54829]
