"""Getting the public datasets that data/sources.yaml lists."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.datasets.layouts.catalogue import load_dataset
from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.datasets.parameters import Subset
from iqabook.io.archives import is_archive, unpack
from iqabook.io.downloads import WebFile, cache_folder
from iqabook.io.files import sha256
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.parameters import Section


class SourceFile(Section):
    """A file to download. `sha256` is None where nobody has published or taken one.

    `name` is its name in the cache, if the address does not end in one.
    """

    address: str
    sha256: str | None = None
    name: str | None = None

    @property
    def filename(self) -> str:
        return self.name or self.address.rpartition("/")[2]


class DatasetSource(Section):
    """A dataset's credit, its `files`, and how to get `by_hand` what those lack.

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
            WebFile(f"{release.address}/{name}", digest, f"{local.name}/{name}").fetch()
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
        from iqabook.io.images import find_images  # only here, since it imports torch

        roots += [_unpacked(path, cache) for path in archives]
        has_pictures, folder = archives or find_images(local), DatasetFolder(*roots)
        wanted = [own for own in wanted if not folder.find(own.filename)]
        wanted = [own for own in wanted if not (has_pictures and is_archive(own.filename))]
        if not wanted or not (has_pictures or source.by_hand or wanted != [*source.files]):
            return load(*roots)
    if not wanted:
        raise InputError(
            f"{source.title} cannot be downloaded by a program. {source.by_hand} Put it, packed or "
            f"unpacked, in {local}. Its page: {source.page}"
        )
    paths = [
        WebFile(own.address, own.sha256 or "", f"datasets/{name}/files/{own.filename}").fetch()
        for own in wanted
    ]
    unpacked = [_unpacked(path, cache) for path in paths if is_archive(path.name)]
    try:
        return load(*roots, cache / "files", *unpacked)
    except InputError as error:
        advice = f"\n{source.by_hand} Put what is missing in {local}. Its page: {source.page}"
        raise InputError(f"{error}{advice if source.by_hand else ''}") from None


def _unpacked(archive: Path, cache: Path) -> Path:
    # The size is in the name, so that a replaced archive is unpacked again.
    folder = cache / f"{archive.name}-{archive.stat().st_size}"
    if not folder.is_dir():
        unpack(archive, folder)
    return folder
