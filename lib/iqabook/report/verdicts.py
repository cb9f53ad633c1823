"""The verdicts that a folder of results gives on the papers' claims."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from iqabook.evaluation import claims
from iqabook.io.yaml_files import read_yaml

THIS_RUN, BESIDE = "This run", "Committed run"


def stated_claims(root: Path) -> list[claims.Claim]:
    """Those of data/published/claims.yaml."""
    return [*map(claims.Claim.checked, read_yaml(root / "data/published/claims.yaml"))]


def judged(stated: Iterable[claims.Claim], results: Path, run: str) -> list[claims.Finding]:
    """One for each claim and each human-rated dataset that tests it."""
    records = (json.loads(path.read_bytes()) for path in results.glob("scores/[!.]*.json"))
    columns = [made for record in records for made in record["columns"].values()]
    found = []
    for claim in stated:
        recipes = {made["recipe"] for made in columns if made.get("model") in claim.models}
        smaller = any(not recipe.startswith("paper") for recipe in recipes)
        findings = claims.judge_each(claim, results, smaller=smaller)
        found += [_said(claim) | {"run": run} | own for own in findings]
    return found


def both_runs(stated: Sequence[claims.Claim], results: Path, beside: Path) -> list[claims.Finding]:
    """This run's findings and a committed run's. A claim that neither tests says what it needs."""
    order = {claim.claim: place for place, claim in enumerate(stated)}
    rows = [*judged(stated, results, THIS_RUN), *judged(stated, beside, BESIDE)]
    tested = {row["claim"] for row in rows}
    for claim in (own for own in stated if own.claim not in tested):
        needs = claim.needs or claim.why or "Human ratings"
        rows.append(_said(claim) | {"run": THIS_RUN, "verdict": claims.UNTESTABLE, "reason": needs})
    return sorted(rows, key=lambda row: order[row["claim"]])


def _said(claim: claims.Claim) -> claims.Finding:
    return claim.model_dump(include={"paper", "claim", "published", "rule"})


def verdict_table(findings: Sequence[claims.Finding]) -> pd.DataFrame:
    """Findings as claims.csv holds them."""
    return pd.DataFrame(findings).reindex(columns=claims.COLUMNS).round(4)
