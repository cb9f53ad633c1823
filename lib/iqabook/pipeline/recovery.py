"""What lets a stage fail or be killed without losing its pieces or earlier results."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from iqabook.io.files import link_file, sha256, visible_files, write_bytes
from iqabook.pipeline.graph import filled
from iqabook.runtime.parameters import value_at

SCRATCH = "." + "[0-9a-f]" * 8 + "."
LOCK_FILE, PIECES, FINISHED = "dvc.lock", "build/resume", "finished"


def input_hashes(root: Path, stage: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """The hash of each file that a stage depends on, and the value of each parameter."""
    files = (file for dep in stage["deps"] for file in _files(root / filled(dep, values)))
    hashes = {str(file): sha256(file) for file in files if "__pycache__" not in file.parts}
    return hashes | {key: value_at(values, key) for key in stage.get("params", ())}


def fingerprint(root: Path, stage: Mapping[str, Any], values: Mapping[str, Any]) -> str:
    """A hash of what a stage's pieces depend on: files and their paths, parameters and torch."""
    facts = input_hashes(root, stage, values) | {"torch": version("torch")}
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


@contextmanager
def resumable(root: Path, stage: str, digest: str) -> Iterator[Path]:
    """Yield the folder for the stage's pieces of this `fingerprint`.

    It outlives the stage, since a kill may yet come while DVC hashes the outputs.
    """
    drop_recorded_pieces(root)
    pieces = root / PIECES / stage / digest
    for other in pieces.parent.glob("*"):
        if other != pieces:
            shutil.rmtree(other)
    (pieces / FINISHED).unlink(missing_ok=True)
    yield pieces
    write_bytes(_lock_state(root), pieces / FINISHED)


def drop_recorded_pieces(root: Path) -> None:
    """Delete the pieces of each stage that finished before DVC last wrote its lock file."""
    for mark in list((root / PIECES).glob(f"*/*/{FINISHED}")):
        if mark.read_bytes() != _lock_state(root):
            shutil.rmtree(mark.parent.parent, ignore_errors=True)


def drop_scratch(output: Path) -> None:
    """Delete the half-written files that a killed run left of this file or folder."""
    for scratch in [*output.parent.glob(SCRATCH + output.name), *output.rglob(f"{SCRATCH}*")]:
        scratch.unlink()


def lasting_outputs(stage: Mapping[str, Any]) -> list[str]:
    """The outputs that DVC leaves in place when the stage starts."""
    entries = [e for e in (*stage["outs"], *stage.get("metrics", ())) if isinstance(e, dict)]
    return [path for entry in entries for path, flags in entry.items() if flags.get("persist")]


@contextmanager
def replacing(root: Path, outputs: Sequence[str], aside: Path) -> Iterator[None]:
    """Leave the outputs as they were if the block fails, and with only its own files if not."""

    def present() -> list[Path]:
        return [file for output in outputs for file in _files(root / output)]

    for output in map(root.joinpath, outputs):
        drop_scratch(output)
    shutil.rmtree(aside, ignore_errors=True)
    earlier = {file: aside / str(number) for number, file in enumerate(present())}
    for file, link in earlier.items():
        link_file(file, link)
    identities = {file: _identity(file) for file in earlier}
    try:
        yield
    except BaseException:
        for file in set(present()) - earlier.keys():
            file.unlink()
        for file, link in earlier.items():
            link.replace(file)
        raise
    else:
        for file in present():
            if identities.get(file) == _identity(file):
                file.unlink()
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _lock_state(root: Path) -> bytes:
    lock = root / LOCK_FILE
    return repr(_identity(lock)).encode() if lock.is_file() else b""


def _identity(file: Path) -> tuple[int, int]:
    status = os.stat(file)
    return status.st_ino, status.st_mtime_ns


def _files(path: Path) -> list[Path]:
    return [path] if path.is_file() else visible_files(path)
