"""A run's parameters: params.yaml, with a profile, settings and datasets laid over it."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.io.yaml_files import read_yaml
from iqabook.metrics.catalogue import find_metric
from iqabook.metrics.custom import user_callable
from iqabook.pipeline.choices import choose_dataset, is_study
from iqabook.pipeline.experiments import row_settings
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.rows import EVERY_PAPER
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import merged, parse_setting
from iqabook.training.model import model_papers

DEFAULT = "default"
# A profile that gives one of these tables gives all of it.
TABLES = ("experiments", "baselines", "datasets", "pools", "unions", "analyses", "galleries")
# With the user's own ratings, the first profile stands for the second.
BENCHMARK, OWN = "human", "own"
OWN_MANIFEST = "data/local/manifest.csv"
SOURCES = "data/sources.yaml"


def profile_parameters(
    project: Path, profile: str, settings: Sequence[str] = (), datasets: Sequence[str] = ()
) -> dict[str, Any]:
    """params.yaml, changed by `profiles/PROFILE.yaml`, by `dotted.key=value` settings and datasets.

    In a key, `*` stands for every entry of a table. The result is checked, and has every column of
    each row, since DVC knows no defaults.
    """
    known = [DEFAULT, *sorted(path.stem for path in (project / "profiles").glob("*.yaml"))]
    if profile not in known:
        raise InputError(f"unknown profile {profile!r}; there are {', '.join(known)}")
    if profile == BENCHMARK and (datasets or (project / OWN_MANIFEST).exists()):
        profile = DEFAULT if datasets and all(map(is_study, datasets)) else OWN
    layer = {} if profile == DEFAULT else read_yaml(project / f"profiles/{profile}.yaml") or {}
    given = with_profile(read_yaml(project / "params.yaml"), layer)
    values = reduce(changed, map(parse_setting, settings), given)
    values["experiments"] = _whole_rows(project, Parameters.checked(values), given["experiments"])
    for choice in datasets:
        choose_dataset(values, choice)
    checked = Parameters.checked(values)
    for name in (own for row in checked.experiments.values() for own in row.sets):
        if dataset_name(name) == name:
            values["datasets"].setdefault(name, {})
    for entry in values["datasets"].values():
        entry["manifest"] = entry.get("pictures") or entry.get("manifest") or SOURCES
    for entry in (own for parts in values["analyses"].values() for own in parts.values()):
        for key in entry.keys() & {"scores", "mixtures", "scenes"}:
            entry[f"{key}_record"] = re.sub(r"\.csv$", ".json", entry[key])
    for name in checked.metrics:
        (user_callable if ":" in name else find_metric)(name)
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


def _whole_rows(project: Path, checked: Parameters, unchanged: Mapping[str, Any]) -> dict[str, Any]:
    """The rows with all their columns. `unchanged` has them as they were before any setting."""
    rows = {}
    for key, row in checked.experiments.items():
        try:
            row_settings(row.replace(paper=EVERY_PAPER), project)
        except InputError as error:
            raise InputError(f"experiments.{key}: {error}") from None
        rows[key], before = row.model_dump(mode="json"), unchanged.get(key, {})
        rows[key]["paper"] = model_papers()[row.model]
        if (row.recipe, row.set) != (before.get("recipe"), before.get("set", {})):
            rows[key]["paper_size"] = False  # or ten steps could support a paper's claim
    return rows
