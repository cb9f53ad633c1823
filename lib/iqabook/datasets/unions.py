"""Several rated sets as one, for a model to learn from."""

import hashlib
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.datasets.layouts.catalogue import named
from iqabook.datasets.manifest import read_pairs
from iqabook.datasets.sets import describe_set
from iqabook.ratings.opinion import FivePointScale
from iqabook.runtime.errors import InputError

KEPT = ["distorted", "source", "origin", "height", "width"]


def united(
    folders: Sequence[Path], need_a_reference: Collection[str]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The stored sets' pairs, each set on its own scale of 1 to 5, and their description.

    An official test list never joins. A picture without a reference stands for its own scene, and
    is marked `alone`.
    """
    parts, descriptions = [], [*map(describe_set, folders)]
    for folder, about in zip(folders, descriptions, strict=True):
        if not (column := about["score_column"]):
            raise InputError(f"{about['name']} has no ratings, and cannot join a union")
        pairs = read_pairs(folder)
        pairs = pairs[pairs["part"] != "test"] if "part" in pairs else pairs
        own = {"reference": pairs.get("reference", pairs["distorted"]), "labels": about["labels"]}
        own["mos"] = FivePointScale.fitted(pairs[column], column)(pairs[column])
        own |= {
            "alone": "reference" not in pairs,
            "needs_reference": named(pairs, need_a_reference),
        }
        parts.append(pairs[KEPT].assign(**own))
    names, labels, digests = (
        [own[k] for own in descriptions] for k in ("name", "labels", "digest")
    )
    return pd.concat(parts, ignore_index=True), {
        "name": ", ".join(names),
        "labels": "model" if "model" in labels else "human",
        "score_column": "mos",
        "digest": hashlib.sha256("".join(digests).encode()).hexdigest(),
    }
