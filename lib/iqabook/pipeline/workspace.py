"""The folder that a run lives in, and its parameters.

A workspace holds dvc.yaml, params.yaml, build/ and results/. The checkout is the default profile's
workspace; the others are under runs/.
"""

import os
import shlex
import shutil
from pathlib import Path
from typing import Any

from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import expanded, makers, read_pipeline
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute

WORKSPACE_VARIABLE, STAGE_VARIABLE = "IQABOOK_WORKSPACE", "IQABOOK_STAGE"
# Holds the command that brings a workspace under runs/ up to date, less the names of its stages.
COMMAND_FILE = "command.txt"
AS_RECEIVED = ".dvc/results-as-received"


def find_project(start: Path) -> Path:
    """The nearest folder at or above `start` that holds the pipeline."""
    for folder in (start.resolve(), *start.resolve().parents):
        if (folder / "dvc.yaml").is_file() and (folder / "params.yaml").is_file():
            return folder
    raise InputError(f"{start} is not in a checkout of iqabook: found no dvc.yaml and params.yaml")


def prepare_without_git(project: Path) -> None:
    """In a copy from a ZIP file, tell DVC so, and keep the results for `verify` to compare with."""
    if (project / ".git").exists() or (project / AS_RECEIVED).is_dir():
        return
    with (project / ".dvc/config.local").open("a", encoding="utf-8") as config:
        config.write("" if config.tell() else "[core]\n    no_scm = true\n")
    scratch = project / f"{AS_RECEIVED}.new"
    shutil.copytree(project / "results", scratch, dirs_exist_ok=True)
    scratch.rename(project / AS_RECEIVED)


def workspace() -> Path:
    """`$IQABOOK_WORKSPACE`, or else the project around the current folder."""
    named = os.environ.get(WORKSPACE_VARIABLE)
    if named and not Path(named, "params.yaml").is_file():
        raise InputError(f"the workspace {named} has no params.yaml: run its profile first")
    return find_project(Path(named or "."))


def parameter(key: str, item: str | None = None) -> Any:
    """The value of a dotted key, such as `raters.count`, in params.yaml; or of one `item` in it."""
    path, key = workspace() / "params.yaml", key if item is None else f"{key}.{item}"
    value = read_yaml(path)
    for part in key.split("."):
        if not isinstance(value, dict) or part not in value:
            raise InputError(f"{path} has no parameter {key}")
        value = value[part]
    return value


def item(key: str) -> str:
    """Which entry of a table of parameters this stage is for. Run by hand, it is the first."""
    if given := os.environ.get(STAGE_VARIABLE, "").partition("@")[2]:
        return given
    if not (entries := parameter(key)):
        raise InputError(f"{key} is empty in {workspace() / 'params.yaml'}: choose another profile")
    return str(next(iter(entries)))


def compute_settings() -> Compute:
    """The `compute` section, which stages read without depending on it."""
    return Compute.checked(parameter("compute"))


def stage_output(relative: str) -> Path:
    """The path of something that an earlier stage has made, checked to be there."""
    if (path := workspace() / relative).exists():
        return path
    pipeline, file = read_pipeline(workspace()), workspace() / COMMAND_FILE
    pipeline = expanded(pipeline, read_yaml(workspace() / "params.yaml"))
    if not (stages := list(dict.fromkeys(makers(pipeline, relative)))):
        raise InputError(f"{path} does not exist, and no stage makes it with these parameters")
    command = file.read_text(encoding="utf-8") if file.is_file() else "make STAGES="
    command += shlex.quote(" ".join(stages)) if command.endswith("=") else " ".join(stages)
    raise InputError(f"{path} does not exist yet: run `{command}` first")


def destination(relative: str) -> Path:
    """Where a notebook writes: in the workspace as a stage, and in its scratch/ if run by hand."""
    return workspace() / ("" if STAGE_VARIABLE in os.environ else "scratch") / relative
