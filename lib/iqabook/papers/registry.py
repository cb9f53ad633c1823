"""Every metric by name: the baselines, and those of the papers."""

import copy
import pkgutil
from collections.abc import Mapping
from typing import Any

import torch

from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.catalogue import BASELINES, baseline, takes_weights, unknown_metric
from iqabook.metrics.compiling import Compiler
from iqabook.metrics.inputs import Range
from iqabook.runtime.errors import InputError

# Named and not imported, so that a metric waits only for its own paper's code to load.
PAPERS_METRICS = {
    "coniqa": "iqabook.papers.coniqa.model:ConIQA",
    "coniqa_cgh": "iqabook.papers.coniqa.model:HologramConIQA",
    "cfiqa": "iqabook.papers.cfiqa.model:CFIQA",
    "ariqa": "iqabook.papers.cfiqa.model:ARIQA",
    "contrique": "iqabook.papers.contrique.model:CONTRIQUE",
    "contrique_fr": "iqabook.papers.contrique.model:CONTRIQUEFullReference",
    "vae_qa": "iqabook.papers.vaeqa.model:VAEQA",
    "probe_fr": "iqabook.papers.probes.model:FullReferenceProbe",
    "probe": "iqabook.papers.probes.model:Probe",
    "vsm": "iqabook.papers.vsm.similarity:VSM",
    "nmse": "iqabook.papers.vsm.similarity:NMSE",
    "ssim_complex": "iqabook.papers.vsm.similarity:ComplexSSIM",
}
# Further names that a metric answers to, and that are not listed.
VARIANTS = {f"vsm{number}": "vsm" for number in range(1, 9)}
NEAREST, FARTHEST = 0.5, 16


def list_metrics() -> list[str]:
    """The names that `iqabook.metric` takes. `iqabook metrics` describes each.

    Example:
        >>> import iqabook
        >>> [name for name in iqabook.list_metrics() if name.startswith("psnr")]
        ['psnr', 'psnr_y']
    """
    return [*BASELINES, *PAPERS_METRICS]


def metric_kinds() -> dict[str, Any]:
    """The class of each of those metrics. This loads every paper's code."""
    return BASELINES | {name: pkgutil.resolve_name(own) for name, own in PAPERS_METRICS.items()}


def metric(
    name: str,
    weights: PathLike | None = None,
    *,
    data_range: Range = None,
    crop_border: int = 0,
    check_range: bool = True,
    compile: bool = False,
    viewing: float = 1,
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
        viewing: for a trained model, the distance of the viewer as a multiple of the usual one,
            in pixels of the picture. From 0.5 to 16; 2 suits a 4K screen.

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
    if viewing != 1:
        found = seen_from(viewing, {name: found})[name]
    if isinstance(found, Metric):
        found.data_range, found.check_range = data_range, check_range
        return _cropping(found, crop_border, compile)
    if data_range is not None or crop_border or compile:
        raise InputError(f"{name} is for holograms, and takes no range, border or compiling")
    return found


def seen_from(viewing: float, metrics: Mapping[str, Any]) -> dict[str, Any]:
    """The metrics, with a copy at this viewing distance in place of each that has one scale."""
    if not NEAREST <= viewing <= FARTHEST:
        raise InputError(f"viewing must lie from {NEAREST} to {FARTHEST}, and not at {viewing}")
    copies = {k: copy.copy(v) for k, v in metrics.items() if getattr(v, "has_one_scale", False)}
    if not copies:
        raise InputError(
            "viewing is for trained models that see every picture at one scale, as the newest "
            f"weights do, and not for {', '.join(metrics)}"
        )
    for own in copies.values():
        own.viewing = viewing
    return {**metrics, **copies}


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
    key = VARIANTS.get(name.lower(), name.lower())
    if key in PAPERS_METRICS:
        kind = pkgutil.resolve_name(PAPERS_METRICS[key])
        if issubclass(kind, Metric):
            return kind(weights=weights)
        return kind.named(name, None if weights is None else str(weights))
    if key not in BASELINES and ":" not in name:
        return _fitted(name, weights)
    if weights is not None and (":" in name or not takes_weights(BASELINES[key])):
        raise InputError(f"{name} takes no weights")
    return baseline(name, weights)


def _fitted(name: str, weights: PathLike | None) -> Metric:
    """A model that exists only as `iqabook.fit` makes it."""
    from iqabook.training.model import find_model, model_papers

    if (model := name.lower()) not in model_papers():
        raise unknown_metric(name, list_metrics())
    if weights is None:
        raise InputError(f"{model} needs a checkpoint: `iqabook fit {model}` makes one")
    return find_model(model).metric(weights)
