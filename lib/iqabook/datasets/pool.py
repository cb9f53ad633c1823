"""The model-labelled pool, as the stages that learn from it read it."""

from pathlib import Path

import pandas as pd

from iqabook.datasets.manifest import read_manifest


def no_pairs() -> pd.DataFrame:
    """A table of pairs without a row."""
    return pd.DataFrame(columns=["reference", "distorted", "source", "mos"])


def read_pool(folder: Path, *, wanted: bool = True) -> pd.DataFrame:
    """The labelled pairs, with `mos` from 1 to 5; none if they are not `wanted`."""
    return read_manifest(folder / "manifest.csv").pairs if wanted else no_pairs()


def visible_alone(pairs: pd.DataFrame) -> pd.DataFrame:
    """Without the pairs marked `needs_reference`, whose damage no picture alone gives away.

    If every pair is marked, all are kept.
    """
    marked = pairs.get("needs_reference", pd.Series(False, pairs.index)).astype(str) == "True"
    return pairs if marked.all() else pairs[~marked]
