"""Every metric by name: the baselines, and those of the papers."""

import copy
from functools import cache
from typing import TYPE_CHECKING, Any

import torch

from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.catalogue import BASELINES, baseline, find_metric, takes_weights
from iqabook.metrics.compiling import Compiler
from iqabook.metrics.inputs import Range
from iqabook.runtime.errors import InputError
from iqabook.runtime.paper import from_papers

if TYPE_CHECKING:
    TRAINED: tuple[type[Metric], ...]
    METRICS: dict[str, type[Metric]]
    EVERY_KIND: dict[str, Any]


@cache
def _tables() -> dict[str, Any]:
    """Made on first use, since a baseline should not wait for the papers' code to load."""
    kinds = [kind for own in from_papers("metrics").values() for kind in own]
    trained = tuple(kind for kind in kinds if issubclass(kind, Metric))
    metrics = BASELINES | {kind.name: kind for kind in trained}
    every = metrics | {kind.name: kind for kind in kinds}
    return {"TRAINED": trained, "METRICS": metrics, "EVERY_KIND": every}


def __getattr__(name: str) -> Any:
    if name in ("TRAINED", "METRICS", "EVERY_KIND"):
        return _tables()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def metric(
    name: str,
    weights: PathLike | None = None,
    *,
    data_range: Range = None,
    crop_border: int = 0,
    check_range: bool = True,
    compile: bool = False,
) -> Metric | Any:
    """A module that maps a reference and a distorted image to a score, or N pairs to N scores.

    An image is a path, a PIL image, an H×W or H×W×C array, or a (N×)C×H×W tensor in [0, 1].
    Measures of holograms take complex fields, and no-reference metrics the distorted images alone.

    Args:
        name: one that `list_metrics` gives, or a function of your own as `module:callable`.
        weights: the checkpoint of a trained model, a version of its shipped weights such as `v1`,
            or the setting of a measure of holograms. Pretrained baselines need none.
        data_range: the value of white in arrays, tensors and files of more than 8 bits. Without it,
            that is 255 for uint8 arrays, 65535 for uint16 arrays, and 1 for floating values.
            Two values, such as `(-1, 1)`, are those of black and of white.
        crop_border: pixels to leave out on every side.
        check_range: False accepts values outside the range, as a loss may have to.
        compile: fuse the operations with `torch.compile`. The first call is slow, and so is the
            third at any further size.

    Example:
        >>> import iqabook, numpy as np
        >>> grey = np.full((32, 32), 100, np.uint8)
        >>> round(iqabook.metric("psnr")(grey, grey + 5).item(), 2)
        34.15
        >>> round(iqabook.metric("psnr", data_range=1023)(grey * 4.0, grey * 4.0 + 20).item(), 2)
        34.18
    """
    with torch.random.fork_rng(devices=[]):  # a network draws weights before it loads its own
        found = _built(name, weights)
    if isinstance(found, Metric):
        found.data_range, found.check_range = data_range, check_range
        return _cropping(found, crop_border, compile)
    if data_range is not None or crop_border or compile:
        raise InputError(f"{name} is for holograms, and takes no range, border or compiling")
    return found


def configured(given: Metric, crop_border: int | None = None, compile: bool = False) -> Metric:
    """A copy with these settings, which shares its weights; or the metric itself, without any."""
    if crop_border is None and not compile:
        return given
    return _cropping(copy.copy(given), crop_border or given.crop_border, compile)


def _cropping(found: Metric, border: int, compile: bool) -> Metric:
    if border < 0 or border != int(border):
        raise InputError(f"the border to crop must be a whole number from 0 up, not {border}")
    found.crop_border, found.compiler = int(border), Compiler(found.name) if compile else None
    return found


def _built(name: str, weights: PathLike | None) -> Any:
    kinds = BASELINES if name.lower() in BASELINES else _tables()["METRICS"]
    for kind in () if name.lower() in kinds else _tables()["EVERY_KIND"].values():
        if not issubclass(kind, Metric) and name.lower() in (kind.name, *kind.variants):
            return kind.named(name, None if weights is None else str(weights))
    if name.lower() not in kinds and ":" not in name and (fitted := _fitted(name.lower(), weights)):
        return fitted
    if ":" not in name and takes_weights(kind := find_metric(name, kinds)):
        return kind(weights=weights)
    if weights is not None:
        raise InputError(f"{name} takes no weights")
    return baseline(name)


def _fitted(name: str, weights: PathLike | None) -> Metric | None:
    """A model that exists only as `iqabook.fit` makes it, if the name is of one."""
    from iqabook.training.model import find_model, model_papers

    if name not in model_papers():
        return None
    if weights is None:
        raise InputError(f"{name} needs a checkpoint: `iqabook fit {name}` makes one")
    return find_model(name).metric(weights)
