"""Finished pieces of a stage, kept so that a killed run carries on from them.

The pipeline names a folder in `$IQABOOK_RESUME`, and empties it when the stage's code, data or
parameters change. So a piece is known by its place in the order of work. Without that folder, as
in JupyterLab, nothing is kept.
"""

import hashlib
import os
import pickle
import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from iqabook.io.files import atomic, link_file, recording, sha256
from iqabook.runtime.errors import InputError

RESUME_VARIABLE = "IQABOOK_RESUME"
DIGEST_BYTES = hashlib.sha256().digest_size

Job = TypeVar("Job")
Result = TypeVar("Result")

_stage_numbers = count()
_pieces: list[tuple[Path | None, Iterator[int]]] = []


def next_slot() -> Path | None:
    """A folder for the next step of work: in the running piece, or else in the stage."""
    stage = os.environ.get(RESUME_VARIABLE)
    folder, numbers = _pieces[-1] if _pieces else (Path(stage) if stage else None, _stage_numbers)
    return folder / f"{next(numbers):03}" if folder else None


def write_record(content: bytes, path: Path) -> None:
    """Write bytes after their hash, and wait until the disk has them."""
    with atomic(path) as scratch, scratch.open("wb") as stream:
        stream.writelines([hashlib.sha256(content).digest(), content])
        stream.flush()
        os.fsync(stream.fileno())


def read_record(path: Path) -> bytes:
    """What `write_record` was given."""
    with path.open("rb") as stream:
        digest, content = stream.read(DIGEST_BYTES), stream.read()
    if hashlib.sha256(content).digest() != digest:
        raise InputError(f"{path} is damaged: delete it, and that piece of work starts afresh")
    return content


def run_piece(function: Callable[[Job], Result], job: Job, slot: Path | None) -> Result:
    """`function(job)`, keeping its result and the files that it writes."""
    with _inside(slot), recording() as written:
        result = function(job)
    if slot is not None:
        own = [path for path in dict.fromkeys(written) if not path.is_relative_to(slot.resolve())]
        # DVC deletes a stage's outputs before it runs again, but not these links to them.
        for number, path in enumerate(own):
            link_file(path, slot / f"file-{number}")
        write_record(pickle.dumps((result, [(p, sha256(p)) for p in own])), slot / "result")
        shutil.rmtree(slot / "unfinished", ignore_errors=True)
    return result


def finished_piece(slot: Path | None) -> tuple[Any] | None:
    """The result of `run_piece` in a tuple, with its files back in place; None if there is none."""
    if slot is None or not (slot / "result").is_file():
        return None
    try:
        result, files = pickle.loads(read_record(slot / "result"))
        whole = all(sha256(slot / f"file-{n}") == digest for n, (_, digest) in enumerate(files))
    except (InputError, FileNotFoundError):
        whole = False
    if not whole:
        warnings.warn(f"{slot} is damaged, so that piece of work is done again", stacklevel=2)
        return None
    for number, (path, _) in enumerate(files):
        link_file(slot / f"file-{number}", path)
    return (result,)


def own_slot() -> AbstractContextManager[None]:
    """A block that takes one place in the order of work, however much of it is skipped."""
    return _inside(next_slot())


@contextmanager
def _inside(slot: Path | None) -> Iterator[None]:
    _pieces.append((slot and slot / "unfinished", count()))
    try:
        yield
    finally:
        _pieces.pop()
