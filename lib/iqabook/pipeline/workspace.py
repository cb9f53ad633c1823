"""Where a notebook finds its parameters and inputs, and where it writes.

A workspace holds dvc.yaml, params.yaml, build/ and results/. The checkout is the default profile's
workspace, and the others are under runs/.
"""

import json
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from iqabook.io.files import PathLike, sha256, visible_files, write_json
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.stages import makers, read_stages
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute, value_at
from iqabook.runtime.resume import RESUME_VARIABLE

WORKSPACE_VARIABLE = "IQABOOK_WORKSPACE"
# DVC sets it to the name of the stage that it runs.
STAGE_VARIABLE = "DVC_STAGE"
AS_RECEIVED = ".dvc/results-as-received"
# Among a running stage's pieces: the hashes of the files that it was given to `watch`.
WATCHED = "watched.json"


def find_project(start: Path) -> Path:
    """The nearest folder at or above `start` that holds the pipeline."""
    for folder in (start.resolve(), *start.resolve().parents):
        if (folder / "dvc.yaml").is_file() and (folder / "params.yaml").is_file():
            return folder
    raise InputError(f"{start} is not in a checkout of iqabook: found no dvc.yaml and params.yaml")


def workspace() -> Path:
    """`$IQABOOK_WORKSPACE`, or else the project around the current folder."""
    named = os.environ.get(WORKSPACE_VARIABLE)
    if named and not Path(named, "params.yaml").is_file():
        raise InputError(f"the workspace {named} has no params.yaml: run its profile first")
    return find_project(Path(named or "."))


def checkout(root: Path) -> Path:
    """The checkout whose code a workspace runs, and in which the user's relative paths start."""
    return (root / "lib").resolve().parent


def parameter(key: str, item: str | None = None) -> Any:
    """The value of a dotted key, such as `raters.count`, in params.yaml; or of one `item` in it."""
    path, key = workspace() / "params.yaml", key if item is None else f"{key}.{item}"
    try:
        return value_at(read_yaml(path), key)
    except (KeyError, TypeError):
        raise InputError(f"{path} has no parameter {key}") from None


def first_entry(table: str) -> str:
    """The entry of a table of parameters that a notebook is for, unless papermill gives another."""
    if not (entries := parameter(table)):
        raise InputError(f"{table} is empty in {workspace() / 'params.yaml'}: take another profile")
    return str(next(iter(entries)))


def compute_settings() -> Compute:
    """The `compute` section, which stages read without depending on it."""
    return Compute.checked(parameter("compute"))


def stage_output(relative: str) -> Path:
    """The path of something that an earlier stage has made, checked to be there."""
    if (path := workspace() / relative).exists():
        return path
    if not (stages := makers(read_stages(workspace()), relative)):
        raise InputError(f"{path} does not exist, and no stage makes it with these parameters")
    raise InputError(
        f"{path} does not exist yet: run `dvc repro {' '.join(stages)}` in {workspace()} first"
    )


def destination(relative: str) -> Path:
    """Where a notebook writes: in the workspace as a stage, and in its scratch/ if run by hand."""
    return workspace() / ("" if STAGE_VARIABLE in os.environ else "scratch") / relative


def files_in(paths: Iterable[Path]) -> list[Path]:
    """The files among some paths, and those in the folders among them, less Python's caches."""
    files = (file for path in paths for file in ([path] if path.is_file() else visible_files(path)))
    return [file for file in files if "__pycache__" not in file.parts]


def link_files(files: Iterable[Path], folder: Path) -> None:
    """Fill a folder with links to some files, so that DVC can follow them all under one path."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for number, file in enumerate(files):
        (folder / f"{number:06}-{file.name[-100:]}").symlink_to(file.resolve())


def watch(files: Iterable[PathLike]) -> None:
    """Make the running stage out of date when one of the files changes.

    dvc.yaml can name a manifest, but not the pictures that it lists. So links to those are one of
    the stage's outputs, and DVC runs a stage again whose output has changed.
    """
    if RESUME_VARIABLE in os.environ:
        hashes, pieces = {str(own): sha256(own) for own in files}, Path(os.environ[RESUME_VARIABLE])
        if (pieces / WATCHED).is_file() and json.loads((pieces / WATCHED).read_bytes()) != hashes:
            shutil.rmtree(pieces)
        write_json(hashes, pieces / WATCHED)
        link_files(map(Path, hashes), destination(f"build/watched/{os.environ[STAGE_VARIABLE]}"))
