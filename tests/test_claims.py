"""The rules that turn a run's tables into verdicts."""

import json
import runpy

import numpy as np
import pandas as pd
import pytest

from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.claims import Claim, judge, judge_each
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.rules import leads, leads_or_ties, over_seeds, reaches
from iqabook.io.yaml_files import read_yaml
from iqabook.plots.style import GREY, method_colour
from support import ROOT

STATED = {"paper": "p", "claim": "c", "published": "x", "table": "t.csv"}
STATED |= {"dataset": "live", "pairs": 779}
LEAD = {"rule": "lead", "values": ["gain", "low", "high"]}
CLAIMS = [*map(Claim.checked, read_yaml(ROOT / "data/published/claims.yaml"))]


def judged(folder, columns, smaller=False, **fields):
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame({"labels": "human"} | columns).to_csv(folder / "t.csv", index=False)
    (folder / "dataset.json").write_text(json.dumps({"name": "LIVE", "pairs": 779}))
    return judge(Claim.checked(STATED | fields), folder, smaller=smaller)


def gains(*values, **others):
    gain = pd.Series(values)
    return {"gain": gain, "low": gain - 0.1, "high": gain + 0.1} | others


@pytest.mark.parametrize(
    ("second", "turned", "verdict", "value", "borderline"),
    [
        (0.2, False, "supported", 0.2, False),
        (0.1003, False, "supported", 0.1003, True),
        (0.02, False, "inconclusive", 0.02, False),
        (-0.11, False, "contradicted", -0.11, True),
        (0.2, True, "contradicted", -0.3, False),
    ],
)
def test_a_lead_falls_with_its_weakest_case(tmp_path, second, turned, verdict, value, borderline):
    """However many near-copies stand beside it."""
    found = judged(tmp_path, gains(second, *[0.3] * 20), **LEAD, turned=turned)
    assert (found["verdict"], found["borderline"], found["data"]) == (verdict, borderline, "LIVE")
    figures = [found[key] for key in ("low", "value", "high")]
    assert figures == pytest.approx([value - 0.1, value, value + 0.1])


@pytest.mark.parametrize(
    ("columns", "options", "verdicts"),
    [
        ({}, {}, ["supported", "contradicted"]),
        ({}, {"pairs": 780}, ["carries over", "does not carry over"]),
        ({}, {"dataset": "csiq"}, ["carries over", "does not carry over"]),
        ({}, {"smaller": True}, ["carries over", "does not carry over"]),
        ({"labels": "model"}, {}, ["no verdict"] * 2),
        ({"sources": 6}, {}, ["inconclusive"] * 2),
        ({}, {"needs_seeds": True}, ["inconclusive"] * 2),
    ],
)
def test_only_the_papers_own_data_and_size_can_support_or_refute_it(
    tmp_path, columns, options, verdicts
):
    found = [judged(tmp_path, gains(gain, **columns), **LEAD, **options) for gain in (0.3, -0.3)]
    assert [own["verdict"] for own in found] == verdicts
    assert [own["value"] for own in found] == [0.3, -0.3]


@pytest.mark.parametrize(
    ("others", "verdict"), [((0.29, 0.31), "supported"), ((0, 0.6), "inconclusive")]
)
def test_a_verdict_allows_for_the_spread_over_seeds(tmp_path, others, verdict):
    for seed, gain in enumerate(others, 1):
        judged(tmp_path / f"seeds/{seed}", gains(gain), **LEAD)
    found = judged(tmp_path, gains(0.3), **LEAD, needs_seeds=True)
    assert (found["verdict"], found["seeds"]) == (verdict, 3)


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"target": 0.93}, "supported"),
        ({"target": 0.95}, "inconclusive"),
        ({"target": 0.97}, "contradicted"),
        ({"target": 0.5, "pairs": 780}, "not testable on this data"),
        ({"target": 0.5, "dataset": "csiq"}, "not testable on this data"),
    ],
)
def test_a_printed_figure_is_judged_only_on_all_its_data(tmp_path, fields, verdict):
    columns = {"srcc": [0.93], "low": [0.9], "high": [0.95]}
    found = judged(tmp_path, columns, rule="level", values=[*columns], **fields)
    assert (found["verdict"], found["value"]) == (verdict, 0.93)


def simulated(seed, *correlations, pairs=200, scenes=40):
    """Metrics whose true SRCC values are these."""
    random = np.random.default_rng(seed)
    opinion, *noise = random.normal(size=(1 + len(correlations), pairs))
    linear = 2 * np.sin(np.pi * np.array(correlations) / 6)
    scores = [r * opinion + np.sqrt(1 - r**2) * own for r, own in zip(linear, noise, strict=True)]
    return Benchmark(opinion, pd.DataFrame(scores).T, np.arange(pairs) % scenes, logistic=None)


def shares(outcomes):
    outcomes = [*outcomes]
    return {value: outcomes.count(value) / len(outcomes) for value in (True, False)}


@pytest.mark.parametrize(("truth", "holds"), [(0.965, True), (0.92, False)])
def test_the_rule_for_a_printed_figure_by_simulation(truth, holds):
    names = {"srcc": "value", "srcc_low": "low", "srcc_high": "high"}
    tables = (simulated(seed, truth).table().rename(columns=names) for seed in range(40))
    found = shares(reaches(table.iloc[0], 0.965) for table in tables)
    assert found[holds] >= 0.85
    assert found[not holds] <= 0.025


@pytest.mark.parametrize(
    ("rivals", "holds"), [((0.8, 0.8), True), ((0.8, 0.97), False), ((0.8, 0.92), None)]
)
def test_the_rule_for_a_lead_by_simulation(rivals, holds):
    tests = (simulated(seed, 0.92, *rivals).comparisons(featured="0") for seed in range(40))
    found = shares(map(leads, tests))
    assert all(found[v] >= 0.9 if v is holds else found[v] <= 0.075 for v in (True, False))


@pytest.mark.parametrize("seeds", [2, 3])
def test_luck_in_training_rarely_makes_a_lead(seeds):
    """No true lead, a narrow interval over scenes, and a wide spread over seeds."""
    values = pd.DataFrame(np.random.default_rng(0).normal(0, 0.05, (2000, seeds)))
    figures = pd.DataFrame({"value": values[0], "low": values[0] - 0.01, "high": values[0] + 0.01})
    assert (figures["low"] > 0).mean() > 0.35
    assert (over_seeds(figures, values)["low"] > 0).mean() < 0.035


def test_seeds_widen_no_correlation_beyond_one(tmp_path):
    fields = LEAD | {"rule": "level", "target": 0.9, "needs_seeds": True}
    judged(tmp_path / "seeds/1", gains(0.8, metric="m"), **fields)
    found = judged(tmp_path, gains(0.88, metric="m"), **fields)
    assert (found["seeds"], found["value"], found["high"]) == (2, pytest.approx(0.84), 1)


def test_exact_figures_and_missing_evidence(tmp_path):
    columns, fields = {"a": [1.0, 2.0], "b": [1.0, 2.1]}, {"rule": "equal", "values": ["a", "b"]}
    assert judged(tmp_path, columns, **fields, tolerance=0.2)["verdict"] == "supported"
    assert judged(tmp_path, columns, **fields)["verdict"] == "contradicted"
    assert "no such comparison" in judged(tmp_path, columns, **fields, rows="a > 5")["reason"]
    assert "not part of this run" in judged(tmp_path, columns, **fields, table="none.csv")["reason"]


@pytest.mark.parametrize(
    ("intervals", "verdict"),
    [
        ([(-0.009, 0.004)], "no difference"),
        ([(0.002, 0.008)], "no difference"),
        ([(-0.004, 0.011)], "inconclusive"),
        ([(0.002, 0.012)], "supported"),
        ([(-0.003, 0.003), (0.05, 0.1)], "no difference"),
        ([(-0.003, 0.003), (-0.05, 0.1)], "inconclusive"),
        ([(-0.003, 0.003), (-0.1, -0.05)], "contradicted"),
    ],
)
def test_an_interval_within_the_margin_is_no_difference(tmp_path, intervals, verdict):
    low, high = np.transpose(intervals)
    columns = {"gain": (low + high) / 2, "low": low, "high": high}
    assert judged(tmp_path, columns, **LEAD)["verdict"] == verdict


@pytest.mark.parametrize(("rival", "least", "most"), [(0.97, 0.9, 1), (0.959, 0, 0.05)])
def test_the_rule_for_no_difference_by_simulation(rival, least, most):
    """It is found where there is none, and rarely just outside the margin."""
    tests = (simulated(seed, 0.97, rival, pairs=2000, scenes=20) for seed in range(40))
    share = np.mean([leads_or_ties(own.comparisons()) == "tie" for own in tests])
    assert least <= share <= most


def test_each_human_rated_dataset_is_judged_by_itself(tmp_path):
    sets = {"dataset": ["live", "csiq", "mine"], "labels": ["human", "human", "model"]}
    judged(tmp_path, gains(0.3, -0.3, 0.3, **sets, seeds=[5, 1, 5]), **LEAD)
    found = judge_each(Claim.checked(STATED | LEAD), tmp_path)
    verdicts = [(own["data"], own["verdict"]) for own in found]
    assert verdicts == [("live", "carries over"), ("csiq", "does not carry over")]
    found = judge_each(Claim.checked(STATED | LEAD | {"needs_seeds": True}), tmp_path)
    assert [(own["seeds"], own["verdict"]) for own in found][1] == (1, "inconclusive")
    assert (
        judge_each(Claim.checked(STATED | LEAD | {"full_size": True}), tmp_path, smaller=True) == []
    )


SIMULATION = runpy.run_path(str(ROOT / "benchmarks/trained_intervals.py"))


@pytest.mark.parametrize("design", SIMULATION["DESIGNS"].values())
def test_intervals_cover_the_luck_of_training_where_those_over_scenes_do_not(design):
    own, plain = SIMULATION["coverage"](*design, 0.4, 25).values()
    assert own >= 0.88 > plain


def test_folds_that_share_an_encoder_count_as_one_training():
    scored = SIMULATION["study"](np.random.default_rng(0), 1, True, 0.1)
    assert Comparison(scored, "ab", logistic=None).comparisons()["seeds"].item() == 5
    scored.about["columns"]["b"] = scored.columns["b"] | {"shared": True}
    assert Comparison(scored, "ab", logistic=None).comparisons()["seeds"].item() == 1


def test_every_claim_has_a_verdict_on_human_ratings_or_says_what_it_needs():
    verdicts = pd.read_csv(ROOT / "results/report/claims.csv")
    assert {*verdicts["claim"]} == {claim.claim for claim in CLAIMS}
    untested = verdicts["verdict"] == "not testable on this data"
    assert verdicts[~untested]["labels"].eq("human").all()
    assert {*verdicts[untested]["reason"]} <= {claim.needs for claim in CLAIMS}


def test_each_verdicts_figure_stands_in_its_table():
    tables = {claim.claim: claim.table for claim in CLAIMS}
    for row in pd.read_csv(ROOT / "results/human/verdicts.csv").dropna(subset="low").itertuples():
        table = pd.read_csv(ROOT / "results/human" / tables[row.claim])
        assert table.filter(["difference", "mean"]).abs().eq(abs(row.value)).any(axis=None)


def test_each_paper_has_a_colour_of_its_own():
    papers = [
        ("coniqa",),
        ("cfiqa", "ariqa_plus"),
        ("vsm3",),
        ("contrique_fr", "leaves"),
        ("vae_qa",),
    ]
    colours = [{*map(method_colour, names)} for names in (*papers, ("untrained", "baseline_vgg16"))]
    assert [len(own) for own in colours] == [1] * 6
    assert len(set().union(*colours) - {GREY}) == 6
    assert method_colour("ssim") == method_colour("mine:peak") == GREY
