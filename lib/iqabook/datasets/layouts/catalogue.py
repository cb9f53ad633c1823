"""The datasets by name."""

import math
import warnings
from collections.abc import Callable, Collection
from pathlib import Path

import pandas as pd

from iqabook.datasets.layouts import authentic, confusion, distorted
from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.datasets.manifest import OPTIONAL_PATH_COLUMNS, PATH_COLUMNS
from iqabook.datasets.parameters import Subset
from iqabook.runtime.errors import InputError, listing

Layout = Callable[[DatasetFolder], pd.DataFrame]

WITH_REFERENCES: dict[str, Layout] = {
    "live": distorted.live,
    "csiq": distorted.csiq,
    "tid2013": distorted.tid2013,
    "kadid10k": distorted.kadid10k,
    "cid22": distorted.cid22,
    "cfiqa": confusion.cfiqa,
    "ariqa": confusion.ariqa,
}
LAYOUTS: dict[str, Layout] = WITH_REFERENCES | {
    "koniq10k": authentic.koniq10k,
    "clive": authentic.clive,
    "flive": authentic.flive,
    "spaq": authentic.spaq,
    "biq2021": authentic.biq2021,
}
# How many of the listed pictures the official release lacks.
KNOWN_GAPS = {"biq2021": 1}
# The rated pictures of those for which the papers print figures.
SIZES = {"live": 779, "csiq": 866, "tid2013": 3000, "kadid10k": 10125}
SIZES |= {"koniq10k": 10073, "clive": 1162, "flive": 39810, "spaq": 11125}


def dataset_name(text: str) -> str | None:
    """The key in `LAYOUTS` of a name as people write it, such as KADID-10k."""
    name = text.lower().replace("-", "").replace("_", "")
    return name if name in LAYOUTS else None


def load_dataset(name: str, *roots: Path, subset: Subset | None = None) -> pd.DataFrame:
    """The pairs of a dataset that lies unpacked below some folders, with absolute paths.

    Only the pictures of the `subset` have to be there.

    Raises:
        InputError: naming all the pictures that are missing.
    """
    key = dataset_name(name)
    if key is None:
        raise InputError(f"no dataset named {name!r}; there are {', '.join(LAYOUTS)}")
    if not roots[0].is_dir():
        raise InputError(f"{roots[0]}: no such folder")
    folder = DatasetFolder(*roots)
    pairs = _chosen(LAYOUTS[key](folder), subset or Subset(), key).reset_index(drop=True)
    columns = [column for column in (*PATH_COLUMNS, *OPTIONAL_PATH_COLUMNS) if column in pairs]
    found = {ending: folder.find(ending) for ending in pd.unique(pairs[columns].to_numpy().ravel())}
    missing = [ending for ending, path in found.items() if path is None]
    if 0 < len(missing) <= KNOWN_GAPS.get(key, 0):
        warnings.warn(
            f"{key} lists {', '.join(missing)}, which is missing and left out", stacklevel=2
        )
        pairs = pairs[~pairs[columns].isin(missing).any(axis=1)].reset_index(drop=True)
    elif missing:
        raise InputError(
            f"{roots[0]}: {len(missing)} of {key}'s {len(found)} pictures are missing:"
            f"{listing(missing, len(missing) if len(missing) < len(found) else 5)}"
        )
    paths = pairs[columns].map(lambda ending: str(found[ending]))
    return paths.join(pairs.drop(columns=columns)).assign(labels="human")


def named(pairs: pd.DataFrame, names: Collection[str]) -> "pd.Series[bool]":
    """The pairs whose distortion, reference or picture has such a name, less any suffix."""
    stems = pairs.filter(["reference", "distorted"]).map(lambda path: Path(path).stem)
    own = stems.join(pairs.filter(["distortion"])).map(str.lower)
    return own.isin({name.lower() for name in names}).any(axis=1)


def is_nearly_whole(name: str, pairs: int) -> bool:
    """Whether so many pairs are nine tenths of a dataset, so that its printed figures compare."""
    return pairs >= 0.9 * SIZES.get(dataset_name(name) or "", math.inf)


def _chosen(pairs: pd.DataFrame, subset: Subset, name: str) -> pd.DataFrame:
    if subset.distortions:
        kinds = list(dict.fromkeys(pairs.get("distortion", ())))
        if unknown := [kind for kind in subset.distortions if kind not in kinds]:
            known = ", ".join(kinds) or "no named distortions"
            raise InputError(f"{name} has no distortion {', '.join(unknown)}; it has {known}")
        pairs = pairs[pairs["distortion"].isin(subset.distortions)]
    # Those that the files at hand do not list are no fault: a rebuilt copy lacks them too.
    pairs = pairs[~named(pairs, subset.without)]
    if subset.only:
        endings = tuple(f"/{own.lower()}" for own in subset.only)
        pairs = pairs[("/" + pairs["distorted"].str.lower()).str.endswith(endings)]
    lists = pairs.get("part", pd.Series("", pairs.index))
    return pairs[lists.groupby(lists).cumcount() % subset.every == 0]
