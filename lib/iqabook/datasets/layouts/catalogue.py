"""The datasets by name."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from iqabook.datasets.layouts import authentic, distorted
from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.datasets.manifest import OPTIONAL_PATH_COLUMNS, PATH_COLUMNS
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.paper import from_papers, joined

Layout = Callable[[DatasetFolder], pd.DataFrame]

WITH_REFERENCES: dict[str, Layout] = {
    "live": distorted.live,
    "csiq": distorted.csiq,
    "tid2013": distorted.tid2013,
    "kadid10k": distorted.kadid10k,
} | joined(from_papers("layouts"))
LAYOUTS: dict[str, Layout] = WITH_REFERENCES | {
    "koniq10k": authentic.koniq10k,
    "clive": authentic.clive,
    "flive": authentic.flive,
    "spaq": authentic.spaq,
}


def dataset_name(text: str) -> str | None:
    """The key in `LAYOUTS` of a name as people write it, such as KADID-10k."""
    name = text.lower().replace("-", "").replace("_", "")
    return name if name in LAYOUTS else None


def load_dataset(name: str, *roots: Path) -> pd.DataFrame:
    """The pairs of a dataset that lies unpacked below some folders, with absolute paths.

    Raises:
        InputError: naming all the pictures that are missing.
    """
    key = dataset_name(name)
    if key is None:
        raise InputError(f"no dataset named {name!r}; there are {', '.join(LAYOUTS)}")
    if not roots[0].is_dir():
        raise InputError(f"{roots[0]}: no such folder")
    folder = DatasetFolder(*roots)
    pairs = LAYOUTS[key](folder).reset_index(drop=True)
    columns = [column for column in (*PATH_COLUMNS, *OPTIONAL_PATH_COLUMNS) if column in pairs]
    found = {ending: folder.find(ending) for ending in pd.unique(pairs[columns].to_numpy().ravel())}
    if missing := [ending for ending, path in found.items() if path is None]:
        raise InputError(
            f"{roots[0]}: {len(missing)} of {key}'s {len(found)} pictures are missing:"
            f"{listing(missing, len(missing) if len(missing) < len(found) else 5)}"
        )
    paths = pairs[columns].map(lambda ending: str(found[ending]))
    return paths.join(pairs.drop(columns=columns)).assign(labels="human")
