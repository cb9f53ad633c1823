"""Profiles: changes to params.yaml that run in a workspace of their own.

`runs/NAME` is a DVC project with links to the checkout's code and its own parameters, lock file,
cache and results, so a profile never overwrites the default's committed results.
"""

import json
import os
import re
import shlex
import shutil
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from iqabook.io.files import PathLike, atomic, write_bytes
from iqabook.metrics.catalogue import find_metric
from iqabook.metrics.custom import CustomMetric
from iqabook.pipeline.inputs import PICTURE_SETS, choose_dataset, pin_inputs
from iqabook.pipeline.parameters import Workbook
from iqabook.pipeline.workspace import COMMAND_FILE, read_yaml
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import merged, nested, value_at

DEFAULT = "default"
LINKED = ("lib", "notebooks", "data", "profiles", "requirements.lock")
# The keys that dvc.yaml needs, and that parameter files of earlier releases do not have.
ADDED: dict[str, Any] = {"ship": [], "book": [], "teaching": None, "imagenet_probe": None}
ADDED["pool"] = {"pictures": 2, "labelled": 1, "unlabelled": 1, "side": 48, "teachers": ["gmsd"]}
ADDED["pool"]["anchor"] = "simulated_distortions"
# A profile's key for further changes, which hold if the user brings no ratings.
FALLBACK = "without_a_dataset"
COPIED = ("dvc.yaml", ".dvcignore")


def profile_parameters(
    project: Path, profile: str, settings: Sequence[str] = (), *, own_data: bool = False
) -> dict[str, Any]:
    """params.yaml, changed by `profiles/PROFILE.yaml` and then by `dotted.key=value` settings.

    The profile's `FALLBACK` holds unless there is `own_data`, a setting names a manifest, or the
    profile's own manifest exists.
    """
    known = [DEFAULT, *sorted(path.stem for path in (project / "profiles").glob("*.yaml"))]
    if profile not in known:
        raise InputError(f"unknown profile {profile!r}; there are {', '.join(known)}")
    values: dict[str, Any] = ADDED | read_yaml(project / "params.yaml")
    if profile != DEFAULT:
        values = merged(values, read_yaml(project / "profiles" / f"{profile}.yaml") or {})
    fallback, changes = values.pop(FALLBACK, {}), [*map(_parse_setting, settings)]
    own = reduce(merged, changes, values)
    Workbook.checked(own)
    named = any(
        value_at(own, k)["manifest"] != value_at(values, k)["manifest"] for k in PICTURE_SETS
    )
    if not (own_data or named or (project / values["dataset"]["manifest"]).exists()):
        own = reduce(merged, [fallback, *changes], values)
    workbook = Workbook.checked(own)
    if (absent := workbook.unlisted_networks()) and profile == DEFAULT and not settings:
        raise InputError(f"params.yaml: list {', '.join(absent)} under weights")
    own["weights"] = [*own["weights"], *absent]
    if workbook.teaching:
        Workbook.checked(first := merged(own, workbook.teaching.first))
        Workbook.checked(merged(first, workbook.teaching.then))
    _check_metrics(Workbook.checked(own))
    return own


def prepare_workspace(
    project: Path,
    profile: str,
    dataset: PathLike | Sequence[PathLike] | None = None,
    settings: Sequence[str] = (),
    name: str | None = None,
    stages: Sequence[str] = (),
) -> Path:
    """Check the parameters and the user's files, and return the workspace to run DVC in."""
    values = profile_parameters(project, profile, settings, own_data=bool(dataset))
    if profile == DEFAULT and not (dataset or settings or name):
        # DVC reads the file itself, so one from an earlier release gains the keys that it lacks.
        if lacking := sorted(ADDED.keys() - read_yaml(project / "params.yaml").keys()):
            with (project / "params.yaml").open("a", encoding="utf-8") as stream:
                stream.writelines(f"\n{key}: {json.dumps(ADDED[key])}\n" for key in lacking)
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
    return nested(key.strip(), value)
