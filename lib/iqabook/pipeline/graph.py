"""The stages of dvc.yaml: their notebooks, what they make, and what they depend on."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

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
    last = {name: stage["cmd"].split()[-1] for name, stage in stage_definitions(pipeline).items()}
    return {name: path for name, path in last.items() if path.endswith(".ipynb")}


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
    stages = stage_definitions(pipeline)
    pending = [target.partition("@")[0] for target in targets]
    if not pending or not set(pending) <= stages.keys():
        pending = list(stages)
    reached = set()
    while pending:
        if (name := pending.pop()) not in reached:
            reached.add(name)
            for dep in stages[name].get("deps", ()):
                pending += makers(pipeline, filled(dep, values))
    return {key for name in reached for key in stages[name].get("params", ())}


def _overlap(first: str, second: str) -> bool:
    return f"{first}/".startswith(f"{second}/") or f"{second}/".startswith(f"{first}/")
