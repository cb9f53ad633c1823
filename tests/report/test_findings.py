"""Verdicts in words."""

import pandas as pd

from iqabook.evaluation import claims
from iqabook.report.findings import finding

SCOPES = {claims.SUPPORTED: claims.OWN_DATA, claims.UNTESTABLE: ""}


def summed_up(**verdicts):
    table = pd.DataFrame({"claim": [*verdicts], "verdict": [*verdicts.values()]})
    table["scope"] = table["verdict"].map(SCOPES).fillna(claims.OTHER_RATINGS)
    table = table.assign(paper="p", data="live", labels="human", value=0.1)
    stated = [
        claims.Claim.checked({"paper": "p", "claim": name, "published": "x", "rule": "none"})
        for name in verdicts
    ]
    return finding(table, stated, "p")


def test_a_long_list_of_findings_follows_its_verb():
    text = summed_up(a=claims.FAILS_TO_CARRY, **dict.fromkeys("bcd", claims.INCONCLUSIVE))
    assert text.endswith("LIVE, a does not carry over; these remain open: b, c and d.")


def test_one_reproduced_figure_does_not_stand_for_a_whole_paper():
    text = summed_up(a=claims.SUPPORTED, b=claims.UNTESTABLE)
    assert text == "On the paper's own data, a is reproduced."
    assert summed_up(b=claims.UNTESTABLE).startswith("No human ratings test its claims")
