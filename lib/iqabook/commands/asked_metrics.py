"""The metrics that a user asks for, by the columns that they will fill."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd
from torch import nn

from iqabook.commands.directions import direction
from iqabook.commands.options import Entry, Metrics, entries
from iqabook.io.fingerprints import among, fingerprints
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import CustomMetric
from iqabook.papers.registry import configured, metric
from iqabook.runtime.errors import InputError


def build_metrics(text: Metrics, **settings: Any) -> dict[str, nn.Module]:
    """Metrics by column. The `settings` are those of `iqabook.metric`."""
    metrics: dict[str, nn.Module] = {}
    for given, entry in entries(text):
        usual, built = _built(entry, settings)
        column = usual if given is None else given
        if column.lower() in map(str.lower, metrics):
            raise InputError(
                f"the metric {column} is named twice; name each column, as in "
                "NAME=old.safetensors@old, or in Python with a dict"
            )
        known, rises = direction(column), built.higher_is_better
        if not column or (given and known is not None and known != rises):
            raise InputError(f"{usual} needs a column whose name is no other metric's: {column!r}")
        metrics[column] = built
    if not metrics:
        raise InputError("-m names no metric")
    return metrics


def _built(entry: Entry, settings: Mapping[str, Any]) -> tuple[str, Any]:
    if isinstance(entry, str):
        name, _, weights = (part.strip() for part in entry.partition("="))
        return name, metric(name, os.path.expanduser(weights) if weights else None, **settings)
    if not callable(entry):
        raise InputError(f"a metric is a name or a function, and not {type(entry).__name__}")
    if not isinstance(entry, Metric):
        entry = CustomMetric(getattr(entry, "__name__", type(entry).__name__), entry)
    changed = {name: value for name, value in settings.items() if value}
    return entry.name, configured(entry, **changed)


def warn_of_learnt_scenes(pairs: pd.DataFrame, metrics: Mapping[str, nn.Module]) -> None:
    """Name the models whose checkpoints hold a fingerprint of some of these scenes."""
    learnt = {
        name: [own for part in metric.modules() for own in getattr(part, "learnt_scenes", ())]
        for name, metric in metrics.items()
    }
    if not any(learnt.values()):
        return
    scenes = pairs.get("reference", pairs["distorted"])
    found = fingerprints(scenes.unique())
    for name, known in learnt.items():
        if seen := [*scenes.unique()[among(found, known)]]:
            warnings.warn(
                f"{name} has learnt from the scenes of {scenes.isin(seen).sum()} of these "
                f"{len(pairs)} pictures, such as {seen[0]}. It will agree with their ratings "
                "better than on new scenes",
                stacklevel=3,
            )
