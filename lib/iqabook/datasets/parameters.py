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


class Pool(Section):
    """So many `labelled` and `unlabelled` distortions of a square view of some `pictures`.

    The `teachers` are metrics, each put on the opinion scale of `anchor`, which is a public dataset
    or simulated_distortions. `unlabelled_kinds` limits the distortions of the unlabelled pairs.
    """

    pictures: PositiveInt
    labelled: PositiveInt
    unlabelled: PositiveInt
    side: int = Field(ge=32)
    teachers: tuple[str, ...] = Field(min_length=1)
    anchor: str
    unlabelled_kinds: tuple[str, ...] | None = Field(default=None, min_length=1)


class Subset(Section):
    """Part of a public dataset: some of its `distortions`, and of its lists `every` n-th row."""

    distortions: tuple[str, ...] | None = Field(default=None, min_length=1)
    every: PositiveInt = 1

    @property
    def key(self) -> str:
        """Its name in data/sources.yaml, such as `gblur jpeg`, `every 10` or `all`."""
        rows = [f"every {self.every}"] if self.every > 1 else []
        return " ".join([*sorted(self.distortions or ()), *rows]) or "all"


class PublicDataset(Subset):
    """An entry of `datasets`. Without a `folder`, data/local/NAME is used, or else a download."""

    folder: str | None = None
    digest: str | None = None


class Dataset(Section):
    """The rated pairs. `digest` is a hash of their pictures, by which DVC sees them change."""

    manifest: str
    encoding: str | None = None
    digest: str | None = None


class Splits(Section):
    """`count` random splits, unless `published` ones fit; shares are of the source pictures.

    With `folds`, every source is tested in exactly one split, whatever `test` and `published` say.
    """

    count: PositiveInt
    test: float = Field(gt=0, lt=1)
    validation: float = Field(ge=0, lt=1)
    published: bool
    folds: bool = False

    @model_validator(mode="after")
    def _leaves_training_data(self) -> Self:
        if self.test + self.validation >= 1:
            raise ValueError("test and validation must sum to less than 1")
        if self.folds and self.count < 2:
            raise ValueError("folds need a count of at least 2")
        return self
