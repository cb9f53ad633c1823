"""The sections that say which pictures and ratings are used."""

from typing import Literal, Self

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
    or simulated_distortions. With `none`, their scores must run from 1 to 5 already.
    `unlabelled_kinds` limits the distortions of the unlabelled pairs.
    """

    pictures: PositiveInt
    labelled: PositiveInt
    unlabelled: PositiveInt
    side: int = Field(ge=32)
    teachers: tuple[str, ...] = Field(min_length=1)
    anchor: str
    unlabelled_kinds: tuple[str, ...] | None = Field(default=None, min_length=1)


class Union(Section):
    """Up to three rated sets as one; `none` leaves a place empty.

    A model without a reference does not learn from the distortions that `need_a_reference`.
    """

    first: str
    second: str
    third: str
    need_a_reference: tuple[str, ...] = ()


class Subset(Section):
    """Part of a public dataset: some of its `distortions`, and of its lists `every` n-th row.

    `without` leaves out distortions, references or single pictures, by their names less any suffix.
    `only` keeps just some pictures, by the ends of their paths.
    """

    distortions: tuple[str, ...] | None = Field(default=None, min_length=1)
    every: PositiveInt = 1
    without: tuple[str, ...] = ()
    only: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        """Its name in data/sources.yaml, such as `gblur jpeg`, `every 10` or `all`."""
        rows = [f"every {self.every}"] if self.every > 1 else []
        others = ["without", *sorted(self.without)] if self.without else []
        return " ".join([*sorted(self.distortions or ()), *rows, *others]) or "all"


class PublicDataset(Subset):
    """An entry of `datasets`. Without a `folder`, data/local/NAME is used, or else a download.

    Attributes:
        manifest, encoding: a table of the user's, in place of a public dataset.
        pictures: a folder of unlabelled pictures, in place of one.
        public: the public dataset's name, if that is not the entry's.
        undistorted_copies: add LIVE's references as their own distortions.
        shorter_side: larger pictures are reduced to so many pixels, as is usual for SPAQ.
    """

    folder: str | None = None
    manifest: str | None = None
    encoding: str | None = None
    pictures: str | None = None
    public: str | None = None
    undistorted_copies: bool = False
    shorter_side: int | None = Field(default=None, ge=32)


class Dataset(Section):
    """A manifest of rated pairs."""

    manifest: str
    encoding: str | None = None


class Protocol(Section):
    """How a set's scenes are split. `test` and `validation` are shares of them.

    Attributes:
        scheme: `random` draws `count` test sets, and `folds` tests each scene in one of `count`.
            `listed` takes the manifest's column `fold`. `halves` tests the odd scenes, the even
            ones, and then further halves up to `count`. `all` tests every scene.
        published: prefer data/published/splits.yaml where it fits the scenes, or the lists in this
            folder.
    """

    scheme: Literal["random", "folds", "listed", "halves", "all"] = "random"
    count: PositiveInt = 1
    test: float = Field(default=0.2, gt=0, lt=1)
    validation: float = Field(default=0, ge=0, lt=1)
    published: bool | str = False

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        if self.test + self.validation >= 1:
            raise ValueError("test and validation must sum to less than 1")
        if self.scheme == "folds" and self.count < 2:
            raise ValueError("folds need a count of at least 2")
        return self
