"""Putting baselines on the scale of opinion, where their trend lines can be compared."""

import numpy as np
import pandas as pd

from iqabook.evaluation.score_tables import ScoredSet


def on_the_scale_of_mos(scored: ScoredSet) -> ScoredSet:
    """For each of ConIQA's splits, each baseline's range outside it stretched onto that of MOS."""
    made, columns, records = scored.columns["coniqa"], {}, {}
    for split, test in scored.tested(["coniqa"]).groupby("split"):
        others = scored.rows.index.difference(test.index)
        mos = scored.opinion[others] if len(others) else scored.opinion
        for name in scored.baselines:
            rising = scored.rising(name)
            known = rising[mos.index].replace([np.inf, -np.inf], np.nan)
            share = (rising - known.min()) / (known.max() - known.min() or 1)
            columns[f"{name}@{split}"] = mos.min() + share * np.ptp(mos)
            records[name] = {"higher_is_better": True}
    rows = scored.rows.drop(columns=scored.baselines).join(pd.DataFrame(columns))
    return ScoredSet(rows, scored.about | {"columns": {"coniqa": made} | records})
