"""The `vaeqa` section."""

from typing import Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveInt,
    model_validator,
)

from iqabook.datasets.parameters import Dataset, Splits
from iqabook.pretrained.backbones import BackboneName
from iqabook.runtime.parameters import Section
from iqabook.training.parameters import Optimiser

# The names of datasets that are not public ones.
OWN_SETS = ("dataset", "simulated_distortions", "simulated_leaves")
ImageNet = BackboneName


class Transfer(Section):
    """An experiment across datasets: all of one trains, and all of each other tests."""

    train: str
    test: tuple[str, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _sets_differ(self) -> Self:
        if self.train in self.test:
            raise ValueError(f"{self.train} cannot both train and test")
        return self


class Leaves(Section):
    """The simulated set of leaves: so many `pictures`, at some `levels` of four distortions."""

    pictures: PositiveInt
    side: int = Field(ge=32)
    levels: tuple[Literal[1, 2, 3, 4, 5], ...] = Field(min_length=1)


class Data(Section):
    """The experiments, whose datasets are named by `OWN_SETS` or as public ones.

    Across datasets, the first `across_seeds` splits each give a seed and validation pictures.
    """

    within: tuple[str, ...] = Field(min_length=1)
    across: tuple[Transfer, ...]
    leaves: Leaves
    splits: Splits
    split_files: str | None
    undistorted_copies: bool
    across_seeds: PositiveInt = 3
    digest: str | None = None

    @model_validator(mode="after")
    def _can_choose_an_epoch(self) -> Self:
        if not self.splits.validation:
            raise ValueError("splits.validation must be above 0: it chooses the epoch")
        if len({transfer.train for transfer in self.across}) < len(self.across):
            raise ValueError("across may name each training set once")
        return self

    @property
    def names(self) -> list[str]:
        """Every dataset that some experiment uses."""
        crossed = (name for transfer in self.across for name in (transfer.train, *transfer.test))
        return list(dict.fromkeys([*self.within, *crossed]))


class VAE(Section):
    """kl-f8's topology, whose four levels are 1, 2, 4 and 4 times `width` wide."""

    width: PositiveInt
    groups: PositiveInt

    @model_validator(mode="after")
    def _groups_fit(self) -> Self:
        if self.width % self.groups:
            raise ValueError("groups must divide width")
        return self


class Pretraining(Section):
    """A `checkpoint` to load, or else how a VAE is trained: on a `folder`, or so many `leaves`."""

    checkpoint: str | None
    folder: str | None
    leaves: PositiveInt
    digest: str | None = None
    architecture: VAE
    batch_size: PositiveInt
    crop: int = Field(ge=8, multiple_of=8)
    kl_weight: NonNegativeFloat
    optimiser: Optimiser


class Head(Section):
    """The widths of Algorithms 1 to 4, and the side of the `grid` that all maps are pooled to."""

    within: PositiveInt
    across: PositiveInt
    hidden: tuple[PositiveInt, PositiveInt]
    grid: int = Field(ge=2)
    groups: PositiveInt
    map_dropout: float = Field(ge=0, lt=1)
    dropout: float = Field(ge=0, lt=1)

    @model_validator(mode="after")
    def _groups_fit(self) -> Self:
        if any(width % self.groups for width in (self.within, self.across, self.hidden[0])):
            raise ValueError("groups must divide within, across and the first hidden width")
        return self


class Architecture(Section):
    """All that builds a model. A score is the mean over `crops` windows of `crop` pixels a side.

    With `reduce`, they are cut from pictures at the viewing distance that SSIM and FSIM assume.
    """

    encoder: VAE | ImageNet
    head: Head
    crop: int = Field(ge=32, multiple_of=8)
    crops: PositiveInt
    reduce: bool = False


class Training(Section):
    """How every head is trained. `validation_crops` of each picture choose the epoch.

    `pool` further pairs of each batch are model-labelled.
    """

    head: Head
    crop: int = Field(ge=32, multiple_of=8)
    crops: int = Field(ge=2)
    validation_crops: NonNegativeInt
    batch_size: PositiveInt
    optimiser: Optimiser
    imagenet: ImageNet
    reduce: bool = False
    pool: NonNegativeInt = 0


class VAEQAParameters(Section):
    """The whole section."""

    dataset: Dataset
    data: Data
    vae: Pretraining
    training: Training
    baselines: tuple[str, ...]
