"""Hashing files, and writing them whole or not at all."""

import hashlib
import json
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]


def sha256(path: PathLike) -> str:
    """The file's SHA-256 in hexadecimal."""
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block ends without an error."""
    final = Path(path)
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


def write_json(values: Mapping[str, object], path: PathLike) -> None:
    """Write indented JSON, as `dvc metrics` reads it."""
    with atomic(path) as scratch:
        scratch.write_text(json.dumps(values, indent=2) + "\n", encoding="utf-8", newline="\n")
