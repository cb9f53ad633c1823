"""Pairs from files and folders, for pictures that have no manifest."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from iqabook.io.images import find_images
from iqabook.runtime.errors import InputError, listing

Finder = Callable[[Path], list[Path]]


def single_pictures(path: Path) -> pd.DataFrame:
    """The column `distorted`, for a picture or for all those in a folder."""
    return pair_up(path, path).drop(columns="reference")


def pair_up(reference: Path, distorted: Path, find: Finder = find_images) -> pd.DataFrame:
    """Columns `reference` and `distorted`, with a row for each distorted picture.

    A reference file is compared with everything. In a folder of references, a picture's partner
    has the same relative path, suffix aside; for a single distorted file, the same name.
    """
    if absent := [str(path) for path in (reference, distorted) if not path.exists()]:
        raise InputError(f"no such file or folder: {', '.join(absent)}")
    pictures = find(distorted) if distorted.is_dir() else [distorted]
    if not pictures:
        raise InputError(f"{distorted} holds no pictures")
    if reference.is_dir():
        root = distorted if distorted.is_dir() else distorted.parent
        partners = _partners(reference, [picture.relative_to(root) for picture in pictures], find)
    else:
        partners = [reference] * len(pictures)
    return pd.DataFrame({"reference": map(str, partners), "distorted": map(str, pictures)})


def _partners(folder: Path, names: list[Path], find: Finder) -> list[Path]:
    by_stem = defaultdict(list)
    for path in find(folder):
        by_stem[path.relative_to(folder).with_suffix("")].append(path)
    partners, faults = [], []
    for name in names:
        found = by_stem[name.with_suffix("")]
        found = [path for path in found if path.name == name.name] or found
        if len(found) != 1:
            faults.append(f"{name}: {' or '.join(path.name for path in found) or 'none'}")
        partners += found
    if faults:
        raise InputError(f"these pictures need one reference each in {folder}:{listing(faults)}")
    return partners
