"""One row of claims.csv for each claim."""

import pandas as pd

from iqabook.report.findings import VERBS


def strongest(verdicts: pd.DataFrame, paper: str) -> pd.DataFrame:
    """Of the rows of claims.csv for each of a paper's claims, that with the strongest evidence."""
    own = verdicts[verdicts["paper"] == paper]
    places = own["verdict"].map({verdict: place for place, verdict in enumerate(VERBS)})
    # Without a verdict, a figure on human ratings says more than one on simulated ratings.
    weakness = places.fillna(len(VERBS) + (own["labels"] != "human") + 2 * own["value"].isna())
    return own.loc[weakness.groupby(own["claim"], sort=False).idxmin()]
