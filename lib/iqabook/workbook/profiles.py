"""Profiles: changes to params.yaml that run in a workspace of their own.

`runs/NAME` is a DVC project with links to the checkout's code and its own parameters, lock file,
cache and results, so a profile never overwrites the default's committed results.
"""

import os
import re
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from iqabook.io.files import PathLike, atomic, write_bytes
from iqabook.metrics.catalogue import find_metric
from iqabook.metrics.custom import CustomMetric
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import merged
from iqabook.workbook.inputs import choose_dataset, pin_inputs
from iqabook.workbook.parameters import Workbook
from iqabook.workbook.workspace import COMMAND_FILE, read_yaml

DEFAULT = "default"
LINKED = ("lib", "notebooks", "data", "requirements.lock")
# The keys that dvc.yaml needs, and that parameter files of earlier releases do not have.
ADDED: dict[str, Any] = {"ship": []}
COPIED = ("dvc.yaml", ".dvcignore")


def profile_parameters(project: Path, profile: str, settings: Sequence[str] = ()) -> dict[str, Any]:
    """params.yaml, changed by `profiles/PROFILE.yaml` and then by `dotted.key=value` settings."""
    known = [DEFAULT, *sorted(path.stem for path in (project / "profiles").glob("*.yaml"))]
    if profile not in known:
        raise InputError(f"unknown profile {profile!r}; there are {', '.join(known)}")
    values: dict[str, Any] = ADDED | read_yaml(project / "params.yaml")
    if profile != DEFAULT:
        values = merged(values, read_yaml(project / "profiles" / f"{profile}.yaml") or {})
    for setting in settings:
        values = merged(values, _parse_setting(setting))
    _check_metrics(Workbook.checked(values))
    return values


def prepare_workspace(
    project: Path,
    profile: str,
    dataset: PathLike | Sequence[PathLike] | None = None,
    settings: Sequence[str] = (),
    name: str | None = None,
    stages: Sequence[str] = (),
) -> Path:
    """Check the parameters and the user's files, and return the workspace to run DVC in."""
    values = profile_parameters(project, profile, settings)
    if profile == DEFAULT and not (dataset or settings or name):
        # DVC reads the file itself, so one from an earlier release gains the keys that it lacks.
        if lacking := sorted(ADDED.keys() - read_yaml(project / "params.yaml").keys()):
            with (project / "params.yaml").open("a", encoding="utf-8") as stream:
                stream.writelines(f"\n{key}: {ADDED[key]}\n" for key in lacking)
        return project
    choices = [*map(str, [dataset] if isinstance(dataset, str | os.PathLike) else dataset or ())]
    command, name = _command(profile, choices, settings, name), name or profile
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError(f"a run's name may hold letters, digits, dots and dashes, not {name!r}")
    for choice in choices:
        choose_dataset(values, choice)
    pin_inputs(project, values, stages)

    folder = project / "runs" / name
    (folder / ".dvc").mkdir(parents=True, exist_ok=True)
    config = (project / ".dvc/config").read_text(encoding="utf-8")
    (folder / ".dvc/config").write_text(config.replace("[core]", "[core]\n    no_scm = true"))
    for file in COPIED:
        shutil.copyfile(project / file, folder / file)
    for link in LINKED:
        if not (folder / link).is_symlink():
            (folder / link).symlink_to(Path("..", "..", link), (project / link).is_dir())
    with atomic(folder / "params.yaml") as scratch:
        YAML().dump(values, scratch)
    write_bytes(command.encode(), folder / COMMAND_FILE)
    return folder


def _command(profile: str, datasets: list[str], settings: Sequence[str], name: str | None) -> str:
    """As `make` takes it; or as `iqabook run` does, if make would split or expand a value."""
    given = {"profile": [profile], "dataset": datasets, "set": settings, "name": [name or ""]}
    if len(datasets) > 1 or re.search(r"[\s$'\"]", "".join([*settings, *datasets])):
        options = (f"--{key}={value}" for key in given for value in given[key] if value)
        return f"iqabook run {shlex.join(options)} "
    variables = (f"{k.upper()}={shlex.quote(' '.join(v))}" for k, v in given.items() if any(v))
    return f"make {' '.join(variables)} STAGES="


def _check_metrics(workbook: Workbook) -> None:
    for name in workbook.metrics:
        if ":" in name:
            CustomMetric(name)
        elif absent := [w for w in find_metric(name).pretrained if w not in workbook.weights]:
            raise InputError(f"the metric {name} needs {', '.join(absent)} listed under weights")


def _parse_setting(setting: str) -> dict[str, Any]:
    key, equals, text = setting.partition("=")
    try:
        value = YAML(typ="safe", pure=True).load(text)
    except YAMLError:
        equals = ""
    if not equals:
        raise InputError(f"a setting is dotted.key=value with the value in YAML, not {setting!r}")
    for part in reversed(key.strip().split(".")):
        value = {part: value}
    return dict(value)
