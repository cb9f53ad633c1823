"""The logistic fit, intervals, paired tests and the ceiling, and `iqabook evaluate`."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from iqabook.evaluation.agreement import noise_ceiling
from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.confusion import fusion_table, held_out_rows
from iqabook.evaluation.logistic import Logistic, fit_logistic
from iqabook.runtime.parameters import Compute
from support import SHARED, needs_shared


def assert_no_worse_than_a_line(x, y, parameters):
    line = np.std(y) ** 2 * (1 - (np.corrcoef(x, y)[0, 1] ** 2 if np.ptp(x) and np.ptp(y) else 0))
    assert np.square(fit_logistic(x, y, parameters)(x) - y).mean() <= line + 1e-9


@pytest.mark.parametrize("parameters", [4, 5])
def test_logistic_on_noisy_lines(parameters):
    for seed in range(50):
        x, noise = np.random.default_rng(seed).normal(size=(2, 30))
        assert_no_worse_than_a_line(x, x + 0.5 * noise, parameters)


@given(
    st.lists(st.tuples(st.integers(-50, 50), st.integers(0, 9)), min_size=1, max_size=20),
    st.sampled_from([1e-30, 1, 1e30]),
    st.sampled_from([4, 5]),
)
def test_logistic_on_anything(points, scale, parameters):
    x, y = np.array(points, float).T
    assert_no_worse_than_a_line(x * scale, y, parameters)


@pytest.mark.parametrize(("slope", "parameters"), [(0, 4), (0.3, 5)])
def test_logistic_finds_a_known_curve(slope, parameters):
    x = np.linspace(15, 45, 60)
    y = -70 * (0.5 - 1 / (1 + np.exp(0.4 * (x - 26)))) + slope * x + 50
    expected = vars(Logistic(-70, 0.4, 26, slope, 50))
    assert vars(fit_logistic(x, y, parameters)) == pytest.approx(expected, abs=1e-3)


def study(seed=0, sources=12):
    """Each metric errs by source picture, as real ones do."""
    random = np.random.default_rng(seed)
    source = np.arange(sources).repeat(8)
    mos = random.normal(size=len(source))

    def metric(error):
        return mos + error * (
            random.normal(size=sources)[source] + random.normal(size=len(mos)) / 2
        )

    columns = {"good": metric(0.2), "poor": metric(0.8), "twin": metric(0.8)}
    return pd.DataFrame({"source": source, "mos": mos} | columns)


def benchmark(table, names, resamples=200):
    columns = (table["mos"], table[names], table["source"])
    return Benchmark(*columns, logistic=None, resamples=resamples)


def test_intervals_cover_the_truth_and_equal_metrics_rarely_differ():
    truth = stats.spearmanr(study(sources=5000)[["mos", "poor"]]).statistic
    runs = [benchmark(study(seed), ["poor", "twin"], 100) for seed in range(60)]
    bounds = np.array([run.table().loc["poor", ["srcc_low", "srcc_high"]] for run in runs])
    assert ((bounds[:, 0] < truth) & (truth < bounds[:, 1])).mean() >= 0.9
    assert np.mean([run.comparisons()["p"][0] < 0.05 for run in runs]) <= 0.1


def test_a_better_metric_wins_whichever_way_it_points():
    table = study().eval("good = -good")
    result = benchmark(table, ["poor", "twin", "good"]).comparisons({"good": -1}, featured="good")
    assert result["rival"].tolist() == ["poor", "twin"]
    assert (result["low"] > 0).all()
    assert (result["q"] < 0.05).all()


def test_the_ceiling_is_what_the_truth_would_reach():
    truth, noise = np.random.default_rng(0).normal(size=(2, 5000))
    mos = truth + noise / 2
    expected = {"srcc": stats.spearmanr(truth, mos).statistic, "plcc": 0.8**0.5, "rmse": 0.5}
    assert noise_ceiling(mos, np.full(5000, 0.5)) == pytest.approx(expected, abs=0.01)


def test_fusion_uses_both_scores_and_holds_out_whole_scenes():
    features, scenes = np.random.default_rng(0).random((100, 2)), np.arange(100) // 10
    table = fusion_table(
        {"m": features}, 50 * (features[:, 0] - features[:, 1]), scenes, 3, 0, Compute(workers=1)
    )
    assert table["srcc"]["m"] > 0.99
    for test in held_out_rows(scenes, 3, 0):
        assert test.sum() == 20
        assert not set(scenes[test]) & set(scenes[~test])


def test_evaluate_gives_scipys_figures(command):
    table = study().eval("poor = -poor")
    table.to_csv("s.csv", index=False)
    row = command("evaluate", "s.csv", "-m", "good,poor", "--logistic", "none").iloc[1]
    x, y = table["mos"], table["poor"]
    line = stats.linregress(x, y)
    expected = {
        "srcc": stats.spearmanr(x, y).statistic,
        "krcc": stats.kendalltau(x, y).statistic,
        "plcc_raw": line.rvalue,
        "rmse": np.sqrt(np.square(x - y).mean()),
        "mad": (x - y).abs().mean(),
        "slope": line.slope,
        "intercept": line.intercept,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert row["srcc_low"] < row["srcc"] < row["srcc_high"] < 0


@needs_shared
def test_evaluate_by_fold_gives_the_printed_table(command):
    path = SHARED / "data/confusion/cfiqa_scores.csv"
    options = ["--mos", "mos_z", "-m", "iw_ssim,vif", "--group-by", "fold", "--resamples", 0]
    means = command("evaluate", path, *options).query("fold == '(mean)'")
    assert means["srcc"].round(4).tolist() == [0.8519, 0.8346]
    assert means["plcc"].iloc[0] == pytest.approx(0.8729, abs=2e-3)


@pytest.mark.parametrize("scenes", [6, 12])
def test_evaluate_gives_no_interval_for_too_few_scenes(said, tmp_path, scenes):
    study(sources=scenes).to_csv(tmp_path / "s.csv", index=False)
    status, table, messages = said(f"evaluate '{tmp_path}/s.csv' -m good")
    assert (status, table["srcc_low"].notna().all()) == (0, scenes == 12)
    assert ("they need 10 scenes" in messages) == (scenes == 6)


def test_evaluate_writes_details(command, tmp_path):
    study().assign(std=1, raters=15, labels="model").to_csv("s.csv", index=False)
    table = command("evaluate", "s.csv", "-m", "good,poor", "--roc", "--details", "d")
    assert table["better_worse"].is_monotonic_decreasing
    assert 0.9 < table["srcc_ceiling"][0] < 1
    assert pd.read_csv("d/comparisons.csv")["labels"].tolist() == ["model"]
    assert (tmp_path / "d/roc.png").is_file()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-m absent", "no column 'absent'"),
        ("", "give -m"),
        ("-m good --roc", "raters' noise"),
        ("-m good --group-by mos", "needs 3 rows in each group"),
        ("-m text", "row 2: 'x'"),
        ("-m good -o s.csv", "one of the inputs"),
    ],
)
def test_evaluate_names_bad_input(command, options, message):
    study().assign(text="x").to_csv("s.csv", index=False)
    assert message in command("evaluate", "s.csv", *options.split())
