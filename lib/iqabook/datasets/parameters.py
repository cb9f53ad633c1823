"""The sections that say which pictures and ratings are used."""

from typing import Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveInt, model_validator

from iqabook.runtime.parameters import Section


class Photographs(Section):
    """Where source pictures come from, and how many of dead leaves join them."""

    source: str
    dead_leaves: NonNegativeInt


class Raters(Section):
    """The simulated panel. `bias` and `noise` are standard deviations on the scale of 1 to 5."""

    count: int = Field(ge=2)
    bias: NonNegativeFloat
    noise: NonNegativeFloat


class PublicDataset(Section):
    """An entry of `datasets`. Without a `folder`, data/local/NAME is used, or else a download."""

    folder: str | None = None
    digest: str | None = None


class Dataset(Section):
    """The rated pairs. `digest` is a hash of their pictures, by which DVC sees them change."""

    manifest: str
    encoding: str | None = None
    digest: str | None = None


class Splits(Section):
    """`count` random splits, unless `published` ones fit; shares are of the source pictures."""

    count: PositiveInt
    test: float = Field(gt=0, lt=1)
    validation: float = Field(ge=0, lt=1)
    published: bool

    @model_validator(mode="after")
    def _leaves_training_data(self) -> Self:
        if self.test + self.validation >= 1:
            raise ValueError("test and validation must sum to less than 1")
        return self
