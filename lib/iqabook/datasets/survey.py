"""Checking a dataset's pictures before long work on them."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from iqabook.datasets.manifest import path_columns
from iqabook.errors import InputError, listing
from iqabook.files import sha256
from iqabook.images import read_samples
from iqabook.progress import progress


def survey_pairs(pairs: pd.DataFrame) -> list[tuple[int, int]]:
    """Each pair's height and width.

    Raises:
        InputError: naming every picture that cannot be decoded and every pair of unequal sizes.
    """
    sizes, faults = {}, []
    for path in progress(_pictures(pairs), "checking pictures"):
        try:
            _, height, width = read_samples(path).shape
            sizes[path] = (height, width)
        except InputError as error:
            faults.append(str(error))
    references = pairs.get("reference", pairs["distorted"])
    for reference, distorted in zip(references, pairs["distorted"], strict=True):
        if reference in sizes and distorted in sizes and sizes[reference] != sizes[distorted]:
            faults.append(f"{distorted} is {sizes[distorted]}, but {reference} {sizes[reference]}")
    if faults:
        raise InputError(f"some pairs cannot be used:{listing(faults)}")
    return [sizes[reference] for reference in references]


def pictures_digest(pairs: pd.DataFrame, files: Callable[[str], list[Path]] | None = None) -> str:
    """One SHA-256 over all the pairs' pictures, or over the `files` that each path stands for."""
    paths = [file for path in _pictures(pairs) for file in (files(path) if files else [Path(path)])]
    return hashlib.sha256("".join(map(sha256, paths)).encode()).hexdigest()


def _pictures(pairs: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(path for column in path_columns(pairs) for path in pairs[column]))
