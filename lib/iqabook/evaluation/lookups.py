"""Controls that see no picture: the mean rating of a distortion in the other folds' scenes."""

import pandas as pd

from iqabook.evaluation.score_tables import ScoredSet

LOOKUPS = {"lookup": ["distortion", "level"], "lookup_type": ["distortion"]}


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
    record = {"model": "lookup", "budget": None, "ranked": True, "higher_is_better": True}
    record |= {"split": scored.about["folds"], "splits": sorted(folds.unique())}  # type: ignore[dict-item]
    records = scored.columns | dict.fromkeys(columns, record)
    return ScoredSet(rows.join(pd.DataFrame(columns)), scored.about | {"columns": records})
