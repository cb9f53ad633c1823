"""The stages of dvc.yaml, as DVC makes them of the parameters."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import value_at


@dataclass(frozen=True)
class Stage:
    """One stage, with paths from the workspace.

    Attributes:
        name, key: such as `fit@coniqa-holograms`, and its entry under a `foreach`.
        notebook, executed: what papermill runs, and where it leaves the copy with the outputs.
        outs: all that it makes, its metrics and plots included.
    """

    name: str
    key: str | None
    notebook: str | None
    executed: str | None
    deps: list[str]
    params: list[str]
    outs: list[str]


def read_stages(root: Path, values: Mapping[str, Any] | None = None) -> dict[str, Stage]:
    """The workspace's stages by name, for the `values` or else for its params.yaml."""
    # Every stage reads it, and `read_yaml` would take ten times as long.
    pipeline, stages = yaml.load((root / "dvc.yaml").read_bytes(), yaml.CSafeLoader), {}
    values = dict(read_yaml(root / "params.yaml") if values is None else values)
    for variables in pipeline.get("vars", ()):
        values |= variables
    for name, definition in pipeline["stages"].items():
        if "foreach" not in definition:
            stages[name] = _stage(name, None, definition, values)
            continue
        entries = value_at(values, definition["foreach"].strip("${}"))
        for key in entries:
            own = {"key": key, "item": entries[key] if isinstance(entries, Mapping) else key}
            stages[f"{name}@{key}"] = _stage(f"{name}@{key}", key, definition["do"], values | own)
    return stages


def _stage(name: str, key: str | None, definition: Any, values: Mapping[str, Any]) -> Stage:
    def filled(text: str) -> str:
        try:
            return re.sub(r"\$\{(.+?)\}", lambda dotted: str(value_at(values, dotted[1])), text)
        except KeyError as error:
            raise InputError(f"params.yaml: the stage {name} needs a value for {error}") from None

    def listed(*fields: str) -> list[str]:
        entries = (entry for field in fields for entry in definition.get(field, ()))
        return [filled(own if isinstance(own, str) else next(iter(own))) for own in entries]

    notebooks = [word for word in filled(str(definition["cmd"])).split() if word.endswith(".ipynb")]
    notebook, executed = notebooks or (None, None)
    outs = listed("outs", "metrics", "plots")
    return Stage(name, key, notebook, executed, listed("deps"), listed("params"), outs)


def makers(stages: Mapping[str, Stage], path: str) -> list[str]:
    """The stages with an output that is the path, holds it, or lies in it."""
    return [
        name
        for name, stage in stages.items()
        if any(f"{path}/".startswith(f"{out}/") or out.startswith(f"{path}/") for out in stage.outs)
    ]


def named_stages(stages: Mapping[str, Stage], targets: Iterable[str]) -> list[str]:
    """The stages that go by these names, with their `@KEY` or without."""
    return [name for target in targets for name in stages if f"{name}@".startswith(f"{target}@")]


def stages_needed(stages: Mapping[str, Stage], targets: Iterable[str]) -> list[Stage]:
    """The named stages, and all that come before them."""
    pending, reached, seen = [*targets], {}, set[str]()
    while pending:
        stage = stages[pending.pop()]
        reached[stage.name] = stage
        pending += [name for dep in {*stage.deps} - seen for name in makers(stages, dep)]
        seen.update(stage.deps)
    return [*reached.values()]
