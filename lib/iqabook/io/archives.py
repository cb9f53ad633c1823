"""Unpacking zip and tar archives into one folder, whole or not at all.

pooch's processors would leave a half-filled folder, and on Python 3.11 let a tar write outside it.
"""

import gzip
import lzma
import stat
import tarfile
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

from iqabook.io.files import needing_room
from iqabook.runtime.errors import InputError

# Pictures barely compress, so beyond a small allowance a high ratio marks a bomb.
MAX_RATIO, ALLOWANCE = 100, 100 * 10**6
SUFFIXES = (".zip", ".rar", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")
DAMAGE = (zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, lzma.LZMAError)


def is_archive(name: str) -> bool:
    """Whether the file's name ends like an archive's."""
    return name.lower().endswith(SUFFIXES)


def starts_as_archive(path: Path) -> bool:
    """Whether the content is a zip's or a tar's, and not, say, a server's page of excuses."""
    if _is_zip(path):
        return True
    if not tarfile.is_tarfile(path):
        return False
    with tarfile.open(path) as archive:  # a file of zeros would pass for an empty one
        return archive.next() is not None


def unpack(archive: Path, folder: Path) -> None:
    """Unpack into `folder`, which must not exist yet, and appears only once it is complete.

    Raises:
        InputError: if it is damaged, swells too much, or holds a link or a path that leads out.
    """
    folder.parent.mkdir(parents=True, exist_ok=True)
    by_hand = "unpack it yourself, with 7-Zip for example, into the dataset's folder"
    with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as scratch:
        try:
            with needing_room(folder):
                (_unzip if _is_zip(archive) else _untar)(archive, Path(scratch, "all"))
        except (*DAMAGE, EOFError) as error:
            raise InputError(
                f"{archive}: damaged, or not a zip or tar file. Replace it, or {by_hand}"
            ) from error
        except (OSError, RuntimeError) as error:  # such as a password, or a rare compression
            raise InputError(f"{archive}: cannot be unpacked: {error}; {by_hand}") from error
        Path(scratch, "all").rename(folder)


def _is_zip(path: Path) -> bool:
    with open(path, "rb") as stream:
        return stream.read(4) == b"PK\x03\x04"


def _check(archive: Path, sizes: dict[str, int], links: list[str]) -> None:
    if not sizes:
        raise InputError(f"{archive}: holds no files")
    if links:
        raise InputError(f"{archive}: {links[0]!r} is a link or a device, and not a file")
    for path in map(PurePosixPath, sizes):
        if path.is_absolute() or ".." in path.parts or ":" in "".join(path.parts[:1]):
            raise InputError(f"{archive}: {str(path)!r} would land outside its folder")
    if sum(sizes.values()) > (limit := ALLOWANCE + MAX_RATIO * archive.stat().st_size):
        raise InputError(f"{archive}: unpacks to more than its limit of {limit:,} bytes")


def _unzip(archive: Path, folder: Path) -> None:
    with zipfile.ZipFile(archive) as packed:
        entries = packed.infolist()
        for entry in entries:  # as some programs on Windows write them
            entry.filename = entry.filename.replace("\\", "/")
        links = [own.filename for own in entries if stat.S_ISLNK(own.external_attr >> 16)]
        _check(archive, {own.filename: own.file_size for own in entries}, links)
        packed.extractall(folder, entries)


def _untar(archive: Path, folder: Path) -> None:
    with tarfile.open(archive) as packed:
        entries = packed.getmembers()
        # tarfile stops at a bad header as at the end, and so never reaches the checksum of a .tgz.
        stream: Any = packed.fileobj
        ended = stream.tell() >= packed.offset + tarfile.BLOCKSIZE
        if not ended or any(own.strip(b"\0") for own in iter(lambda: stream.read(1 << 20), b"")):
            raise tarfile.ReadError("it breaks off, or goes on after its last readable file")
        for entry in entries:
            entry.name = entry.name.replace("\\", "/")
        links = [own.name for own in entries if not (own.isfile() or own.isdir())]
        _check(archive, {own.name: own.size for own in entries}, links)
        # It drops the owners and the special permissions. Python has it from 3.11.4 on.
        packed.extraction_filter = getattr(tarfile, "data_filter", None)
        packed.extractall(folder, entries)
