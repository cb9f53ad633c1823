"""The papers' claims, and the verdict that a run's tables give on each."""

import json
from pathlib import Path
from statistics import NormalDist
from typing import Any, Literal

import pandas as pd

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.io.tables import read_result
from iqabook.runtime.parameters import Section

SUPPORTED, CONTRADICTED = "supported", "contradicted"
INCONCLUSIVE, UNTESTABLE = "inconclusive", "not testable on this data"
# A correlation this far below the printed one still counts as reaching it.
MARGIN = 0.01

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


def judge(claim: Claim, results: Path) -> Finding:
    """The `verdict`, `reason`, `value`, `low`, `high`, `data` and `labels`, from results."""
    if claim.table is None:
        return {"verdict": UNTESTABLE, "reason": claim.why}
    if not (results / claim.table).is_file():
        return {"verdict": UNTESTABLE, "reason": "its stage is not part of this run"}
    table = _described(read_result(results / claim.table, ["dataset", "metric", "rival"]), results)
    rows = table.query(claim.rows) if claim.rows else table
    rows = rows.dropna(subset=rows.columns.intersection([*claim.values[:1]]).tolist())
    if rows.empty:
        return {"verdict": UNTESTABLE, "reason": "this run makes no such comparison"}
    finding = {"lead": _lead, "level": _level, "equal": _equal}[claim.rule](claim, rows)
    if "labels" in rows:
        finding["labels"] = "model" if (rows["labels"] == "model").any() else "human"
        finding["data"] = (
            claim.dataset if claim.rule == "equal" else ", ".join(rows["dataset"].unique())
        )
    return finding


def _described(table: pd.DataFrame, results: Path) -> pd.DataFrame:
    """With a column `dataset`. Tables that name none are of the workbook's own."""
    if "tested_on" in table:
        return table.assign(dataset=table["tested_on"])
    if "dataset" in table:
        return table
    if not (results / "dataset.json").is_file():
        return table.assign(dataset="unnamed")
    about = json.loads((results / "dataset.json").read_text(encoding="utf-8"))
    return table.assign(dataset=about["name"], dataset_pairs=about["pairs"])


def _lead(claim: Claim, rows: pd.DataFrame) -> Finding:
    """Every difference must be clearly above 0, and one clearly below contradicts the claim."""
    value, low, high = (rows[column] for column in claim.values)
    if claim.turned:
        value, low, high = -value, -high, -low
    # One loss among many could be chance, so the intervals are widened to Bonferroni's level.
    widening = NormalDist().inv_cdf(0.025 / len(rows)) / NormalDist().inv_cdf(0.025)
    ahead, behind = low > 0, (high < 0) & (value + widening * (high - value) < 0)
    shown: Any = value[behind].idxmin() if behind.any() else value.idxmin()
    names = rows.loc[shown].reindex(["metric", "rival"][:: -1 if claim.turned else 1]).dropna()
    reason = f"clearly ahead in {ahead.sum()} of {len(rows)}, and behind in {behind.sum()}"
    if len(rows) > 1:
        reason += f"; the figure is {' − '.join(names) or 'the smallest lead'}"
    verdict = SUPPORTED if ahead.all() else CONTRADICTED if behind.any() else INCONCLUSIVE
    figures = {"value": value[shown], "low": low[shown], "high": high[shown]}
    return figures | {"verdict": verdict, "reason": reason}


def _level(claim: Claim, rows: pd.DataFrame) -> Finding:
    """A printed figure can only be tested on the whole of the paper's own data."""
    names = rows["dataset"].map(lambda name: dataset_name(name) or name.lower())
    sizes = rows.get("dataset_pairs", rows.get("pictures", pd.Series(0, rows.index)))
    own = rows[(names == claim.dataset) & (sizes >= claim.pairs)]
    value, low, high = (own if len(own) else rows).iloc[0][list(claim.values)]
    figures, needed = {"value": value, "low": low, "high": high}, (claim.target or 0) - MARGIN
    if own.empty:
        return figures | {"verdict": UNTESTABLE, "reason": f"it needs all of {claim.dataset}"}
    verdict = SUPPORTED if low >= needed else CONTRADICTED if high < needed else INCONCLUSIVE
    return figures | {"verdict": verdict, "reason": f"the interval against {needed:.4g}"}


def _equal(claim: Claim, rows: pd.DataFrame) -> Finding:
    """Figures that involve no chance must agree with the printed ones."""
    ours, printed = (pd.Series(rows.eval(expression)) for expression in claim.values)
    agreeing = ((ours - printed).abs() <= claim.tolerance)[printed.notna()]
    finding: Finding = {"value": ours.iloc[0]} if len(rows) == 1 else {}
    reason = f"{agreeing.sum()} of {len(agreeing)} agree within {claim.tolerance:g}"
    return finding | {"verdict": SUPPORTED if agreeing.all() else CONTRADICTED, "reason": reason}
