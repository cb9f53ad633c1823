"""Measured tables beside a paper's printed ones."""

from collections.abc import Mapping

import pandas as pd

FIGURES = ("srcc", "krcc", "plcc", "rmse")
KEYS = ["table", "setting", "metric"]


def beside_printed(
    found: Mapping[tuple[str, str], pd.DataFrame], printed: pd.DataFrame
) -> pd.DataFrame:
    """Tables by metric, keyed by table and setting, with `published_…` columns of their own."""
    table = pd.concat(found, names=KEYS).join(printed.set_index(KEYS).add_prefix("published_"))
    columns = [f"{prefix}{figure}" for figure in FIGURES for prefix in ("", "published_")]
    return table[[*columns[:2], "srcc_low", "srcc_high", *columns[2:]]]
