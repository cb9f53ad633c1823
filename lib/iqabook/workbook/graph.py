"""Which parameters some stages of dvc.yaml depend on, through all the stages before them."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any


def stage_definitions(pipeline: Mapping[str, Any]) -> dict[str, Any]:
    """The stages of dvc.yaml by name. Those that a parameter turns on lie under `do`."""
    return {name: stage.get("do", stage) for name, stage in pipeline["stages"].items()}


def value_at(values: Mapping[str, Any], key: str) -> Any:
    """The value of a dotted key."""
    return reduce(lambda section, part: section[part], key.split("."), values)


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
    makers = {
        out if isinstance(out, str) else next(iter(out)): name
        for name, stage in stages.items()
        for out in stage["outs"]
    }
    reached = set()
    while pending:
        if (name := pending.pop()) not in reached:
            reached.add(name)
            for dep in stages[name]["deps"]:
                path = filled(dep, values)
                pending += [m for out, m in makers.items() if _overlap(path, out)]
    return {key for name in reached for key in stages[name]["params"]}


def _overlap(first: str, second: str) -> bool:
    return f"{first}/".startswith(f"{second}/") or f"{second}/".startswith(f"{first}/")
