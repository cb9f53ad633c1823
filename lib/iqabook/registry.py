"""Every metric by name: the baselines, and the models that the workbook trains."""

from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.holography.measures import (
    MEASURES,
    HologramMeasure,
    hologram_measure,
    is_hologram_measure,
)
from iqabook.metrics.base import Metric
from iqabook.metrics.catalogue import BASELINES, baseline, find_metric, takes_weights
from iqabook.models.cfiqa.metric import ARIQA, CFIQA
from iqabook.models.coniqa.metric import ConIQA
from iqabook.models.contrique.metric import CONTRIQUE, CONTRIQUEFullReference
from iqabook.models.vaeqa.metric import VAEQA

TRAINED = (ConIQA, CFIQA, ARIQA, CONTRIQUE, CONTRIQUEFullReference, VAEQA)
METRICS: dict[str, type[Metric]] = BASELINES | {kind.name: kind for kind in TRAINED}
EVERY_KIND: dict[str, type[Metric] | type[HologramMeasure]] = {**METRICS, **MEASURES}


def metric(name: str, weights: PathLike | None = None) -> Metric | HologramMeasure:
    """A module that maps reference and distorted images (N×C×H×W in [0, 1]) to N scores.

    `vsm`, `vsm1` to `vsm8`, `nmse` and `ssim_complex` take complex fields instead.
    `contrique` and `niqe` take the distorted images alone.

    Args:
        name: a key of `METRICS`, or a function of your own as `module:callable`.
        weights: the checkpoint of a trained model. Pretrained baselines fetch theirs without it.
            For `vsm`, the construction as INDEX[:POOLING].
    """
    if is_hologram_measure(name):
        return hologram_measure(name, None if weights is None else str(weights))
    if ":" not in name and takes_weights(kind := find_metric(name, METRICS)):
        return kind(weights=weights)
    if weights is not None:
        raise InputError(f"{name} takes no weights")
    return baseline(name)
