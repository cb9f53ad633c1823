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

from iqabook.files import link_file, sha256
from iqabook.workbook.graph import filled, value_at

SCRATCH = "." + "[0-9a-f]" * 8 + "."


def fingerprint(root: Path, stage: Mapping[str, Any], values: Mapping[str, Any]) -> str:
    """A hash of what a stage's pieces depend on: files and their paths, parameters and torch."""
    files = [file for dep in stage["deps"] for file in _files(root / filled(dep, values))]
    facts = {
        "files": {str(file): sha256(file) for file in files},
        "parameters": {key: value_at(values, key) for key in stage["params"]},
        "torch": version("torch"),
    }
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


@contextmanager
def resumable(folder: Path, digest: str) -> Iterator[Path]:
    """Yield the folder for pieces of this `fingerprint`. It outlives a failure, but no success."""
    for other in folder.glob("*"):
        if other.name != digest:
            shutil.rmtree(other)
    yield folder / digest
    shutil.rmtree(folder, ignore_errors=True)


def lasting_outputs(stage: Mapping[str, Any]) -> list[str]:
    """The outputs that DVC leaves in place when the stage starts."""
    entries = [
        entry for entry in (*stage["outs"], *stage.get("metrics", ())) if isinstance(entry, dict)
    ]
    return [path for entry in entries for path, flags in entry.items() if flags.get("persist")]


@contextmanager
def replacing(root: Path, outputs: Sequence[str], aside: Path) -> Iterator[None]:
    """Leave the outputs as they were if the block fails, and with only its own files if not."""

    def present() -> list[Path]:
        return [file for output in outputs for file in _files(root / output)]

    for output in map(root.joinpath, outputs):
        for scratch in [*output.parent.glob(SCRATCH + output.name), *output.rglob(f"{SCRATCH}*")]:
            scratch.unlink()  # left by a killed run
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


def _identity(file: Path) -> tuple[int, int]:
    status = os.stat(file)
    return status.st_ino, status.st_mtime_ns


def _files(path: Path) -> list[Path]:
    return [path] if path.is_file() else sorted(file for file in path.rglob("*") if file.is_file())
