"""A CONTRIQUE encoder and its regressors as metrics, without a reference and with one."""

import math

from torch import Tensor, nn

from iqabook.checkpoints import load_checkpoint
from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.no_reference import NoReferenceMetric
from iqabook.models.contrique.network import MINIMUM_SIZE, Encoder, ScoringNetwork
from iqabook.parameters.contrique import Scorer


class CONTRIQUE(NoReferenceMetric):
    """W·k (Eq. 3), on a scale that runs from 1 to 5 over the ratings that it was fitted to."""

    name, higher_is_better, range = "contrique", True, (-math.inf, math.inf)
    minimum_size = MINIMUM_SIZE
    citation = "Madhusudana, Birkbeck, Wang, Adsumilli and Bovik, WACV Workshops, 2022"

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.encoder, self.regressor = _parts(self.name, weights, "no_reference")

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(self.encoder.features(images))[:, 0]


class CONTRIQUEFullReference(Metric):
    """W·|k_ref − k| (Eq. 4), on the same scale and from the same checkpoint."""

    name, higher_is_better, range = "contrique_fr", True, CONTRIQUE.range
    minimum_size, citation = CONTRIQUE.minimum_size, CONTRIQUE.citation

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.encoder, self.regressor = _parts(self.name, weights, "full_reference")

    def prepare(self, reference: Tensor) -> Tensor:
        return self.encoder.features(reference)

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return self.regressor((prepared - self.encoder.features(distorted)).abs())[:, 0]


def _parts(name: str, weights: PathLike | None, form: str) -> tuple[Encoder, nn.Module]:
    if weights is None:
        raise InputError(
            f"{name} needs a checkpoint, such as the build/contrique/contrique.safetensors that "
            f"`make` trains: give -m {name}=PATH, or weights=PATH"
        )
    if str(weights).endswith((".tar", ".pt", ".pth")):
        raise InputError(
            f"{weights}: the authors' format has no regressor; set contrique.checkpoint to it, "
            "and the pipeline fits one"
        )
    network = load_checkpoint(
        weights, CONTRIQUE.name, lambda stored: ScoringNetwork(Scorer.checked(stored))
    ).requires_grad_(False)
    if form not in network.regressors:
        raise InputError(f"{weights}: was fitted to pictures without references; use contrique")
    return network.encoder, network.regressors[form]
