"""Every metric by name: the baselines, and those of the papers."""

from typing import Any

from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.catalogue import BASELINES, baseline, find_metric, takes_weights
from iqabook.runtime.errors import InputError
from iqabook.runtime.paper import from_papers

_KINDS = [kind for kinds in from_papers("metrics").values() for kind in kinds]
TRAINED = tuple(kind for kind in _KINDS if issubclass(kind, Metric))
METRICS: dict[str, type[Metric]] = BASELINES | {kind.name: kind for kind in TRAINED}
EVERY_KIND: dict[str, Any] = METRICS | {kind.name: kind for kind in _KINDS}


def metric(name: str, weights: PathLike | None = None) -> Metric | Any:
    """A module that maps reference and distorted images (N×C×H×W in [0, 1]) to N scores.

    Measures of holograms take complex fields, and no-reference metrics the distorted images alone.

    Args:
        name: one that `iqabook metrics` lists, or a function of your own as `module:callable`.
        weights: the checkpoint of a trained model, or the setting of a measure of holograms.
            Pretrained baselines fetch their weights without it.
    """
    for kind in _KINDS:
        if kind not in TRAINED and name.lower() in (kind.name, *kind.variants):
            return kind.named(name, None if weights is None else str(weights))
    if ":" not in name and takes_weights(kind := find_metric(name, METRICS)):
        return kind(weights=weights)
    if weights is not None:
        raise InputError(f"{name} takes no weights")
    return baseline(name)
