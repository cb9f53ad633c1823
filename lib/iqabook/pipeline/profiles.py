"""Profiles: changes to params.yaml that run in a workspace of their own.

`runs/NAME` is a DVC project with links to the checkout's code and its own parameters, lock file,
cache and results, so a profile never overwrites the default's committed results.
"""

import json
import os
import re
import shlex
import shutil
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.io.files import PathLike, atomic, write_bytes
from iqabook.io.yaml_files import read_yaml
from iqabook.metrics.catalogue import find_metric
from iqabook.metrics.custom import CustomMetric
from iqabook.pipeline.choices import choose_dataset, is_study, keep_papers_of
from iqabook.pipeline.experiments import SHIPPED
from iqabook.pipeline.graph import expanded, makers, read_pipeline
from iqabook.pipeline.inputs import pin_inputs
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.workspace import COMMAND_FILE
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import merged, nested
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe

DEFAULT = "default"
LINKED = ("lib", "notebooks", "data", "profiles", "requirements.lock")
COPIED = ("dvc.yaml", ".dvcignore")
# A profile that gives one of these tables gives all of it.
TABLES = ("experiments", "baselines", "datasets", "pools", "unions", "analyses", "galleries")
# With the user's own ratings, the first profile stands for the second.
BENCHMARK, OWN = "human", "own"
OWN_MANIFEST = "data/local/manifest.csv"


def profile_parameters(
    project: Path,
    profile: str,
    settings: Sequence[str] = (),
    *,
    own_data: bool = False,
    datasets: Sequence[str] = (),
) -> dict[str, Any]:
    """params.yaml, changed by `profiles/PROFILE.yaml`, by `dotted.key=value` settings and datasets.

    In a key, `*` stands for every entry of a table. Files and keys of earlier releases are
    translated.
    """
    known = [DEFAULT, *sorted(path.stem for path in (project / "profiles").glob("*.yaml"))]
    if profile not in known:
        raise InputError(f"unknown profile {profile!r}; there are {', '.join(known)}")
    base, changes = read_yaml(project / "params.yaml"), [*map(_parse_setting, settings)]
    own_data = own_data or bool(datasets) or (project / OWN_MANIFEST).exists()
    chosen = profile
    if profile == BENCHMARK and own_data and OWN in known:
        chosen = DEFAULT if datasets and all(map(is_study, datasets)) else OWN
    layer = {} if chosen == DEFAULT else read_yaml(project / f"profiles/{chosen}.yaml") or {}
    try:
        values = _completed(reduce(changed, changes, with_profile(base, layer)))
    except InputError:
        from iqabook._retired.translation import translated

        if not (found := translated(base, profile, layer, changes, datasets, own_data=own_data)):
            raise
        values, datasets = _completed(found[0]), found[1]
    for choice in datasets:
        choose_dataset(values, choice)
    for name in (
        own for row in Parameters.checked(values).experiments.values() for own in row.sets
    ):
        if dataset_name(name) == name:
            values["datasets"].setdefault(name, {})
    _check_recipes(project, values)
    values["weights"] = [*dict.fromkeys([*values["weights"], *_networks(values)])]
    return values


def with_profile(values: Mapping[str, Any], profile: Mapping[str, Any]) -> dict[str, Any]:
    """The values with a profile's sections laid over them, and its `TABLES` in place of theirs."""
    emptied: dict[str, Any] = {key: {} for key in TABLES if key in profile}
    for key in emptied.keys() & {"analyses", "galleries"} & values.keys():  # dvc.yaml names each
        emptied[key] = {name: type(entries)() for name, entries in values[key].items()}
    return merged({**values, **emptied}, profile)


def changed(values: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """The values after one setting. Null takes an entry out of one of the `TABLES`."""
    own = dict(change)
    for key in (key for key in TABLES if isinstance(own.get(key), dict) and "*" in own[key]):
        own[key] = dict.fromkeys(values.get(key, ()), own[key]["*"])
    result = merged(values, own)
    tables = (key for key in TABLES if isinstance(result.get(key), dict))
    return result | {k: {n: v for n, v in result[k].items() if v is not None} for k in tables}


def prepare_workspace(
    project: Path,
    profile: str,
    dataset: PathLike | Sequence[PathLike] | None = None,
    settings: Sequence[str] = (),
    name: str | None = None,
    stages: Sequence[str] = (),
) -> Path:
    """Check the parameters and the user's files, and return the workspace to run DVC in."""
    choices = [*map(str, [dataset] if isinstance(dataset, str | os.PathLike) else dataset or ())]
    values = profile_parameters(project, profile, settings, datasets=choices)
    pipeline, written = read_pipeline(project), read_yaml(project / "params.yaml")
    _check_sets(expanded(pipeline, values), values)
    if profile == DEFAULT and not (dataset or settings or name) and "experiments" in written:
        expanded(pipeline, written)  # DVC reads the file itself, and knows no defaults
        if absent := [own for own in _networks(values) if own not in written["weights"]]:
            raise InputError(f"params.yaml: list {', '.join(absent)} under weights")
        return project
    command, name = _command(profile, choices, settings, name), name or profile
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError(f"a run's name may hold letters, digits, dots and dashes, not {name!r}")
    for parts in values["analyses"].values():  # the committed scores are the checkout's to analyse
        parts.pop(BENCHMARK, None)
    keep_papers_of(values, pipeline, stages)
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
        YAML().dump(json.loads(json.dumps(values)), scratch)  # without anchors
    write_bytes(command.encode(), folder / COMMAND_FILE)
    return folder


def _completed(values: dict[str, Any]) -> dict[str, Any]:
    """Checked, and with every column of each row, since DVC knows no defaults."""
    rows = Parameters.checked(values).experiments
    whole = {key: row.model_dump(mode="json") for key, row in rows.items()}
    return values | {"experiments": whole, "unions": values.get("unions", {})}


def _check_recipes(project: Path, values: dict[str, Any]) -> None:
    """A recipe in a file of the user's is written into its row."""
    for key, row in Parameters.checked(values).experiments.items():
        try:
            model = find_model(row.model)
            recipe = read_recipe(model, given := row.recipe_in(project, model))
        except InputError as error:
            raise InputError(f"experiments.{key}: {error}") from None
        if row.start == SHIPPED and not model.shipped:
            raise InputError(f"experiments.{key}: {row.model} has no shipped weights")
        if isinstance(given, Path):
            values["experiments"][key]["recipe"] = recipe.model_dump(mode="json")


def _check_sets(pipeline: Mapping[str, Any], values: Mapping[str, Any]) -> None:
    used = [own for row in Parameters.checked(values).experiments.values() for own in row.sets]
    for name in dict.fromkeys([*used, *values["baselines"]]):
        if not makers(pipeline, f"build/sets/{name}"):
            raise InputError(f"no stage makes the set {name}: list it under datasets")


def _networks(values: Mapping[str, Any]) -> list[str]:
    """The pretrained weights that the baselines load."""
    names = Parameters.checked(values).metrics
    kinds = (CustomMetric(name) if ":" in name else find_metric(name) for name in names)
    return [weights for kind in kinds for weights in kind.pretrained]


def _command(profile: str, datasets: list[str], settings: Sequence[str], name: str | None) -> str:
    """As `make` takes it; or as `iqabook run` does, if make would split or expand a value."""
    given = {"profile": [profile], "dataset": datasets, "set": settings, "name": [name or ""]}
    if len(datasets) > 1 or re.search(r"[\s$'\"]", "".join([*settings, *datasets])):
        options = (f"--{key}={value}" for key in given for value in given[key] if value)
        return f"iqabook run {shlex.join(options)} "
    variables = (f"{k.upper()}={shlex.quote(' '.join(v))}" for k, v in given.items() if any(v))
    return f"make {' '.join(variables)} STAGES="


def _parse_setting(setting: str) -> dict[str, Any]:
    key, equals, text = setting.partition("=")
    try:
        value = YAML(typ="safe", pure=True).load(text)
    except YAMLError:
        equals = ""
    if not equals:
        raise InputError(f"a setting is dotted.key=value with the value in YAML, not {setting!r}")
    return nested(key.strip(), value)
