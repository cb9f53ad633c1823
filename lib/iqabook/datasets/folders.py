"""Pairs from files and folders, for pictures that have no manifest."""

import os
import warnings
from collections import defaultdict
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase as fnmatch
from itertools import count
from pathlib import Path

import pandas as pd

from iqabook.io.files import PathLike, visible_files
from iqabook.io.images import find_images
from iqabook.runtime.errors import InputError, listing

Finder = Callable[[Path], list[Path]]
# What a codec writes that no library here decodes, and that lies beside its decoded picture.
BITSTREAM_SUFFIXES = ".bin .bit .bits .str .bpg .264 .h264 .265 .hevc .266 .vvc .ivf .obu".split()


def single_pictures(path: Path) -> pd.DataFrame:
    """The column `distorted`, for a picture or for all those in a folder."""
    return pair_up(path, path).drop(columns="reference")


def method_names(given: Sequence[PathLike]) -> list[tuple[str, Path]]:
    """Each folder or file with its name: that in `NAME=PATH`, or the end that tells it apart."""
    named, paths = [], []
    for text in map(str, given):
        name, _, path = ("", "", text) if os.path.exists(text) else text.partition("=")
        named.append(name if path else "")
        paths.append(Path(os.path.expanduser(path or text)))
    whole = [Path(os.path.abspath(path)).parts for path in paths]
    if len({*whole}) < len(whole):
        raise InputError(f"a folder or file is given twice: {', '.join(map(str, paths))}")
    depth = next(n for n in count(1) if len({own[-n:] for own in whole}) == len(whole))
    ends = ["/".join(own[-depth:]) for own in whole]
    names = [name or end for name, end in zip(named, ends, strict=True)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two folders are both named {repeated[0]}; give each a name of its own")
    return [*zip(names, paths, strict=True)]


def pair_up(
    reference: Path,
    distorted: Path,
    find: Finder = find_images,
    unpaired: list[str] | None = None,
    suffix: str = "",
) -> pd.DataFrame:
    """Columns `reference` and `distorted`, with a row for each distorted picture.

    A reference file is compared with everything. In a folder of references, a picture's partner
    has the same relative path, or else the longest end of it, whatever the format. A `suffix`, such
    as `x4` or `_q*`, is first taken off the picture's name. A picture without a partner is an
    error, unless there is a list of `unpaired` ones to add it to. Files that are left out, and
    references without a partner, are named in a warning.
    """
    if absent := [str(path) for path in (reference, distorted) if not path.exists()]:
        raise InputError(f"no such file or folder: {', '.join(absent)}")
    pictures = find(distorted) if distorted.is_dir() else [distorted]
    _warn_of_others(distorted, pictures, find)
    if not pictures:
        raise InputError(f"{distorted} holds no pictures")
    if reference.is_dir():
        root = distorted if distorted.is_dir() else distorted.parent
        references = pictures if reference == distorted else find(reference)
        partners, faults = _partners(reference, references, root, pictures, suffix)
        if faults and (unpaired is None or not partners):
            raise InputError(
                f"these pictures need one reference each in {reference}:{listing(faults)}\n"
                "If their names go on after the references', give --suffix, such as x4 or '_q*'"
            )
        if unpaired is not None:
            unpaired += [f"needs one reference: {fault}" for fault in faults]
        if distorted.is_dir() and reference != distorted:
            _warn_of_others(reference, references, find)
            lonely = sorted({*references} - {*partners.values()})
            _warn(f"references have no partner in {distorted}", lonely)
    else:
        partners = dict.fromkeys(pictures, reference)
    return pd.DataFrame({"reference": map(str, partners.values()), "distorted": map(str, partners)})


def _warn_of_others(folder: Path, taken: list[Path], find: Finder) -> None:
    # A hologram may be several files, of which only one is listed.
    if folder.is_dir() and find is find_images:
        links = [path for path in folder.rglob("*") if path.is_symlink() and not path.is_file()]
        streams = {own.with_suffix(suffix) for own in taken for suffix in BITSTREAM_SUFFIXES}
        others = sorted({*visible_files(folder), *links} - {*taken} - streams)
        _warn("files are left out, since their names are not those of pictures", others)


def _warn(what: str, paths: list[Path]) -> None:
    if paths:
        names = listing([*map(str, paths)], len(paths))
        warnings.warn(f"{len(paths)} of the {what}:{names}", stacklevel=3)


def _partners(
    folder: Path, references: list[Path], root: Path, pictures: list[Path], suffix: str
) -> tuple[dict[Path, Path], list[str]]:
    """The reference of each picture under `root` that has just one, and a line for each other."""
    by_stem = defaultdict(list)
    for path in references:
        by_stem[path.relative_to(folder).with_suffix("").parts].append(path)
    partners, faults = {}, []
    for picture in pictures:
        name = picture.relative_to(root)
        *folders, stem = name.with_suffix("").parts
        cuts = (n for n in range(len(stem), 0, -1) if n == len(stem) or fnmatch(stem[n:], suffix))
        keys = ((*folders[n:], stem[:cut]) for cut in cuts for n in range(len(folders) + 1))
        found = next((by_stem[key] for key in keys if key in by_stem), [])
        found = [path for path in found if path.name == name.name] or found
        if len(found) == 1:
            partners[picture] = found[0]
        else:
            faults.append(f"{name}: {' or '.join(path.name for path in found) or 'none'}")
    return partners, faults
