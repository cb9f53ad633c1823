"""Checking and hashing all the pictures of a set, before long work on them."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from iqabook.datasets.manifest import path_columns
from iqabook.imaging.colour import with_channels
from iqabook.io.files import sha256
from iqabook.io.images import read_picture, read_samples
from iqabook.io.pictures import Picture, alphas_differ, check_depth, needs_converting
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.progress import progress


def survey_pairs(pairs: pd.DataFrame) -> list[tuple[int, int]]:
    """Each pair's height and width, for work that takes the samples as they are stored.

    Raises:
        InputError: naming every picture that cannot be decoded, and every pair that differs in
            size, in its colour profiles or in what is transparent.
    """
    found, faults = {}, []
    for path in progress(_pictures(pairs), "checking pictures"):
        try:
            own = read_picture(path)  # of which only the shape is kept
            found[path] = replace(own, samples=own.samples.to("meta"), colours=None)
        except InputError as error:
            faults.append(str(error))
    references = pairs.get("reference", pairs["distorted"])
    for x, y in zip(map(found.get, references), map(found.get, pairs["distorted"]), strict=True):
        if x is None or y is None:
            continue
        if _size(x) != _size(y):
            faults.append(f"{y.name} is {_size(y)}, but {x.name} {_size(x)}")
        elif needs_converting(x, y):
            faults.append(f"{y.name} has another colour profile than {x.name}; convert it first")
        elif alphas_differ(x, y):
            faults.append(f"{y.name} has another alpha than {x.name}; lay both on a ground first")
        elif y.alpha is not None and "background" in pairs:
            faults.append(f"{y.name} has transparent parts; lay it and {x.name} on the background")
    if faults:
        raise InputError(f"some pairs cannot be used:{listing(faults)}")
    check_depth((own.name, own.top) for own in found.values())
    return [_size(found[reference]) for reference in references]


def _size(picture: Picture) -> tuple[int, int]:
    return picture.samples.shape[1], picture.samples.shape[2]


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
