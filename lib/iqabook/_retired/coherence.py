"""Whether a run's p-values, q-values, ranks and verdicts follow from its own tables."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from iqabook.evaluation import claims
from iqabook.evaluation.benchmark import clear_wins
from iqabook.evaluation.jackknife import p_values, q_values
from iqabook.io.table_output import read_result
from iqabook.report.verdicts import BESIDE, THIS_RUN, verdict_table

__all__ = [
    "BESIDE",
    "THIS_RUN",
    "VERDICTS",
    "changed_verdicts",
    "table_faults",
    "verdict_faults",
    "verdict_table",
]

# Tables have four decimals, so a difference of two cells is known this well.
STEP = 1.001e-4
VERDICTS = "report/claims.csv"


def table_faults(path: Path) -> Iterator[str]:
    """What in a CSV result contradicts the rest of it, or the comparisons beside it."""
    table = read_result(path, ["dataset", "metric", "rival"])
    checks = {}
    for low in (
        name for name in table.columns if name.endswith("low") and f"{name[:-3]}high" in table
    ):
        stem = low.removesuffix("low")
        names = [stem.rstrip("_"), f"{stem}difference", f"{stem}mean", f"{stem}value"]
        value, high = table[next(name for name in names if name in table)], table[f"{stem}high"]
        outside = (value < table[low] - STEP) | (value > high + STEP)
        checks[f"{value.name} lies outside its interval"] = outside
        if {f"{stem}p", f"{stem}sources"} <= {*table}:
            size, half, groups = value.abs(), (high - table[low]) / 2, table[f"{stem}sources"]
            bounds = (p_values((size + d).clip(0), half - d, groups) for d in (STEP, -STEP))
            checks["p does not follow from its interval"] = _beyond(table[f"{stem}p"], *bounds)
    if {"p", "q"} <= {*table}:
        study = table.filter(["dataset", "trained_on", "tested_on"]).assign(whole=0)
        families = table["p"].groupby([study[name] for name in study])
        limits = (families.transform(lambda p, d=d: q_values(p + d)) for d in (-STEP, STEP))
        checks["q does not follow from the p-values"] = _beyond(table["q"], *limits)
    if "loses_to" in table and (paired := path.with_name("comparisons.csv")).is_file():
        checks |= _ranking_faults(table, read_result(paired, ["dataset", "metric", "rival"]))
    for fault, rows in checks.items():
        if rows.any():
            yield f"{fault} in {rows.sum()} rows, first on line {rows.argmax() + 2}"


def verdict_faults(stated: Sequence[claims.Claim], runs: Mapping[str, Path]) -> Iterator[str]:
    """The rows of `THIS_RUN`'s claims.csv that the rules do not give on the runs' tables."""
    by_text = {claim.claim: claim for claim in stated}
    for row in read_result(runs[THIS_RUN] / VERDICTS).to_dict("records"):
        if row["claim"] not in by_text or row["run"] not in runs:
            yield f"no such claim or run: {row['claim']}, {row['run']}"
            continue
        smaller = row.get("scope") != claims.OWN_DATA
        finding = claims.judge(by_text[row["claim"]], runs[row["run"]], smaller=smaller)
        for column, due in verdict_table([finding]).loc[0, "data":].items():
            given = row.get(column)
            if not (given == due or (pd.isna(given) and pd.isna(due))):
                yield f"{row['claim']} ({row['run']}): {column} is {given}; its table gives {due}"


def changed_verdicts(stated: Sequence[claims.Claim], expected: Path, found: Path) -> pd.DataFrame:
    """The claims whose verdict `was` another than it `is`, and whether that was `borderline`.

    A run that has no report is judged here, with the committed run's other training seeds.
    """
    repeats, tables = sorted((expected / claims.SEEDS).glob("*/")), []
    for folder in (expected, found):
        if (expected / VERDICTS).is_file() and (found / VERDICTS).is_file():
            table = read_result(folder / VERDICTS).reindex(columns=claims.COLUMNS)
        else:
            judged = (claims.judge(c, folder, smaller=True, repeats=repeats) for c in stated)
            table = verdict_table([*judged]).assign(claim=[c.claim for c in stated], run=THIS_RUN)
        tables.append(table)
    old, new = (table.set_index(["claim", "run"]) for table in tables)
    both = pd.DataFrame({"was": old["verdict"], "is": new["verdict"]}).fillna("(absent)")
    both["borderline"] = old["borderline"].astype(str).reindex(both.index) == "True"
    return both[both["was"] != both["is"]].reset_index()


def _beyond(values: "pd.Series[float]", low: Any, high: Any) -> "pd.Series[bool]":
    return ~(values.between(low - STEP, high + STEP) | (values.isna() & np.isnan(low)))


def _ranking_faults(table: pd.DataFrame, tests: pd.DataFrame) -> "dict[str, pd.Series[bool]]":
    parts = []
    for dataset, own in table.groupby("dataset"):
        paired, srcc = tests[tests["dataset"] == dataset], dict(own[["metric", "srcc"]].to_numpy())
        counts = pd.DataFrame(clear_wins(paired, [*own["metric"]]), own.index)
        gaps = paired["metric"].map(srcc) - paired["rival"].map(srcc) - paired["difference"]
        off = paired.loc[gaps.abs() > 2 * STEP, ["metric", "rival"]].to_numpy().ravel()
        faults = {
            "the ranks do not follow from SRCC": own["srcc"].diff() > 0,
            "the counts do not follow from q": (counts != own[counts.columns]).any(axis=1),
            "SRCC does not give the paired differences": own["metric"].isin(off),
        }
        parts.append(pd.DataFrame(faults))
    return {str(fault): rows for fault, rows in pd.concat(parts).sort_index().items()}
