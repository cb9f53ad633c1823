"""Getting the public datasets that data/sources.yaml lists."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.datasets.layouts.catalogue import load_dataset
from iqabook.io.archives import check_archive, is_archive, unpack
from iqabook.io.downloads import cache_folder, fetch
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Section


class SourceFile(Section):
    """A file to download. `sha256` is None where nobody has published or taken one."""

    address: str
    sha256: str | None = None


class DatasetSource(Section):
    """A dataset's credit, and either its `files` or how to get it `by_hand`."""

    title: str
    citation: str
    terms: str
    page: str
    files: tuple[SourceFile, ...] = ()
    by_hand: str | None = None


def find_dataset(name: str, sources: Mapping[str, Any]) -> DatasetSource:
    """The entry of that name in the `datasets` of data/sources.yaml."""
    if name not in sources:
        raise InputError(f"no dataset named {name!r}; there are {', '.join(sources)}")
    return DatasetSource.checked(sources[name])


def fetch_dataset(name: str, source: DatasetSource, local: Path) -> pd.DataFrame:
    """The dataset's pairs, from the folder `local` if there is one, and else from a download.

    Archives in `local` are unpacked into the cache, so that nothing is written beside them.
    """
    cache = cache_folder() / "datasets" / name
    if local.is_dir():
        archives = sorted(path for path in local.iterdir() if is_archive(path.name))
        try:
            return load_dataset(name, local)
        except InputError:
            if not archives:
                raise
        return load_dataset(name, local, *(_unpacked(path, cache) for path in archives))
    if not source.files:
        raise InputError(
            f"{source.title} cannot be downloaded by a program. {source.by_hand} Put it, packed or "
            f"unpacked, in {local}. Its page: {source.page}"
        )
    roots = [cache / "files"]
    for file in source.files:
        path = _downloaded(file, f"datasets/{name}/files")
        roots += [_unpacked(path, cache)] if is_archive(path.name) else []
    return load_dataset(name, *roots)


def _downloaded(file: SourceFile, folder: str) -> Path:
    filename = file.address.rpartition("/")[2]
    zipped = is_archive(filename) or filename.endswith(".xlsx")
    path, check = f"{folder}/{filename}", check_archive if zipped else None
    return fetch(path, file.sha256 or "", lambda: file.address, file.address, check)


def _unpacked(archive: Path, cache: Path) -> Path:
    # The size is in the name, so that a replaced archive is unpacked again.
    folder = cache / f"{archive.name}-{archive.stat().st_size}"
    if not folder.is_dir():
        unpack(archive, folder)
    return folder
