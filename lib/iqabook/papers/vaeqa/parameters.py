"""What a recipe of VAE-QA holds, and its simulated set of leaves."""

from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveInt, model_validator

from iqabook.imaging import Reduction
from iqabook.pretrained import BackboneName
from iqabook.runtime.parameters import Optimiser, Section
from iqabook.training.model import Recipe

ImageNet = BackboneName
# The paper's crops cover a third of a picture of 512×384, which the viewing distance halves.
PAPER_CROP = 256


class Leaves(Section):
    """The simulated set of leaves: so many `pictures`, at some `levels` of four distortions."""

    pictures: PositiveInt
    side: int = Field(ge=32)
    levels: tuple[Literal[1, 2, 3, 4, 5], ...] = Field(min_length=1)


class VAE(Section):
    """kl-f8's topology, whose four levels are 1, 2, 4 and 4 times `width` wide."""

    width: PositiveInt
    groups: PositiveInt

    @model_validator(mode="after")
    def _groups_fit(self) -> Self:
        if self.width % self.groups:
            raise ValueError("groups must divide width")
        return self


class Autoencoding(Section):
    """How a VAE is trained: on the unlabelled pictures, or else on so many `leaves`.

    A `checkpoint` takes the place of that: kl-f8 or sd-vae-ft-mse to download, or a path. Unless
    it is `shared`, each split trains a VAE of its own, by that split's seed.
    """

    checkpoint: str | None
    leaves: PositiveInt
    architecture: VAE
    batch_size: PositiveInt
    crop: int = Field(ge=8, multiple_of=8)
    kl_weight: NonNegativeFloat
    optimiser: Optimiser
    shared: bool = True


class Head(Section):
    """The widths of Algorithms 1 to 4, and the side of the `grid` that all maps are pooled to.

    With `anchored`, the quality is 1 less the distance from that of an exact copy.
    """

    within: PositiveInt
    across: PositiveInt
    hidden: tuple[PositiveInt, PositiveInt]
    grid: int = Field(ge=2)
    groups: PositiveInt
    map_dropout: float = Field(ge=0, lt=1)
    dropout: float = Field(ge=0, lt=1)
    anchored: bool = False

    @model_validator(mode="after")
    def _groups_fit(self) -> Self:
        if any(width % self.groups for width in (self.within, self.across, self.hidden[0])):
            raise ValueError("groups must divide within, across and the first hidden width")
        return self


class Architecture(Section):
    """All that builds a model. A score is the mean over `crops` windows of `crop` pixels a side.

    They lie at random, or with `all` side by side over the whole picture. With `reduce`, they are
    cut from pictures at the viewing distance that SSIM and FSIM assume, or with `half` from
    pictures at half their size. With `weighted`, each counts by its mean squared error; for `all`,
    the score lies half-way between that mean and the plain one.
    """

    encoder: VAE | ImageNet
    head: Head
    crop: int = Field(ge=32, multiple_of=8)
    crops: PositiveInt | Literal["all"]
    reduce: Reduction = False
    weighted: bool = False


class Learning(Section):
    """How every head is trained. `validation_crops` of each picture choose the epoch.

    `pool` further pairs of each batch come from the pool, if there is one. A training crop is
    drawn from so many `candidates`, by its squared error.
    """

    head: Head
    crop: int = Field(ge=32, multiple_of=8)
    crops: Annotated[int, Field(ge=2)] | Literal["all"]
    validation_crops: NonNegativeInt
    batch_size: PositiveInt
    optimiser: Optimiser
    reduce: Reduction = False
    pool: NonNegativeInt = 0
    candidates: PositiveInt = 1
    weighted: bool = False


class VAEQARecipe(Learning, Recipe):
    """A head, and its `encoder`: the `vae`, the same with `random` weights, or a classifier."""

    encoder: Literal["vae", "random"] | ImageNet
    vae: Autoencoding

    @property
    def shares_training(self) -> bool:
        seeded = self.encoder == "random" or (self.encoder == "vae" and not self.vae.checkpoint)
        return seeded and self.vae.shared

    @property
    def departures(self) -> list[str]:
        found = {
            "small crops": self.crop * (2 if self.reduce else 1) < PAPER_CROP,
            "crops that are drawn by their error": self.candidates > 1,
            "crops that lie side by side": self.crops == "all",
            "a mean that is weighted by the error": self.weighted,
            "scores that are mirrored at an exact copy's": self.head.anchored,
        }
        return [words for words, is_so in found.items() if is_so]

    def unused(self, given: Collection[str]) -> set[str]:
        keys = self.optimiser.unused("optimiser") | self.vae.optimiser.unused("vae.optimiser")
        if "start" in given:
            keys |= {*Architecture.model_fields}
        if "start" in given or self.encoder not in ("vae", "random"):
            keys.add("vae")
        if self.encoder == "random" or self.vae.checkpoint:
            used = {"architecture", "shared" if self.encoder == "random" else "checkpoint"}
            keys |= {f"vae.{key}" for key in Autoencoding.model_fields.keys() - used}
        if "unlabelled" in given:
            keys.add("vae.leaves")
        return keys if "pool" in given else keys | {"pool"}


class ProbeRecipe(VAEQARecipe):
    """A linear probe of a recipe's encoder, which uses none of the head's settings.

    It sees a picture at the viewing distance: all of it, or a square of `centre` pixels a side.
    """

    centre: int | None = Field(default=None, ge=32)

    @property
    def departures(self) -> list[str]:
        return []

    @property
    def descent(self) -> Optimiser | None:
        return None
