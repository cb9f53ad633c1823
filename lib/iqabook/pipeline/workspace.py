"""The folder that a run lives in, and its parameters.

A workspace holds dvc.yaml, params.yaml, build/ and results/. The checkout is the default profile's
workspace; the others are under runs/.
"""

import os
import shlex
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from iqabook.pipeline.graph import makers, read_pipeline
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute

WORKSPACE_VARIABLE, STAGE_VARIABLE = "IQABOOK_WORKSPACE", "IQABOOK_STAGE"
# Holds the command that brings a workspace under runs/ up to date, less the names of its stages.
COMMAND_FILE = "command.txt"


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


def read_yaml(path: Path) -> Any:
    """The file's content under YAML 1.2, as DVC reads it: 1e-4 is a number, and `no` is text."""
    try:
        return deepcopy(_parsed(path.read_bytes()))
    except (OSError, YAMLError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from error


@lru_cache(maxsize=16)
def _parsed(content: bytes) -> Any:
    return YAML(typ="safe", pure=True).load(content)


def parameter(key: str) -> Any:
    """The value of a dotted key, such as `raters.count`, in the workspace's params.yaml."""
    path = workspace() / "params.yaml"
    value = read_yaml(path)
    for part in key.split("."):
        if not isinstance(value, dict) or part not in value:
            raise InputError(f"{path} has no parameter {key}")
        value = value[part]
    return value


def compute_settings() -> Compute:
    """The `compute` section, which stages read without depending on it."""
    return Compute.checked(parameter("compute"))


def stage_output(relative: str) -> Path:
    """The path of something that an earlier stage has made, checked to be there."""
    if (path := workspace() / relative).exists():
        return path
    pipeline, file = read_pipeline(workspace()), workspace() / COMMAND_FILE
    if not (stages := list(dict.fromkeys(makers(pipeline, relative)))):
        raise InputError(f"{path} does not exist, and no stage makes it")
    command = file.read_text(encoding="utf-8") if file.is_file() else "make STAGES="
    command += shlex.quote(" ".join(stages)) if command.endswith("=") else " ".join(stages)
    switch = pipeline["stages"][stages[0]].get("foreach", "").strip("${}")
    note = f", with {switch} set in the parameters" if switch and not parameter(switch) else ""
    raise InputError(f"{path} does not exist yet: run `{command}` first{note}")


def destination(relative: str) -> Path:
    """Where a notebook writes: in the workspace as a stage, and in its scratch/ if run by hand."""
    return workspace() / ("" if STAGE_VARIABLE in os.environ else "scratch") / relative
