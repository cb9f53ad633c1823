"""Checking a dataset's pictures before long work on them."""

import hashlib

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
    for reference, distorted in zip(pairs["reference"], pairs["distorted"], strict=True):
        if reference in sizes and distorted in sizes and sizes[reference] != sizes[distorted]:
            faults.append(f"{distorted} is {sizes[distorted]}, but {reference} {sizes[reference]}")
    if faults:
        raise InputError(f"some pairs cannot be used:{listing(faults)}")
    return [sizes[reference] for reference in pairs["reference"]]


def pictures_digest(pairs: pd.DataFrame) -> str:
    """One SHA-256 over the content of all the pairs' pictures."""
    return hashlib.sha256("".join(map(sha256, _pictures(pairs))).encode()).hexdigest()


def _pictures(pairs: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(path for column in path_columns(pairs) for path in pairs[column]))
