"""Sets of pictures as stages hand them on: a manifest and its description in build/sets/NAME.

Every row has an `origin`. Two rows of one origin show one scene just if their `source` is the same,
and an empty origin promises nothing.
"""

from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.datasets.collection import pictures_digest, survey_pairs
from iqabook.datasets.manifest import (
    Manifest,
    source_names,
    write_manifest,
)
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.splits import Published, merge_copied_sources, split_pairs
from iqabook.io.files import sha256, write_json
from iqabook.runtime.errors import InputError

FEWEST_TEST_PAIRS = 3


def users_pairs(manifest: Manifest) -> pd.DataFrame:
    """A manifest's pairs, with the further numbers that a study of superimposed pictures has."""
    pairs = manifest.pairs.assign(labels=manifest.labels)
    for column in pairs.columns.intersection(["weight", "raw_mos", "raw_std"]):
        pairs[column] = manifest.table.numbers(column, lowest=0).to_numpy()
    return pairs.drop(columns=["mixing", "origin"], errors="ignore")


def checked_set(
    pairs: pd.DataFrame, name: str, origin: str = ""
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The pairs with their sizes, and their description. Sources that share a file become one.

    Raises:
        InputError: naming all damaged pictures and unequal pairs.
    """
    pairs = pairs.assign(origin=origin).reset_index(drop=True)
    if "source" not in pairs:
        pairs["source"] = source_names(pairs.get("reference", pairs["distorted"]))
    pairs[["height", "width"]] = survey_pairs(pairs)
    if not origin:
        originals = pairs.get("reference", pairs["distorted"])
        digests = originals.map({path: sha256(path) for path in set(originals)})
        for shared in (digests, pairs["distorted"]):
            pairs["source"] = merge_copied_sources(pairs["source"], shared)
    column = next((column for column in ("mos", "dmos") if column in pairs), None)
    kinds = {*pairs.get("labels", ["human"])}
    labels = None if column is None else "model" if "model" in kinds else "human"
    facts = {"name": name, "labels": labels, "score_column": column}
    return pairs, facts | {"digest": pictures_digest(pairs)}


def write_set(pairs: pd.DataFrame, folder: Path, origin: str) -> None:
    """Check some pairs or pictures, and store them under the folder's name."""
    pairs, description = checked_set(pairs, folder.name, origin)
    write_manifest(pairs, folder / "manifest.csv", within=folder.parents[1])
    write_json(description, folder / "description.json")


def split_set(
    pairs: pd.DataFrame,
    description: dict[str, Any],
    protocol: Protocol,
    seed: int,
    published: Published | None = None,
) -> RatedSet:
    """A rated set with its splits.

    Raises:
        InputError: if it has no ratings, or a test set is too small.
    """
    name, origin = description["name"], pairs["origin"].iloc[0]
    if description["score_column"] is None:
        raise InputError(f"{name}: needs a column mos (higher is better) or dmos (higher is worse)")
    # Scenes that are only numbered, as KADID-10k's and TID2013's are, identify no dataset.
    lists = {
        key: splits
        for key, splits in (published or {}).items()
        if key in (origin, name.lower())
        or not all(own[-1].isdigit() for test in splits.values() for own in test)
    }
    rated = RatedSet(pairs, split_pairs(pairs, protocol, seed, lists), description)
    tests = (pairs["source"].isin(rated.sources(split, "test")).sum() for split in rated.splits)
    if (fewest := min(tests)) < FEWEST_TEST_PAIRS:
        raise InputError(
            f"{name}: a correlation needs {FEWEST_TEST_PAIRS} test pairs, but a split has {fewest}"
        )
    return rated
