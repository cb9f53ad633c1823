"""All the methods of a score table against one another, on the same test pairs."""

from typing import Any

import pandas as pd

from iqabook.evaluation.benchmark import clear_wins
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.score_tables import MAIN, Record, ScoredSet

FEWEST_PAIRS = 10
UNTUNED = "without fold-0"
# Controls that see no picture: the mean rating of a distortion in the other folds' scenes.
LOOKUPS = {"lookup": ["distortion", "level"], "lookup_type": ["distortion"]}


def entrants(scored: ScoredSet) -> list[str]:
    """The ranked experiments, and then the baselines."""
    return [*(n for n, made in scored.columns.items() if made.get("ranked")), *scored.baselines]


def ranking(scored: ScoredSet, **options: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each method from the best down, and one for the paired test of each two.

    In folds, figures are of all out-of-fold predictions together, and else means over the splits.
    The `options` are those of `Benchmark`.
    """
    names = entrants(scored)
    tested = scored.tested(scored.comparable(names))
    in_folds = tested.index.is_unique and len(tested) == len(scored.rows)
    result = Comparison(scored, names, pooled=in_folds, **options)
    tests = result.comparisons().drop(columns=["seeds", "doubt"]).round(4)
    table = result.table().filter(regex="^srcc|^krcc|^plcc(_low|_high)?$")
    table = table.assign(**clear_wins(tests, [*table.index]))
    table = table.sort_values("srcc", ascending=False, kind="stable").reset_index()
    made = pd.DataFrame(scored.columns).T.reindex(columns=["recipe", "parameters", "arm"])
    made["small"] = [*map(scored.is_small, made.index)]
    made["changed"] = [*map(scored.is_changed, made.index)]
    facts: dict[str, Any] = scored.facts | {
        "extent": scored.extent,
        "splits": tested["split"].nunique(),
    }
    table = table.join(made, "metric").assign(**facts, folds=in_folds).round(4)
    return table, tests.assign(dataset=scored.name, labels=scored.facts["labels"])


def breakdown(scored: ScoredSet, **options: Any) -> pd.DataFrame:
    """SRCC of all test pairs together, by `trained_on`, `distortion` and `metric`.

    Beside each type of distortion stand `all`, and the folds that chose no recipe (`UNTUNED`). A
    main experiment that learnt from another set is listed as its model, trained on that set.
    """
    names, rows = entrants(scored), scored.rows
    everything, kinds = pd.Series(True, rows.index), rows.get("distortion", pd.Series(dtype=str))
    tested = rows.index.isin(scored.tested(scored.comparable(names)).index)
    choices: dict[tuple[str, str], Any] = {(scored.name, "all"): (names, everything)}
    for kind in sorted({*kinds} - {""}):
        if ((kinds == kind) & tested).sum() >= FEWEST_PAIRS:
            choices[scored.name, kind] = names, kinds == kind
    if rows["fold"].nunique() > 2 and tested.all():
        choices[scored.name, UNTUNED] = names, rows["fold"] != "fold-0"
    for column, made in scored.columns.items():
        if made.get("arm") == MAIN and made["learns_from"] != "none":
            shown, _ = choices.setdefault((made["learns_from"], "all"), ({}, everything))
            shown[column] = made["model"]
    parts = {}
    for (trained_on, kind), (columns, chosen) in choices.items():
        result = Comparison(scored, columns, chosen, pooled=True, logistic=None, **options)
        facts = {"pairs": result.tested.index.nunique(), "labels": scored.facts["labels"]}
        parts[trained_on, scored.name, kind] = result.table().filter(regex="^srcc").assign(**facts)
    table = pd.concat(parts, names=["trained_on", "dataset", "distortion", "metric"])
    return table.round(4).reset_index()


def with_lookups(scored: ScoredSet) -> ScoredSet:
    """The set with a ranked column for each of `LOOKUPS` that its facts and its folds allow."""
    rows, folds = scored.rows, scored.rows["fold"]
    if folds.fillna("").eq("").any() or folds.nunique() < 2:
        return scored
    columns, opinion = {}, scored.opinion
    for name, keys in LOOKUPS.items():
        if {*keys} <= {*rows.columns} and rows[keys[-1]].nunique() > 1:
            kinds, columns[name] = rows.groupby(keys, dropna=False).ngroup(), opinion.copy()
            for fold in folds.unique():
                known = opinion[folds != fold]
                guessed = kinds[folds == fold].map(known.groupby(kinds).mean())
                columns[name].update(guessed.fillna(known.mean()))
    record: Record = {"model": "lookup", "budget": None, "ranked": True, "higher_is_better": True}
    record |= {"split": scored.about["folds"], "splits": sorted(folds.unique())}
    records = scored.columns | dict.fromkeys(columns, record)
    return ScoredSet(rows.join(pd.DataFrame(columns)), scored.about | {"columns": records})
