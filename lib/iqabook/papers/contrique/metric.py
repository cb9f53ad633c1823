"""A CONTRIQUE encoder and its regressors as metrics, without a reference and with one."""

import math

import joblib
from torch import Tensor, nn

from iqabook.imaging.filters import summed
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric, NoReferenceMetric
from iqabook.metrics.sharing import shared_pass
from iqabook.papers.contrique.network import MINIMUM_SIZE, Encoder, ScoringNetwork, unit_means
from iqabook.papers.contrique.parameters import Scorer
from iqabook.runtime.errors import InputError


class CONTRIQUE(NoReferenceMetric):
    """W·k (Eq. 3), on a scale that runs from 1 to 5 over the ratings that it was fitted to."""

    name, higher_is_better, range = "contrique", True, (-math.inf, math.inf)
    minimum_size = MINIMUM_SIZE
    citation = "Madhusudana, Birkbeck, Wang, Adsumilli and Bovik, WACV Workshops, 2022"

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.encoder, self.regressor = _parts(weights, "no_reference")
        self._key = identity(self.encoder)

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(unit_means(shared_pass(self._key, self.encoder.maps, images)))[:, 0]


class CONTRIQUEFullReference(Metric):
    """W·|k_ref − k| (Eq. 4), on the same scale and from the same checkpoint."""

    name, higher_is_better, range = "contrique_fr", True, CONTRIQUE.range
    minimum_size, citation = CONTRIQUE.minimum_size, CONTRIQUE.citation

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.encoder, self.regressor = _parts(weights, "full_reference")
        self._key = identity(self.encoder)

    def prepare(self, reference: Tensor) -> list[Tensor]:
        return shared_pass(self._key, self.encoder.maps, reference)

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        return self.regressor(self.encoder.difference(prepared, self.prepare(distorted)))[:, 0]

    def errors(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        """Each feature's term of Eq. 4, shared out by where its map has changed."""
        maps = self.prepare(distorted)
        terms = self.encoder.difference(prepared, maps) * self.regressor.get_parameter("weight")
        parts, shares = terms.abs()[..., None, None].split([own.shape[1] for own in maps], 1), []
        for x, y, part in zip(prepared, maps, parts, strict=True):
            gap = (x - y).abs()
            shares.append((gap * part / gap.mean((2, 3), True).clamp_min(1e-12)).sum(1, True))
        return summed(shares, distorted)


def identity(encoder: Encoder) -> str:
    """Equal for encoders that give the same maps."""
    weights = [tensor.numpy() for tensor in encoder.state_dict().values()]
    return str(joblib.hash([weights, encoder.pooled, encoder.local_contrast]))


def _parts(weights: PathLike | None, form: str) -> tuple[Encoder, nn.Module]:
    weights = chosen_weights("contrique", weights)
    if str(weights).endswith((".tar", ".pt", ".pth")):
        raise InputError(
            f"{weights}: the authors' format has no regressor; name it as `checkpoint` in a "
            "recipe, and `iqabook fit` fits one"
        )
    network = load_checkpoint(
        weights, CONTRIQUE.name, lambda stored: ScoringNetwork(Scorer.checked(stored))
    ).requires_grad_(False)
    if form not in network.regressors:
        raise InputError(f"{weights}: was fitted to pictures without references; use contrique")
    vars(network.encoder)["learnt_scenes"] = network.learnt_scenes
    return network.encoder, network.regressors[form]
