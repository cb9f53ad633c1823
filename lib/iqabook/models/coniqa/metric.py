"""A trained ConIQA as a metric."""

from torch import Tensor

from iqabook.checkpoints import load_checkpoint
from iqabook.colour import with_channels
from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.models.coniqa.folded import FoldedConIQA
from iqabook.models.coniqa.network import LEVELS, TOP_SCORE, ConIQANetwork
from iqabook.parameters.coniqa import Architecture


class ConIQA(Metric):
    """The predicted MOS. Images are turned grey or RGB, to suit the network, but never resized.

    A score beyond either end of the scale is reported as that end, and keeps its gradient.
    """

    name, higher_is_better, range, minimum_size = "coniqa", True, (0.0, TOP_SCORE), 2**LEVELS
    citation = "Eybposh, Cai, Moossavi, Rodriguez-Romaguera and Pégard, Scientific Reports, 2024"

    def __init__(self, weights: PathLike | ConIQANetwork | None = None) -> None:
        super().__init__()
        if weights is None:
            raise InputError(
                "coniqa needs a checkpoint, such as the build/coniqa/coniqa.safetensors that "
                '`make` trains: give -m coniqa=PATH, or metric("coniqa", weights=PATH)'
            )
        if not isinstance(weights, ConIQANetwork):
            weights = load_checkpoint(
                weights, self.name, lambda stored: ConIQANetwork(Architecture.checked(stored))
            )
        self.network = FoldedConIQA(weights)
        self.requires_grad_(False).eval()

    def prepare(self, reference: Tensor) -> tuple[Tensor, list[Tensor]]:
        target = self._fitted(reference)
        return target, self.network.target(target)

    def compare(self, prepared: tuple[Tensor, list[Tensor]], distorted: Tensor) -> Tensor:
        score = self.network(prepared[0], self._fitted(distorted), prepared[1])
        return score.detach().clamp(0, TOP_SCORE) + (score - score.detach())

    def _fitted(self, images: Tensor) -> Tensor:
        dtype = next(self.network.parameters()).dtype
        return with_channels(images, self.network.architecture.channels).to(dtype)
