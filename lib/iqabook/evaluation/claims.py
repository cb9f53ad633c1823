"""The papers' claims, and the verdict that a run's tables give on each."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.evaluation.jackknife import RELIABLE_SOURCES
from iqabook.evaluation.rules import MARGIN, leads_or_ties, nudged, reaches, ties
from iqabook.evaluation.score_tables import read_record
from iqabook.io.table_output import read_result
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.parameters import Section

THIS_RUN, BESIDE = "This run", "Committed run"
OWN_DATA, OTHER_RATINGS = "paper's data and size", "other human ratings"
SUPPORTED, CONTRADICTED = "supported", "contradicted"
CARRIES_OVER, FAILS_TO_CARRY = "carries over", "does not carry over"
INCONCLUSIVE, UNTESTABLE = "inconclusive", "not testable on this data"
NO_DIFFERENCE, NOT_DECIDED = "no difference", "not decided at this size"
_UNDECIDED: dict[object, str] = {"tie": NO_DIFFERENCE, "doubt": NOT_DECIDED, None: INCONCLUSIVE}
VERDICTS = {
    OWN_DATA: _UNDECIDED | {True: SUPPORTED, False: CONTRADICTED},
    OTHER_RATINGS: _UNDECIDED | {True: CARRIES_OVER, False: FAILS_TO_CARRY},
}
COLUMNS = ["paper", "claim", "published", "run", "data", "labels", "value", "low", "high"]
COLUMNS += ["verdict", "reason", "scope", "statistic", "seeds", "borderline", "against", "table"]
# What names a comparison in a figure. A finding has those behind it under `compared`.
NAMING = ["metric", "rival", "rated_pairs"]

Finding = dict[str, Any]


class Claim(Section):
    """An entry of data/published/claims.yaml, which explains its fields."""

    paper: str
    claim: str
    published: str
    rule: Literal["lead", "level", "equal", "none"]
    table: str | None = None
    rows: str | None = None
    values: tuple[str, ...] = ()
    turned: bool = False
    target: float | None = None
    dataset: str | None = None
    pairs: int = 0
    tolerance: float = 0
    statistic: Literal["SRCC", "PLCC"] = "SRCC"
    trained_on: str | None = None
    needs_seeds: bool = False
    topic: str | None = None
    main: bool = False
    nearest: tuple[str, ...] = ()
    models: tuple[str, ...] = ()
    needs: str | None = None
    full_size: bool = False
    scores: str | None = None


def stated_claims(root: Path) -> list[Claim]:
    """Those of data/published/claims.yaml."""
    return [*map(Claim.checked, read_yaml(root / "data/published/claims.yaml"))]


def judged(stated: Iterable[Claim], results: Path, run: str) -> list[Finding]:
    """A finding for each claim and each human-rated dataset that tests it."""
    records = map(read_record, results.glob("scores/[!.]*.json"))
    columns = [made for record in records for made in record["columns"].values()]
    found = []
    for claim in stated:
        sizes = [made["paper_size"] for made in columns if made.get("model") in claim.models]
        findings = judge_each(claim, results, smaller=not all(sizes))
        found += [_said(claim) | {"run": run} | own for own in findings]
    return found


def both_runs(stated: Sequence[Claim], results: Path, beside: Path) -> list[Finding]:
    """This run's findings and a committed run's. A claim that neither tests says what it needs."""
    order = {claim.claim: place for place, claim in enumerate(stated)}
    rows = [*judged(stated, results, THIS_RUN), *judged(stated, beside, BESIDE)]
    tested = {row["claim"] for row in rows}
    for claim in (own for own in stated if own.claim not in tested):
        needs = claim.needs or "Human ratings"
        rows.append(_said(claim) | {"run": THIS_RUN, "verdict": UNTESTABLE, "reason": needs})
    return sorted(rows, key=lambda row: order[row["claim"]])


def verdict_table(findings: Sequence[Finding]) -> pd.DataFrame:
    """Findings as claims.csv holds them."""
    return pd.DataFrame(findings).reindex(columns=COLUMNS).round(4)


def judge_each(claim: Claim, results: Path, *, smaller: bool = False) -> list[Finding]:
    """The `verdict`, `reason` and other `COLUMNS` on each human-rated dataset. There may be none.

    The paper's own dataset comes first, then the `nearest`, and then the rest in the table's order.

    Args:
        smaller: the run's models are not of the paper's size.
    """
    if not (claim.table and (results / claim.table).is_file()) or (claim.full_size and smaller):
        return []
    rows = _human_rows(claim, results / claim.table)
    keys = rows.filter(["trained_on", "dataset"] * (claim.rule != "equal"))
    parts = [own for _, own in rows.groupby([*keys], sort=False)] if keys.shape[1] else [rows]
    found = []
    for part in sorted(filter(len, parts), key=partial(_distance, claim)):
        scope = _scope(claim, part, smaller=smaller)
        # A printed figure is of all the paper's data, and of models of its size.
        if claim.rule != "level" or scope == OWN_DATA:
            found.append(_finding(claim, part, scope))
    return found


def _said(claim: Claim) -> Finding:
    return claim.model_dump(include={"paper", "claim", "published", "rule"})


def _human_rows(claim: Claim, path: Path) -> pd.DataFrame:
    """The claim's rows, less those that a model's labels trained or test."""
    table = read_result(path, ["dataset", "trained_on", "tested_on", "metric", "rival"])
    table = table.assign(dataset=table["tested_on"]) if "tested_on" in table else table
    rows = table[(table.filter(["labels", "training_labels"]) != "model").all(axis=1)]
    rows = rows.query(claim.rows) if claim.rows and len(rows) else rows
    return rows.dropna(subset=rows.columns.intersection([*claim.values[:1]]).tolist())


def _named(rows: pd.DataFrame, column: str) -> str:
    name = str(rows[column].iloc[0])
    return dataset_name(name) or name.lower()


def _distance(claim: Claim, rows: pd.DataFrame) -> int:
    """How far one dataset's rows are from the data that the claim was made for."""
    order, name = [claim.dataset, *claim.nearest], "dataset" in rows and _named(rows, "dataset")
    return order.index(name) if name in order else len(order)


def _scope(claim: Claim, rows: pd.DataFrame, *, smaller: bool) -> str:
    """The kind of evidence that one dataset's rows are."""
    if claim.rule == "equal":
        return OWN_DATA
    size = rows.filter(["dataset_pairs", "pictures", "pairs"]).max(axis=1).fillna(0).min()
    is_own = _named(rows, "dataset") == claim.dataset and size >= claim.pairs and not smaller
    is_own = is_own and (not claim.trained_on or _named(rows, "trained_on") == claim.trained_on)
    return OWN_DATA if is_own else OTHER_RATINGS


def _finding(claim: Claim, rows: pd.DataFrame, scope: str) -> Finding:
    finding: Finding = {"scope": scope, "table": claim.table, "labels": "human"}
    if claim.rule == "equal":
        finding |= {"data": claim.dataset} | _equal(claim, rows)
    else:
        data = " to ".join(dict.fromkeys(rows.filter(["trained_on", "dataset"]).iloc[0]))
        finding |= {"data": data, "statistic": claim.statistic}
        finding |= (_lead if claim.rule == "lead" else _level)(claim, rows)
        finding |= {"seeds": _seeds(rows)} if claim.needs_seeds else {}
    holds, *nearby = finding.pop("holds")
    if "sources" in rows and (fewest := rows["sources"].min()) < RELIABLE_SOURCES:
        reason = f"{fewest} scenes are too few for a reliable interval"
        return finding | {"verdict": INCONCLUSIVE, "reason": reason}
    borderline = any(other != holds for other in nearby)
    return finding | {"verdict": VERDICTS[scope][holds], "borderline": borderline}


def _seeds(rows: pd.DataFrame) -> int:
    """How many trainings the intervals cover."""
    return int(min(rows.get("seeds", pd.Series()).dropna(), default=1))


def _figures(claim: Claim, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[list(claim.values)].set_axis(["value", "low", "high"], axis=1)


def _lead(claim: Claim, rows: pd.DataFrame) -> Finding:
    figures = _figures(claim, rows).drop_duplicates()
    if claim.turned:
        figures = -figures.rename(columns={"low": "high", "high": "low"})
    tied = ties(figures)
    ahead, behind = (figures["low"] > 0) & ~tied, (figures["high"] < 0) & ~tied
    deciding = next(own for own in (behind, ~ahead & ~tied, tied, ahead) if own.any())
    shown: Any = figures["value"][deciding].idxmin()
    side = "lies above" if ahead.all() else "lies below" if behind.all() else "includes"
    reason = f"the interval lies within ±{MARGIN}" if tied.all() else f"the interval {side} 0"
    if len(figures) > 1:
        weakest = rows.loc[shown]
        names = weakest.reindex(["metric", "rival"][:: -1 if claim.turned else 1]).dropna()
        reason = _tally({"clearly ahead": ahead, "level": tied, "clearly behind": behind})
        which = " against ".join(names) if len(names) > 1 else "the least favourable of them"
        reason += f". The figure is for {which}"
    holds = [*map(leads_or_ties, (figures, *nudged(figures)))]
    if claim.needs_seeds and _seeds(rows) == 1:
        holds, reason = [None], f"one training seed is too few for a verdict; {reason}"
    holds, reason = _fairly(claim, rows.loc[deciding.index[deciding]], holds, reason)
    rivals = rows.get("metric" if claim.turned else "rival", pd.Series(None, rows.index))
    about = {"against": rivals[shown], "compared": rows.filter(NAMING).join(figures, how="right")}
    return {**figures.loc[shown], "holds": holds, "reason": reason} | about


def _fairly(
    claim: Claim, deciding: pd.DataFrame, holds: list[Any], reason: str
) -> tuple[list[Any], str]:
    """A trained model neither loses nor ties where its training is in doubt in each such row."""
    unknown = pd.Series("nothing shows that its training has converged", deciding.index)
    doubts = deciding.get("doubt", unknown).astype("string").fillna("")
    if not claim.needs_seeds or holds[0] not in (False, "tie") or doubts.eq("").any():
        return holds, reason
    return ["doubt"], f"{doubts.iloc[0]}; {reason}"


def _tally(outcomes: Mapping[str, "pd.Series[bool]"]) -> str:
    """Such as `of 7 comparisons, it is clearly ahead in 2 and level in 1`."""
    count = len(next(iter(outcomes.values())))
    found = {words: own.sum() for words, own in outcomes.items() if own.any()}
    parts = [f"{words} in {'each' if n == count else n}" for words, n in found.items()]
    return f"of {count} comparisons, " + (
        f"it is {' and '.join(parts)}" if parts else "none is clear"
    )


def _level(claim: Claim, rows: pd.DataFrame) -> Finding:
    """The printed figure is of one training too, so only falling short of it needs several."""
    target, figures = claim.target or 0, _figures(claim, rows)[:1]
    holds = [reaches(own.iloc[0], target) for own in (figures, *nudged(figures))]
    reason = f"the figure is held against {target - MARGIN:.4g}"
    if claim.needs_seeds and _seeds(rows) == 1:
        holds = [own or None for own in holds]
        reason += "" if holds[0] else "; one training seed is too few to contradict it"
    holds, reason = _fairly(claim, rows[:1], holds, reason)
    about = {"compared": rows.filter(NAMING).join(figures, how="right")}
    return {**figures.iloc[0], "holds": holds, "reason": reason} | about


def _equal(claim: Claim, rows: pd.DataFrame) -> Finding:
    """Figures that involve no chance must agree with the printed ones."""
    ours, printed = (pd.Series(rows.eval(expression)) for expression in claim.values)
    agreeing = ((ours - printed).abs() <= claim.tolerance)[printed.notna()]
    finding: Finding = {"value": ours.iloc[0]} if len(rows) == 1 else {}
    reason = f"{agreeing.sum()} of {len(agreeing)} agree within {claim.tolerance:g}"
    finding["compared"] = pd.DataFrame({"value": ours, "printed": printed}).dropna()
    return finding | {"holds": [bool(agreeing.all())], "reason": reason}
