"""The papers' claims, and the verdict that a run's tables give on each."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.evaluation.jackknife import RELIABLE_SOURCES
from iqabook.evaluation.rules import MARGIN, leads_or_ties, nudged, over_seeds, reaches, ties
from iqabook.io.table_output import read_result
from iqabook.runtime.parameters import Section, merged, value_at

OWN_DATA, OTHER_RATINGS, SIMULATION = "paper's data and size", "other human ratings", "simulation"
SUPPORTED, CONTRADICTED = "supported", "contradicted"
CARRIES_OVER, FAILS_TO_CARRY = "carries over", "does not carry over"
INCONCLUSIVE, UNTESTABLE, NO_VERDICT = "inconclusive", "not testable on this data", "no verdict"
NO_DIFFERENCE = "no difference"
_UNDECIDED: dict[object, str] = {"tie": NO_DIFFERENCE, None: INCONCLUSIVE}
VERDICTS = {
    OWN_DATA: _UNDECIDED | {True: SUPPORTED, False: CONTRADICTED},
    OTHER_RATINGS: _UNDECIDED | {True: CARRIES_OVER, False: FAILS_TO_CARRY},
}
# In results of earlier releases: a folder of tables for each repeat with another training seed.
SEEDS = "seeds"
ROW_NAMES = ["table", "setting", "trained_on", "dataset", "form", "metric", "rival"]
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
    why: str | None = None
    statistic: Literal["SRCC", "PLCC"] = "SRCC"
    trained_on: str | None = None
    sections: tuple[str, ...] = ()
    needs_seeds: bool = False
    topic: str | None = None
    models: tuple[str, ...] = ()
    needs: str | None = None
    full_size: bool = False
    scores: str | None = None

    def is_smaller(self, parameters: Mapping[str, Any], paper_profile: Mapping[str, Any]) -> bool:
        """Whether a run's parameters depart from the paper's in the claim's `sections`."""
        full = merged(parameters, paper_profile)
        return any(value_at(full, key) != value_at(parameters, key) for key in self.sections)


def judge_each(claim: Claim, results: Path, *, smaller: bool = False) -> list[Finding]:
    """`judge` on each human-rated dataset by itself. There may be none."""
    if not (claim.table and (results / claim.table).is_file()) or (claim.full_size and smaller):
        return []
    rows = _rows(claim, results, results)
    keys = rows.filter(["trained_on", "dataset"] * (claim.rule != "equal"))
    parts = [own for _, own in rows.groupby([*keys], sort=False)] if keys.shape[1] else [rows]
    found = (_judged(claim, own, results, smaller, []) for own in parts if len(own))
    return [own for own in found if own["verdict"] not in (NO_VERDICT, UNTESTABLE)]


def judge(
    claim: Claim, results: Path, *, smaller: bool = False, repeats: Sequence[Path] | None = None
) -> Finding:
    """The `verdict` and `reason` on all datasets at once, and any others of `COLUMNS`.

    Args:
        smaller: the run's models are not of the paper's size.
        repeats: results with other training seeds; by default the folders in `results/seeds`.
    """
    if claim.table is None:
        return {"verdict": UNTESTABLE, "reason": claim.why or claim.needs}
    if not (results / claim.table).is_file():
        return {"verdict": UNTESTABLE, "reason": "its stage is not part of this run"}
    rows = _rows(claim, results, results)
    if rows.empty:
        return {"verdict": UNTESTABLE, "reason": "this run makes no such comparison"}
    others = sorted((results / SEEDS).glob("*/")) if repeats is None else repeats
    return _judged(claim, rows, results, smaller, others)


def _judged(
    claim: Claim, rows: pd.DataFrame, results: Path, smaller: bool, others: Sequence[Path]
) -> Finding:
    scope, rows = _scope(claim, rows, smaller=smaller)
    finding: Finding = {"scope": scope, "table": claim.table}
    if "labels" in rows:
        sets = rows.filter(["trained_on", "dataset"]).to_numpy()
        settings = dict.fromkeys(" to ".join(dict.fromkeys(own)) for own in sets)
        names = claim.dataset if claim.rule == "equal" else ", ".join(settings)
        finding |= {"labels": "model" if scope == SIMULATION else "human", "data": names}

    if claim.rule == "equal":
        finding |= _equal(claim, rows)
    else:
        values = _by_seed(claim, rows, [own for own in others if claim.needs_seeds], results)
        finding |= (_lead if claim.rule == "lead" else _level)(claim, rows, values)
        finding |= {"statistic": claim.statistic}
        finding |= {"seeds": _seeds(rows, values)} if claim.needs_seeds else {}
    holds, *nearby = finding.pop("holds")
    if scope == SIMULATION:
        return finding | {"verdict": NO_VERDICT, "reason": "the ratings are simulated"}
    if claim.rule == "level" and scope != OWN_DATA:
        reason = f"it needs all of {claim.dataset}, and models of the paper's size"
        return finding | {"verdict": UNTESTABLE, "reason": reason}
    if "sources" in rows and (fewest := rows["sources"].min()) < RELIABLE_SOURCES:
        reason = f"{fewest} scenes are too few for a reliable interval"
        return finding | {"verdict": INCONCLUSIVE, "reason": reason}
    borderline = any(other != holds for other in nearby)
    return finding | {"verdict": VERDICTS[scope][holds], "borderline": borderline}


def _rows(claim: Claim, folder: Path, results: Path) -> pd.DataFrame:
    """The claim's rows, with a column `dataset`. A table that names none is of the run's own."""
    table = read_result(folder / str(claim.table), ["dataset", "metric", "rival"])
    if "tested_on" in table:
        table = table.assign(dataset=table["tested_on"])
    elif "dataset" not in table and (results / "dataset.json").is_file():
        about = json.loads((results / "dataset.json").read_text(encoding="utf-8"))
        table = table.assign(dataset=about["name"], dataset_pairs=about["pairs"])
    elif "dataset" not in table:
        table = table.assign(dataset="unnamed")
    table = table.assign(as_published=table.get("as_published", True))
    rows = table.query(claim.rows) if claim.rows else table
    return rows.dropna(subset=rows.columns.intersection([*claim.values[:1]]).tolist())


def _scope(claim: Claim, rows: pd.DataFrame, *, smaller: bool) -> tuple[str, pd.DataFrame]:
    """The strongest kind of evidence among the rows, and the rows that are of it."""
    human = rows[(rows.filter(["labels", "training_labels"]) != "model").all(axis=1)]
    if human.empty:
        return SIMULATION, rows
    if claim.rule == "equal":
        return OWN_DATA, human

    def named(column: str, wanted: str | None) -> "pd.Series[bool]":
        return human[column].map(lambda name: dataset_name(name) or name.lower()) == wanted

    sizes = human.filter(["dataset_pairs", "pictures", "pairs"]).max(axis=1).fillna(0)
    own = named("dataset", claim.dataset) & (sizes >= claim.pairs)
    if claim.trained_on:
        own &= named("trained_on", claim.trained_on)
    return (OWN_DATA, human[own]) if own.any() and not smaller else (OTHER_RATINGS, human)


def _by_seed(claim: Claim, rows: pd.DataFrame, repeats: list[Path], results: Path) -> pd.DataFrame:
    """The rows' values under each of this run's seeds, and in each repeat that has all of them."""
    keys, value = [key for key in ROW_NAMES if key in rows], claim.values[0]
    found = [rows[value].to_numpy()]
    if claim.needs_seeds:
        found += [own.to_numpy() for _, own in rows.filter(like=f"{value}_seed_").items()]
    for folder in (own for own in repeats if (own / str(claim.table)).is_file()):
        found.append(
            rows[keys].merge(_rows(claim, folder, results), "left", keys)[value].to_numpy()
        )
    return pd.DataFrame(dict(enumerate(found)), rows.index).dropna(axis=1)


def _seeds(rows: pd.DataFrame, values: pd.DataFrame) -> int:
    """How many trainings the intervals cover: as the table says, or else as `values` show."""
    stated = rows.get("seeds", pd.Series()).dropna()
    return int(max(values.shape[1], stated.min() if len(stated) else 1))


def _figures(claim: Claim, rows: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    figures = rows[list(claim.values)].set_axis(["value", "low", "high"], axis=1)
    return over_seeds(figures, values) if values.shape[1] > 1 else figures


def _lead(claim: Claim, rows: pd.DataFrame, values: pd.DataFrame) -> Finding:
    figures = _figures(claim, rows, values).drop_duplicates()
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
        where = f", on {weakest['dataset']}" if rows["dataset"].nunique() > 1 else ""
        reason = _tally({"clearly ahead": ahead, "level": tied, "clearly behind": behind})
        which = " against ".join(names) or "the least favourable of them"
        reason += f". The figure is for {which}{where}"
    holds = [*map(leads_or_ties, (figures, *nudged(figures)))]
    if claim.needs_seeds and _seeds(rows, values) == 1:
        holds, reason = [None], f"one training seed is too few for a verdict; {reason}"
    rivals = rows.get("metric" if claim.turned else "rival", pd.Series(None, rows.index))
    about = {"against": rivals[shown], "compared": rows.filter(NAMING).join(figures, how="right")}
    return {**figures.loc[shown], "holds": holds, "reason": reason} | about


def _tally(outcomes: Mapping[str, "pd.Series[bool]"]) -> str:
    """Such as `of 7 comparisons, it is clearly ahead in 2 and level in 1`."""
    count = len(next(iter(outcomes.values())))
    found = {words: own.sum() for words, own in outcomes.items() if own.any()}
    parts = [f"{words} in {'each' if n == count else n}" for words, n in found.items()]
    return f"of {count} comparisons, " + (
        f"it is {' and '.join(parts)}" if parts else "none is clear"
    )


def _level(claim: Claim, rows: pd.DataFrame, values: pd.DataFrame) -> Finding:
    """The printed figure is of one training too, so only falling short of it needs several."""
    target, widened = claim.target or 0, _figures(claim, rows, values)[:1]
    plain = _figures(claim, rows, values[[0]])[:1] + (values.mean(axis=1) - values[0]).iloc[0]
    holds = []
    for narrow, wide in zip([plain, *nudged(plain)], [widened, *nudged(widened)], strict=True):
        short = reaches(wide.iloc[0], target) is False
        sure = _seeds(rows, values) > 1 or not claim.needs_seeds
        holds.append(False if short and sure else reaches(narrow.iloc[0], target) or None)
    reason = f"the figure is held against {target - MARGIN:.4g}"
    if claim.needs_seeds and _seeds(rows, values) == 1 and not holds[0]:
        reason += "; one training seed is too few to contradict it"
    about = {"compared": rows.filter(NAMING).join(widened, how="right")}
    return {**widened.iloc[0].clip(-1, 1), "holds": holds, "reason": reason} | about


def _equal(claim: Claim, rows: pd.DataFrame) -> Finding:
    """Figures that involve no chance must agree with the printed ones."""
    ours, printed = (pd.Series(rows.eval(expression)) for expression in claim.values)
    agreeing = ((ours - printed).abs() <= claim.tolerance)[printed.notna()]
    finding: Finding = {"value": ours.iloc[0]} if len(rows) == 1 else {}
    reason = f"{agreeing.sum()} of {len(agreeing)} agree within {claim.tolerance:g}"
    finding["compared"] = pd.DataFrame({"value": ours, "printed": printed}).dropna()
    return finding | {"holds": [bool(agreeing.all())], "reason": reason}
