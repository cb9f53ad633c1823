"""All of params.yaml, for checking it before a long run. Stages import only their own sections."""

from typing import Any, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, create_model, model_validator

from iqabook.datasets.parameters import Dataset, Photographs, Pool, PublicDataset, Raters, Splits
from iqabook.holography.parameters import Display, Holograms
from iqabook.pretrained.backbones import BackboneName
from iqabook.runtime.paper import from_papers, joined
from iqabook.runtime.parameters import Compute, Section
from iqabook.training.deep_cgh import DeepCGHTraining
from iqabook.training.parameters import Teaching

_PaperSections: Any = create_model("Papers", __base__=Section, **joined(from_papers("sections")))


class Leaderboard(Section):
    """The `baselines`, and `further` datasets: public ones, or simulated_distortions."""

    further: tuple[str, ...]
    baselines: tuple[str, ...]


class Shipped(Section):
    """How the weights in the package are made and tested.

    Attributes:
        human: the public dataset that trains beside the pool, `repeats` times over.
        validation: the share of the pool's photographs, and of its scenes, that does not train.
        changes: to the parameters that the papers' trainers read, for these models alone.
        tests: public datasets whose ratings nothing has learnt from.
    """

    human: str
    repeats: PositiveInt
    validation: float = Field(gt=0, lt=1)
    changes: dict[str, Any]
    tests: tuple[str, ...]
    baselines: tuple[str, ...]


class Report(Section):
    """A folder of another run's results, whose verdicts stand `beside` this run's."""

    beside: str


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

    @model_validator(mode="after")
    def _networks_agree(self) -> Self:
        self.unlisted_networks()
        return self

    def unlisted_networks(self) -> list[str]:
        """The pretrained networks that the models use, and that `weights` lacks."""
        used = {name for networks in from_papers("networks").values() for name in networks(self)}
        return sorted({*used, *filter(None, [self.imagenet_probe])} - {*self.weights})

    @property
    def metrics(self) -> tuple[str, ...]:
        """Every baseline that some stage scores."""
        used = (section for key, section in self if key != "shipped" or self.ship)
        return tuple(name for section in used for name in getattr(section, "baselines", ()))
