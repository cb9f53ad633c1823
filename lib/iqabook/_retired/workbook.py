"""The whole parameter file of earlier releases."""

from typing import Any, Literal, Self

from pydantic import NonNegativeInt, PositiveInt, create_model, model_validator

from iqabook._retired import cfiqa_inputs, sections, vaeqa_inputs
from iqabook._retired.sections import Leaderboard, Shipped, Teaching
from iqabook.datasets.parameters import Dataset, Photographs, Pool, PublicDataset, Raters, Splits
from iqabook.holography.parameters import Display, Holograms
from iqabook.pipeline.parameters import Parameters, Report
from iqabook.pretrained.backbones import BackboneName
from iqabook.runtime.paper import from_papers, joined
from iqabook.runtime.parameters import Compute, Section
from iqabook.training.deep_cgh import DeepCGHTraining

_SECTIONS: dict[str, Any] = joined(from_papers("sections")) | {
    "coniqa": sections.ConIQAParameters,
    "confusion": sections.Confusion,
    "cfiqa": sections.CFIQAParameters,
    "ariqa": sections.ARIQAParameters,
    "cfiqa_rated": sections.Rated,
    "contrique": sections.CONTRIQUEParameters,
    "vaeqa": sections.VAEQAParameters,
}
del _SECTIONS["rated_leaves"]
_PaperSections: Any = create_model("Papers", __base__=Section, **_SECTIONS)


class Workbook(_PaperSections):  # type: ignore[misc]
    """The whole file: the papers' sections, and these."""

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
    leaderboard: Leaderboard
    report: Report
    ship: tuple[Literal["weights"], ...] = ()
    book: tuple[Literal["chapters"], ...] = ()
    pool: Pool | None = None
    teaching: Teaching | None = None
    imagenet_probe: BackboneName | None = None
    stages: tuple[str, ...] = ()
    shipped: Shipped | None = None

    @classmethod
    def checked(cls, values: Any) -> Any:
        """Today's files are held against today's schema."""
        return Parameters.checked(values) if "experiments" in values else super().checked(values)

    @model_validator(mode="after")
    def _networks_agree(self) -> Self:
        self.unlisted_networks()
        return self

    def unlisted_networks(self) -> list[str]:
        """The pretrained networks that the models use, and that `weights` lacks."""
        asking = cfiqa_inputs.networks, vaeqa_inputs.networks, *from_papers("networks").values()
        used = {name for networks in asking for name in networks(self)}
        return sorted({*used, *filter(None, [self.imagenet_probe])} - {*self.weights})

    @property
    def metrics(self) -> tuple[str, ...]:
        """Every baseline that some stage scores."""
        used = (section for key, section in self if key != "shipped" or self.ship)
        return tuple(name for section in used for name in getattr(section, "baselines", ()))
