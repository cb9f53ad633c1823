"""Getting the public datasets that data/sources.yaml lists."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.datasets.layouts.catalogue import load_dataset
from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.datasets.parameters import Subset
from iqabook.io.archives import check_archive, is_archive, unpack
from iqabook.io.downloads import cache_folder, fetch
from iqabook.io.files import sha256
from iqabook.io.images import find_images
from iqabook.runtime.errors import DiskFullError, InputError, listing
from iqabook.runtime.parameters import Section


class SourceFile(Section):
    """A file to download. `sha256` is None where nobody has published or taken one.

    `name` is its name in the cache, if the address does not end in one. The `mirrors` hold the same
    data, perhaps packed otherwise, and are tried in turn if it cannot be had.
    """

    address: str
    sha256: str | None = None
    name: str | None = None
    mirrors: tuple["SourceFile", ...] = ()

    @property
    def filename(self) -> str:
        return self.name or self.address.rpartition("/")[2]


class DatasetSource(Section):
    """A dataset's credit, and either its `files` or how to get it `by_hand`.

    `digests` has the `content_digest` of each subset that the committed results rest on. Where
    those rest on a rebuilt copy, `only_close` names its distortions and pictures that differ from
    the originals by more than rounding.
    """

    title: str
    citation: str
    terms: str
    page: str
    files: tuple[SourceFile, ...] = ()
    by_hand: str | None = None
    digests: Mapping[str, str] = {}
    only_close: tuple[str, ...] = ()


class Release(Section):
    """Files under one `address`, by relative path, with their SHA-256."""

    citation: str
    terms: str
    address: str
    files: Mapping[str, str]


def fetch_release(release: Release, local: Path) -> Path:
    """The folder with the checked files: `local` if it exists, and else the cache."""
    if not local.is_dir():
        for name, digest in release.files.items():
            address = f"{release.address}/{name}"
            fetch(f"{local.name}/{name}", digest, address.__str__, address)
        return cache_folder() / local.name
    faults = [
        f"{name}: {'another SHA-256' if (local / name).is_file() else 'missing'}"
        for name, digest in release.files.items()
        if not (local / name).is_file() or sha256(local / name) != digest
    ]
    if faults:
        raise InputError(f"{local} is not the release at {release.address}:{listing(faults)}")
    return local


def find_dataset(name: str, sources: Mapping[str, Any]) -> DatasetSource:
    """The entry of that name in the `datasets` of data/sources.yaml."""
    if name not in sources:
        raise InputError(f"no dataset named {name!r}; there are {', '.join(sources)}")
    return DatasetSource.checked(sources[name])


def fetch_dataset(
    name: str, source: DatasetSource, local: Path, subset: Subset | None = None
) -> pd.DataFrame:
    """The dataset's pairs, from the folder `local` if there is one, and else from a download.

    Archives in `local` are unpacked into the cache, so that nothing is written beside them. If it
    holds only some of the source's files, the others are downloaded.
    """
    cache, load = cache_folder() / "datasets" / name, partial(load_dataset, name, subset=subset)
    roots, wanted = [local] * local.is_dir(), [*source.files]
    if roots:
        archives = sorted(path for path in local.iterdir() if is_archive(path.name))
        with suppress(InputError):
            return load(local)
        roots += [_unpacked(path, cache) for path in archives]
        has_pictures, folder = archives or find_images(local), DatasetFolder(*roots)
        wanted = [own for own in wanted if not folder.find(own.filename)]
        wanted = [own for own in wanted if not (has_pictures and is_archive(own.filename))]
        if not wanted or (not has_pictures and wanted == [*source.files]):
            return load(*roots)
    if not wanted:
        raise InputError(
            f"{source.title} cannot be downloaded by a program. {source.by_hand} Put it, packed or "
            f"unpacked, in {local}. Its page: {source.page}"
        )

    def is_absent(copy: SourceFile) -> bool:
        return not (cache / "files" / copy.filename).exists()

    faults: dict[object, str] = {}
    for copies in product(*(sorted([own, *own.mirrors], key=is_absent) for own in wanted)):
        paths = []
        for copy in () if any(own.address in faults for own in copies) else copies:
            try:
                paths.append(_downloaded(copy, f"datasets/{name}/files"))
            except InputError as error:
                if isinstance(error, DiskFullError) or not is_absent(copy):
                    raise
                faults[copy.address] = str(error)
                break
        if len(paths) == len(copies):
            unpacked = [_unpacked(path, cache) for path in paths if is_archive(path.name)]
            try:
                return load(*roots, cache / "files", *unpacked)
            except InputError as error:  # a sound archive, but not the right one
                faults[len(faults)] = str(error)
    raise InputError("\nOr: ".join(faults.values()))


def _downloaded(file: SourceFile, folder: str) -> Path:
    zipped = is_archive(file.filename) or file.filename.endswith(".xlsx")
    path, check = f"{folder}/{file.filename}", check_archive if zipped else None
    return fetch(path, file.sha256 or "", file.address.__str__, file.address, check)


def _unpacked(archive: Path, cache: Path) -> Path:
    # The size is in the name, so that a replaced archive is unpacked again.
    folder = cache / f"{archive.name}-{archive.stat().st_size}"
    if not folder.is_dir():
        unpack(archive, folder)
    return folder
