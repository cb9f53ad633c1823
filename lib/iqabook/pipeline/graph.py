"""The stages of dvc.yaml: their notebooks, what they make, and what they depend on."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import yaml

from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import value_at


def read_pipeline(root: Path) -> Any:
    """The content of dvc.yaml, by a faster parser than the parameters need."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((root / "dvc.yaml").read_bytes(), loader)


def stage_definitions(pipeline: Mapping[str, Any]) -> dict[str, Any]:
    """The stages of dvc.yaml by name. Those that a parameter turns on lie under `do`."""
    return {name: stage.get("do", stage) for name, stage in pipeline["stages"].items()}


def notebook_stages(pipeline: Mapping[str, Any]) -> dict[str, str]:
    """The notebook of each stage that runs one."""
    words = {name: stage["cmd"].split() for name, stage in stage_definitions(pipeline).items()}
    return {name: path for name in words for path in words[name] if path.endswith(".ipynb")}


def expanded(pipeline: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """The pipeline as DVC runs it: with `NAME@KEY` for each item of a `foreach`, and no `${…}`."""

    def resolved(part: Any, known: Mapping[str, Any]) -> Any:
        if isinstance(part, Mapping):
            return {resolved(k, known): resolved(v, known) for k, v in part.items()}
        if isinstance(part, list):
            return [resolved(entry, known) for entry in part]
        return filled(part, known) if isinstance(part, str) else part

    stages = {}
    for name, stage in pipeline["stages"].items():
        if "foreach" not in stage:
            stages[name] = resolved(stage, values)
            continue
        items = value_at(values, stage["foreach"].strip("${}"))
        for key in items:
            own = {"key": key, "item": items[key] if isinstance(items, Mapping) else key}
            try:
                stages[f"{name}@{key}"] = resolved(stage["do"], {**values, **own})
            except KeyError as error:
                raise InputError(f"params.yaml: {key} lacks {error}, which DVC needs") from None
    return {"stages": stages}


def named_stages(pipeline: Mapping[str, Any], targets: Sequence[str]) -> list[str]:
    """The stages of an `expanded` pipeline that go by these names, with their `@KEY` or without."""
    return [
        own for name in targets for own in pipeline["stages"] if f"{own}@".startswith(f"{name}@")
    ]


def stages_needed(pipeline: Mapping[str, Any], targets: Sequence[str]) -> set[str]:
    """The targets in an `expanded` pipeline and all before them. No targets means every stage."""
    pending, reached = named_stages(pipeline, targets) or [*pipeline["stages"]], set()
    sources = cache(partial(makers, pipeline))
    while pending:
        if (name := pending.pop()) not in reached:
            reached.add(name)
            pending += [
                own for dep in pipeline["stages"][name].get("deps", ()) for own in sources(dep)
            ]
    return reached


def makers(pipeline: Mapping[str, Any], path: str) -> list[str]:
    """The stages with an output that is the path, holds it, or lies in it."""
    return [
        name
        for name, stage in stage_definitions(pipeline).items()
        for entry in (*stage.get("outs", ()), *stage.get("metrics", ()))
        if _overlap(path, entry if isinstance(entry, str) else next(iter(entry)))
    ]


def filled(text: str, values: Mapping[str, Any]) -> str:
    """The text with each `${dotted.key}` replaced by its value, as DVC does."""
    return re.sub(r"\$\{(.+?)\}", lambda key: str(value_at(values, key[1])), text)


def parameters_read(
    pipeline: Mapping[str, Any], values: Mapping[str, Any], targets: Sequence[str]
) -> set[str]:
    """The dotted keys that the targets read. No targets, or an unknown one, means every stage."""
    whole = expanded(pipeline, values)
    needed = stages_needed(whole, targets)
    return {key for name in needed for key in whole["stages"][name].get("params", ())}


def _overlap(first: str, second: str) -> bool:
    return f"{first}/".startswith(f"{second}/") or f"{second}/".startswith(f"{first}/")
