"""Unpacking zip, tar and rar archives into one folder, whole or not at all."""

import gzip
import lzma
import shutil
import stat
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from iqabook.runtime.errors import InputError, UnsupportedError
from iqabook.runtime.progress import progress

MAX_BYTES = 200 * 10**9
MAX_MEMBERS = 500_000
# Pictures barely compress, so beyond a small allowance a high ratio marks a bomb.
MAX_RATIO, ALLOWANCE = 100, 100 * 10**6
SUFFIXES = (".zip", ".rar", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")


class Member(NamedTuple):
    """An entry other than a folder. `blocks` works only until the next entry is asked for."""

    name: str
    size: int
    is_plain_file: bool
    blocks: Callable[[], Iterable[bytes]]


class _RarError(Exception):
    """Stands for libarchive's error, whose module is imported only for a rar file."""


def is_archive(name: str) -> bool:
    """Whether the file's name ends like an archive's."""
    return name.lower().endswith(SUFFIXES)


def check_archive(archive: Path) -> tuple[int, int]:
    """The number of files and their bytes, from the headers alone.

    Raises:
        InputError: if it is damaged, exceeds a limit, or holds a link or a path that leads out.
    """
    limit = min(MAX_BYTES, ALLOWANCE + MAX_RATIO * archive.stat().st_size)
    count = size = 0
    with _blaming(archive):
        for member in _members(archive):
            count, size = count + 1, size + member.size
            _relative_path(archive, member)
            if size > limit:
                raise InputError(f"{archive}: unpacks to more than its limit of {limit:,} bytes")
            if count > MAX_MEMBERS:
                raise InputError(f"{archive}: holds more than the limit of {MAX_MEMBERS:,} files")
    if count == 0:
        raise InputError(f"{archive}: holds no files")
    return count, size


def unpack(archive: Path, folder: Path) -> None:
    """Unpack into `folder`, which must not exist yet, and appears only once it is complete."""
    count, size = check_archive(archive)
    folder.parent.mkdir(parents=True, exist_ok=True)
    if size > (free := shutil.disk_usage(folder.parent).free):
        raise InputError(f"{archive}: needs {size:,} bytes, but {folder.parent} has {free:,} free")
    with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as scratch, _blaming(archive):
        for member in progress(_members(archive), f"unpacking {archive.name}", count):
            path = Path(scratch, "all", _relative_path(archive, member))
            path.parent.mkdir(parents=True, exist_ok=True)
            with open(path, "wb") as file:
                for block in member.blocks():
                    if file.tell() + len(block) > member.size:
                        raise InputError(f"{archive}: {member.name} is larger than it says")
                    file.write(block)
        Path(scratch, "all").rename(folder)


def _relative_path(archive: Path, member: Member) -> PurePosixPath:
    path = PurePosixPath(member.name.replace("\\", "/"))
    if not path.parts or path.is_absolute() or ".." in path.parts or ":" in path.parts[0]:
        raise InputError(f"{archive}: {member.name!r} would land outside its folder")
    if not member.is_plain_file:
        raise InputError(f"{archive}: {member.name!r} is a link or a device, and not a file")
    return path


@contextmanager
def _blaming(archive: Path) -> Iterator[None]:
    decoding = (zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, lzma.LZMAError)
    try:
        yield
    except _RarError as error:
        cause = "is damaged, or this system's libarchive cannot unpack it"
        raise _unsupported(archive, f"{cause} ({error})") from error
    except NotImplementedError as error:
        raise _unsupported(archive, f"cannot be unpacked here ({error})") from error
    except (*decoding, EOFError) as error:
        raise InputError(f"{archive}: damaged, or not a zip, tar or rar file: {error}") from error
    except OSError as error:
        raise InputError(f"{archive}: cannot be unpacked: {error}") from error


def _unsupported(archive: Path, cause: str) -> UnsupportedError:
    return UnsupportedError(
        f"{archive}: {cause}. The file is kept: unpack it yourself, with unrar or 7-Zip for "
        "example, into the dataset's folder under data/local"
    )


def _members(archive: Path) -> Iterator[Member]:
    with open(archive, "rb") as stream:
        start = stream.read(4)
    return {b"Rar!": _rar, b"PK\x03\x04": _zip}.get(start, _tar)(archive)


def _blocks(opener: Callable[[], IO[bytes] | None]) -> Iterator[bytes]:
    if stream := opener():
        with stream:
            yield from iter(partial(stream.read, 1 << 20), b"")


def _zip(archive: Path) -> Iterator[Member]:
    with zipfile.ZipFile(archive) as entries:
        for entry in entries.infolist():
            if entry.flag_bits & 1:
                raise _unsupported(archive, "needs a password")
            if not entry.is_dir():
                blocks = partial(_blocks, partial(entries.open, entry))
                plain = not stat.S_ISLNK(entry.external_attr >> 16)
                yield Member(entry.filename, entry.file_size, plain, blocks)


def _tar(archive: Path) -> Iterator[Member]:
    with tarfile.open(archive) as entries:
        for entry in entries:
            if not entry.isdir():
                blocks = partial(_blocks, partial(entries.extractfile, entry))
                yield Member(entry.name, entry.size, entry.isfile(), blocks)
        # tarfile stops at a bad header as at the end, and so never reaches the checksum of a .tgz.
        stream: Any = entries.fileobj
        ended = stream.tell() >= entries.offset + tarfile.BLOCKSIZE
        if not ended or any(own.strip(b"\0") for own in iter(partial(stream.read, 1 << 20), b"")):
            raise tarfile.ReadError("it breaks off, or goes on after its last readable file")


def _rar(archive: Path) -> Iterator[Member]:
    try:
        import libarchive
    except (ImportError, OSError, AttributeError, TypeError) as error:  # ctypes raises any of them
        raise _unsupported(archive, "rar needs the system's libarchive to be installed") from error
    try:
        with libarchive.file_reader(str(archive)) as entries:
            for entry in entries:
                if not entry.isdir:
                    plain = entry.isreg and not entry.islnk
                    yield Member(entry.pathname, entry.size, plain, partial(_rar_blocks, entry))
    except libarchive.ArchiveError as error:
        raise _RarError(error.msg) from error


def _rar_blocks(entry: Any) -> Iterator[bytes]:
    from libarchive import ArchiveError

    try:
        yield from entry.get_blocks(1 << 20)
    except ArchiveError as error:
        raise _RarError(error.msg) from error
