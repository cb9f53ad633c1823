"""The rules that turn a run's tables into verdicts."""

import runpy

import numpy as np
import pandas as pd
import pytest

from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.claims import Claim, judge_each
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.rules import leads, leads_or_ties, reaches
from iqabook.io.yaml_files import read_yaml
from iqabook.plots.names import GREY, method_colour
from support import ROOT

STATED = {"paper": "p", "claim": "c", "published": "x", "table": "t.csv"}
STATED |= {"dataset": "live", "pairs": 779}
LEAD = {"rule": "lead", "values": ["gain", "low", "high"]}
CLAIMS = [*map(Claim.checked, read_yaml(ROOT / "data/published/claims.yaml"))]


def judged(folder, columns, smaller=False, **fields):
    folder.mkdir(parents=True, exist_ok=True)
    facts = {"labels": "human", "dataset": "live", "dataset_pairs": 779}
    pd.DataFrame(facts | columns).to_csv(folder / "t.csv", index=False)
    found = judge_each(Claim.checked(STATED | fields), folder, smaller=smaller)
    return found[0] if found else {"verdict": None, "value": None}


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
    assert (found["verdict"], found["borderline"], found["data"]) == (verdict, borderline, "live")
    figures = [found[key] for key in ("low", "value", "high")]
    assert figures == pytest.approx([value - 0.1, value, value + 0.1])


@pytest.mark.parametrize(
    ("columns", "options", "verdicts"),
    [
        ({}, {}, ["supported", "contradicted"]),
        ({}, {"pairs": 780}, ["carries over", "does not carry over"]),
        ({}, {"dataset": "csiq"}, ["carries over", "does not carry over"]),
        ({}, {"smaller": True}, ["carries over", "does not carry over"]),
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


def test_model_labels_give_no_verdict(tmp_path):
    for column in ("labels", "training_labels"):
        assert judged(tmp_path, gains(0.3, **{column: "model"}), **LEAD)["verdict"] is None


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"target": 0.93}, "supported"),
        ({"target": 0.95}, "inconclusive"),
        ({"target": 0.97}, "contradicted"),
        ({"target": 0.5, "pairs": 780}, None),
        ({"target": 0.5, "dataset": "csiq"}, None),
    ],
)
def test_a_printed_figure_is_judged_only_on_all_its_data(tmp_path, fields, verdict):
    columns = {"srcc": [0.93], "low": [0.9], "high": [0.95]}
    found = judged(tmp_path, columns, rule="level", values=[*columns], **fields)
    assert (found["verdict"], found["value"]) == (verdict, verdict and 0.93)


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


def test_exact_figures_and_missing_evidence(tmp_path):
    columns, fields = {"a": [1.0, 2.0], "b": [1.0, 2.1]}, {"rule": "equal", "values": ["a", "b"]}
    assert judged(tmp_path, columns, **fields, tolerance=0.2)["verdict"] == "supported"
    assert judged(tmp_path, columns, **fields)["verdict"] == "contradicted"
    assert judged(tmp_path, columns, **fields, rows="a > 5")["verdict"] is None
    assert judged(tmp_path, columns, **fields, table="none.csv")["verdict"] is None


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
    assert verdicts == [("live", "supported"), ("csiq", "does not carry over")]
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


FLAT = {"departures": [], "length": "800 steps", "learning_curve": {"1": 0.8, "2": 0.809}}
RISING = FLAT | {"learning_curve": {"1": 0.8, "2": 0.81}}
FALLING = FLAT | {"learning_curve": {"1": 0.8, "2": 0.78}}
CROPPED = FLAT | {"departures": ["crops"]}
UNDECIDED = "not decided at this size"


@pytest.mark.parametrize(
    ("noise", "ours", "rival", "verdict", "reason"),
    [
        (2, FLAT, FLAT, "does not carry over", "lies below 0"),
        (2, RISING, FLAT, UNDECIDED, "it has not converged, since twice the steps move"),
        (2, FALLING, FLAT, UNDECIDED, "by 0.020"),
        (2, FLAT, RISING, UNDECIDED, "its rival has not converged"),
        (2, CROPPED, FLAT, UNDECIDED, "trained with crops, unlike in the paper"),
        (2, FLAT, CROPPED, "does not carry over", "lies below 0"),
        (2, {}, FLAT, UNDECIDED, "no learning curve"),
        (2, {"length": None}, {"seeds": []}, "does not carry over", "lies below 0"),
        (0.501, FLAT, FLAT, "no difference", "within"),
        (0.501, RISING, FLAT, UNDECIDED, "not converged"),
        (0.1, RISING, FLAT, "carries over", "lies above 0"),
    ],
)
def test_an_unconverged_loser_gets_no_verdict(tmp_path, noise, ours, rival, verdict, reason):
    """From the records beside the scores, through the paired test, to the verdict."""
    scored = SIMULATION["study"](np.random.default_rng(0), 1, True, 0)
    error = np.random.default_rng(1).normal(size=len(scored.rows))
    for name, size, record in [("a", noise, ours), ("b", 0.5, rival)]:
        scored.rows[name] = scored.rows["mos"] + size * error
        scored.about["columns"][name] = scored.columns[name] | record
    tests = Comparison(scored, "ab", logistic=None).comparisons("a").to_dict("list")
    fields = LEAD | {"values": ["difference", "low", "high"], "needs_seeds": True}
    found = judged(tmp_path, tests, smaller=True, **fields)
    assert found["verdict"] == verdict
    assert reason in found["reason"]


@pytest.mark.parametrize(
    ("columns", "verdict"),
    [({"doubt": ""}, "contradicted"), ({"doubt": "why"}, UNDECIDED), ({}, UNDECIDED)],
)
def test_only_a_converged_model_falls_short_of_a_printed_figure(tmp_path, columns, verdict):
    figures = {"srcc": [0.8], "low": [0.78], "high": [0.82]}
    fields = {"rule": "level", "values": [*figures], "target": 0.9, "needs_seeds": True}
    assert judged(tmp_path, figures | columns | {"seeds": 3}, **fields)["verdict"] == verdict


def test_a_claim_is_shown_first_on_its_papers_data_and_then_on_the_nearest(tmp_path):
    judged(tmp_path, gains(0.3, 0.3, 0.3, dataset=["kadid10k", "tid2013", "live"]), **LEAD)
    found = judge_each(Claim.checked(STATED | LEAD | {"nearest": ["tid2013"]}), tmp_path)
    assert [own["data"] for own in found] == ["live", "tid2013", "kadid10k"]


def test_each_paper_has_one_main_claim():
    papers = read_yaml(ROOT / "data/published/papers.yaml")
    assert [claim.paper for claim in CLAIMS if claim.main] == [*papers]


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
