"""Hashing files, and writing them whole or not at all."""

import errno
import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from iqabook.runtime.errors import DiskFullError, InputError

PathLike = str | os.PathLike[str]

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

# Each thread has its own, so that a job records no other job's files.
_recorders: ContextVar[tuple[list[Path], ...]] = ContextVar("recorders", default=())


def sha256(path: PathLike) -> str:
    """The file's SHA-256 in hexadecimal."""
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def visible_files(folder: PathLike) -> list[Path]:
    """The files at any depth, sorted. Hidden ones, such as JupyterLab's copies, are left out."""
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(p for p in paths if "/." not in f"/{p.relative_to(folder).as_posix()}")


@contextmanager
def needing_room(path: PathLike) -> Iterator[None]:
    """Turn a full disk, or an exceeded quota, into an error that names what was being written."""
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        raise DiskFullError(
            f"{path}: no room to write it ({error.strerror}). Free some space, and run again"
        ) from error


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block ends without an error."""
    final = Path(path)
    with needing_room(final):
        if final.exists() and not final.is_file():  # a pipe or /dev/stdout must not be replaced
            yield final
            return
        final = final.resolve()
        final.parent.mkdir(parents=True, exist_ok=True)
        scratch = final.with_name(f".{uuid.uuid4().hex[:8]}.{final.name}")
        try:
            yield scratch
            scratch.replace(final)
        finally:
            scratch.unlink(missing_ok=True)
    for written in _recorders.get():
        written.append(final)


@contextmanager
def recording() -> Iterator[list[Path]]:
    """Yield a list that gains every file that `atomic` finishes during the block."""
    written: list[Path] = []
    token = _recorders.set((*_recorders.get(), written))
    try:
        yield written
    finally:
        _recorders.reset(token)


def write_bytes(content: bytes, path: PathLike) -> None:
    """Write a whole file."""
    with atomic(path) as scratch:
        scratch.write_bytes(content)


def write_json(values: Mapping[str, object], path: PathLike) -> None:
    """Write indented JSON, as `dvc metrics` reads it."""
    write_bytes(f"{json.dumps(values, indent=2)}\n".encode(), path)


def copy_file(source: PathLike, target: PathLike) -> None:
    """Copy a file's content."""
    with atomic(target) as scratch:
        shutil.copyfile(source, scratch)


def link_file(source: PathLike, target: PathLike) -> None:
    """A second name for a file, which takes no room; a copy where the file system has no links."""
    with atomic(target) as scratch:
        try:
            scratch.hardlink_to(source)
        except OSError:
            shutil.copy2(source, scratch)


def check_output(output: PathLike | None, inputs: Iterable[PathLike]) -> None:
    """Refuse now what would fail, or destroy an input, after all the work."""
    if not output:
        return
    output = Path(output)
    if output.is_dir():
        raise InputError(f"the output {output} is a folder")
    if output.suffix.lower() in {".xlsx", ".xls"}:
        raise InputError(f"the output {output} would not be a workbook: name it .csv")
    if output.exists() and any(os.path.exists(path) and output.samefile(path) for path in inputs):
        raise InputError(f"the output {output} is one of the inputs")
    nearest = next(path for path in (output, *output.resolve().parents) if path.exists())
    if not os.access(nearest, os.W_OK) or (nearest != output and not nearest.is_dir()):
        raise InputError(f"the output {output} cannot be written")
