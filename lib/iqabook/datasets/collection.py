"""Checking and hashing all the pictures of a set, before long work on them."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from iqabook.datasets.manifest import path_columns
from iqabook.imaging.colour import with_channels
from iqabook.io.files import sha256
from iqabook.io.images import read_samples
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.progress import progress


def survey_pairs(pairs: pd.DataFrame) -> list[tuple[int, int]]:
    """Each pair's height and width.

    Raises:
        InputError: naming every picture that cannot be decoded and every pair of unequal sizes.
    """
    sizes, faults = _sizes(pairs)
    references = pairs.get("reference", pairs["distorted"])
    for reference, distorted in zip(references, pairs["distorted"], strict=True):
        if reference in sizes and distorted in sizes and sizes[reference] != sizes[distorted]:
            faults.append(f"{distorted} is {sizes[distorted]}, but {reference} {sizes[reference]}")
    if faults:
        raise InputError(f"some pairs cannot be used:{listing(faults)}")
    return [sizes[reference] for reference in references]


def check_pictures(pairs: pd.DataFrame) -> None:
    """Refuse pairs with any picture that cannot be decoded, and name them all."""
    if faults := _sizes(pairs)[1]:
        raise InputError(f"some pictures cannot be used:{listing(faults)}")


def _sizes(pairs: pd.DataFrame) -> tuple[dict[str, tuple[int, int]], list[str]]:
    sizes, faults = {}, []
    for path in progress(_pictures(pairs), "checking pictures"):
        try:
            _, height, width = read_samples(path).shape
            sizes[path] = (height, width)
        except InputError as error:
            faults.append(str(error))
    return sizes, faults


def pictures_digest(pairs: pd.DataFrame, files: Callable[[str], list[Path]] | None = None) -> str:
    """One SHA-256 over all the pairs' pictures, or over the `files` that each path stands for."""
    paths = [file for path in _pictures(pairs) for file in (files(path) if files else [Path(path)])]
    return hashlib.sha256("".join(map(sha256, paths)).encode()).hexdigest()


def content_digest(pairs: pd.DataFrame) -> str:
    """One SHA-256 over the decoded pixels and the ratings, to three decimals, of all pairs.

    File formats, names and the order of the rows do not matter, so it holds for any mirror.
    """
    pixels = {}
    for path in progress(_pictures(pairs), "hashing pictures"):
        samples = with_channels(read_samples(path), 3).contiguous().numpy()
        pixels[path] = hashlib.sha256(str(samples.shape).encode() + samples.tobytes()).hexdigest()
    rows = pairs["mos" if "mos" in pairs else "dmos"].map("{:.3f}".format)
    for column in path_columns(pairs):
        rows += pairs[column].map(pixels)
    return hashlib.sha256("".join(sorted(rows)).encode()).hexdigest()


def _pictures(pairs: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(path for column in path_columns(pairs) for path in pairs[column]))
