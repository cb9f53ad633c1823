"""All of params.yaml, for checking it before a long run. Stages import only their own sections."""

from typing import Self

from pydantic import NonNegativeInt, PositiveInt, model_validator

from iqabook.parameters.base import Section
from iqabook.parameters.cfiqa import ARIQAParameters, CFIQAParameters, Confusion, Rated
from iqabook.parameters.compute import Compute
from iqabook.parameters.coniqa import ConIQAParameters
from iqabook.parameters.contrique import CONTRIQUEParameters
from iqabook.parameters.data import Dataset, Photographs, PublicDataset, Raters, Recomputed, Splits
from iqabook.parameters.holography import DeepCGHTraining, Display, Holograms
from iqabook.parameters.leaderboard import Leaderboard
from iqabook.parameters.vaeqa import VAEQAParameters
from iqabook.parameters.vsm import VSMParameters


class Report(Section):
    """A folder of another run's results, whose verdicts stand `beside` this run's."""

    beside: str


class Workbook(Section):
    """The whole file."""

    seed: NonNegativeInt
    training_seed: NonNegativeInt
    compute: Compute
    photographs: Photographs
    weights: tuple[str, ...]
    own_code: str | None
    display: Display
    deepcgh: DeepCGHTraining
    holograms: Holograms
    raters: Raters
    datasets: dict[str, PublicDataset]
    dataset: Dataset
    splits: Splits
    resamples: PositiveInt
    recomputed: Recomputed
    coniqa: ConIQAParameters
    confusion: Confusion
    cfiqa: CFIQAParameters
    ariqa: ARIQAParameters
    cfiqa_rated: Rated
    vsm: VSMParameters
    contrique: CONTRIQUEParameters
    vaeqa: VAEQAParameters
    leaderboard: Leaderboard
    report: Report

    @model_validator(mode="after")
    def _networks_are_at_hand(self) -> Self:
        trained = {
            self.cfiqa.training.backbone,
            self.cfiqa.plus_backbone,
            self.ariqa.training.backbone,
        }
        if absent := trained - {*self.confusion.backbones}:
            raise ValueError(f"list {', '.join(sorted(absent))} under confusion.backbones")
        # VGG-16 also serves Baseline+, retrained LPIPS and RCF's trunk.
        used = {*self.confusion.backbones, self.cfiqa_rated.training.backbone, "vgg16"}
        used.add(self.vaeqa.training.imagenet)
        if absent := used - {*self.weights}:
            raise ValueError(f"list {', '.join(sorted(absent))} under weights")
        return self

    @property
    def metrics(self) -> tuple[str, ...]:
        """Every baseline that some stage scores."""
        papers = (self.coniqa, self.cfiqa, self.ariqa, self.contrique, self.vaeqa, self.leaderboard)
        return tuple(name for paper in papers for name in paper.baselines)
