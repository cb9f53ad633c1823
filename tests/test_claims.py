import json

import pandas as pd
import pytest

from iqabook.evaluation.claims import Claim, judge
from iqabook.plots.style import GREY, method_colour
from iqabook.workbook.workspace import read_yaml
from support import ROOT

STATED = {"paper": "p", "claim": "c", "published": "x", "table": "t.csv"}


def judged(folder, columns, **fields):
    pd.DataFrame(columns).assign(labels="human").to_csv(folder / "t.csv", index=False)
    (folder / "dataset.json").write_text(json.dumps({"name": "LIVE", "pairs": 779}))
    return judge(Claim.checked(STATED | fields), folder)


@pytest.mark.parametrize(
    ("second", "turned", "verdict", "value"),
    [
        (0.2, False, "supported", 0.2),
        (0.05, False, "inconclusive", 0.05),
        (-0.12, False, "contradicted", -0.12),
        (-0.11, False, "inconclusive", -0.11),  # two comparisons widen 0.1 to 0.114
        (0.2, True, "contradicted", -0.3),
    ],
)
def test_a_lead_needs_every_interval_above_zero(tmp_path, second, turned, verdict, value):
    gain = pd.Series([0.3, second])
    columns = {"gain": gain, "low": gain - 0.1, "high": gain + 0.1}
    found = judged(tmp_path, columns, rule="lead", values=["gain", "low", "high"], turned=turned)
    assert (found["verdict"], found["data"], found["labels"]) == (verdict, "LIVE", "human")
    assert [found[key] for key in ("low", "value", "high")] == pytest.approx(
        [value - 0.1, value, value + 0.1]
    )


def test_a_plain_loss_counts_among_many_comparisons_whatever_the_floor_of_p(tmp_path):
    gain = pd.Series([-0.24, *[0.0] * 20])
    columns = {"gain": gain, "low": gain - 0.1, "high": gain + 0.1, "p": 0.009}
    found = judged(tmp_path, columns, rule="lead", values=["gain", "low", "high"])
    assert found["verdict"] == "contradicted"


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"target": 0.905}, "supported"),
        ({"target": 0.95}, "inconclusive"),
        ({"target": 0.97}, "contradicted"),
        ({"target": 0.5, "pairs": 780}, "not testable on this data"),
        ({"target": 0.5, "dataset": "csiq"}, "not testable on this data"),
    ],
)
def test_a_printed_figure_is_judged_only_on_all_its_data(tmp_path, fields, verdict):
    columns = {"srcc": [0.93], "low": [0.9], "high": [0.95]}
    found = judged(
        tmp_path, columns, rule="level", values=[*columns], **{"dataset": "live"} | fields
    )
    assert (found["verdict"], found["value"]) == (verdict, 0.93)


def test_exact_figures_and_missing_evidence(tmp_path):
    columns, fields = {"a": [1.0, 2.0], "b": [1.0, 2.1]}, {"rule": "equal", "values": ["a", "b"]}
    assert judged(tmp_path, columns, **fields, tolerance=0.2)["verdict"] == "supported"
    assert judged(tmp_path, columns, **fields)["verdict"] == "contradicted"
    assert "no such comparison" in judged(tmp_path, columns, **fields, rows="a > 5")["reason"]
    assert "not part of this run" in judged(tmp_path, columns, **fields, table="none.csv")["reason"]


def test_the_committed_verdicts_follow_from_the_committed_tables():
    claims = {
        entry["claim"]: Claim.checked(entry)
        for entry in read_yaml(ROOT / "data/published/claims.yaml")
    }
    folders = {"This run": ROOT / "results", "Committed run": ROOT / "results/human"}
    verdicts = pd.read_csv(ROOT / "results/report/claims.csv")
    assert {*verdicts["claim"]} == claims.keys()
    for row in verdicts.itertuples():
        assert judge(claims[row.claim], folders[row.run])["verdict"] == row.verdict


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
