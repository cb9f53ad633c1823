"""Every metric by name: the baselines, and the models that the workbook trains."""

from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.catalogue import BASELINES, baseline, find_metric, takes_weights
from iqabook.models.cfiqa.metric import ARIQA, CFIQA
from iqabook.models.coniqa.metric import ConIQA

METRICS: dict[str, type[Metric]] = BASELINES | {kind.name: kind for kind in (ConIQA, CFIQA, ARIQA)}


def metric(name: str, weights: PathLike | None = None) -> Metric:
    """A module that maps reference and distorted images (N×C×H×W in [0, 1]) to N scores.

    Args:
        name: a key of `METRICS`, or a function of your own as `module:callable`.
        weights: the checkpoint of a trained model. Pretrained baselines fetch theirs without it.
    """
    if ":" not in name and takes_weights(kind := find_metric(name, METRICS)):
        return kind(weights=weights)
    if weights is not None:
        raise InputError(f"{name} takes no weights")
    return baseline(name)
