"""The baseline metrics by name. `iqabook.metric` adds the models trained in the workbook."""

import difflib
import inspect
from collections.abc import Collection

from iqabook.io.files import PathLike
from iqabook.metrics import (
    dists,
    dss,
    fsim,
    gradient,
    information_weighted,
    lpips,
    luma,
    niqe,
    nlpd,
    nqm,
    pixel,
    saliency_weighted,
    ssim,
    ssimulacra2,
    vif,
)
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import CustomMetric
from iqabook.runtime.errors import InputError

_MODULES = [pixel, ssim, information_weighted, vif, nqm, fsim, gradient, dss, nlpd, niqe, lpips]
_MODULES += [dists, saliency_weighted, luma, ssimulacra2]
# Every class of those modules that gives itself a name.
BASELINES: dict[str, type[Metric]] = {
    kind.name: kind
    for module in _MODULES
    for kind in vars(module).values()
    if isinstance(kind, type) and issubclass(kind, Metric) and "name" in vars(kind)
}


def find_metric(name: str) -> type[Metric]:
    """The class of the named baseline."""
    if name.lower() not in BASELINES:
        raise unknown_metric(name, BASELINES)
    return BASELINES[name.lower()]


def unknown_metric(name: str, known: Collection[str]) -> InputError:
    """An error that suggests the nearest name."""
    nearest = difflib.get_close_matches(name.lower(), known, 1)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    return InputError(f"unknown metric {name!r}.{hint} There are: {', '.join(known)}")


def takes_weights(kind: type[Metric]) -> bool:
    """Whether the metric is a network, whose weights can be given as a path."""
    return "weights" in inspect.signature(kind).parameters


def baseline(name: str, weights_folder: PathLike | None = None) -> Metric:
    """A baseline or a `module:callable`. Networks' weights come from the folder, or the cache."""
    if ":" in name:
        return CustomMetric(name)
    kind = find_metric(name)
    return kind(weights=weights_folder) if takes_weights(kind) else kind()
