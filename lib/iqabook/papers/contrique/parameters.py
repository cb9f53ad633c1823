"""What the recipes of CONTRIQUE and its controls hold, and the `contrique` section."""

from collections.abc import Collection
from typing import Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from iqabook.runtime.parameters import Optimiser, OptionalPath, Section
from iqabook.training.linear import SceneRidge
from iqabook.training.model import Recipe


class Leaves(Section):
    """So many pictures of dead leaves.

    A picture's smallest radius is drawn log-uniformly between the two `smallest_radius`. Leaves
    are laid on a canvas that is `reduction` times finer, and radii are in final pixels.
    """

    count: PositiveInt
    side: int = Field(ge=64)
    smallest_radius: tuple[PositiveFloat, PositiveFloat]
    reduction: PositiveInt

    @model_validator(mode="after")
    def _radii_fit(self) -> Self:
        low, high = self.smallest_radius
        if not 1 <= low * self.reduction <= high * self.reduction <= self.side * self.reduction:
            raise ValueError("smallest_radius must be [from, to], within 1/reduction and side")
        return self


class Images(Leaves):
    """The pipeline's training pictures: leaves, their `textures`, and a `folder` of any others."""

    textures: OptionalPath
    folder: OptionalPath


class Stimuli(Section):
    """The simulated rated set: so many `distortions` of each of at most `pictures` photographs."""

    pictures: PositiveInt
    distortions: int = Field(ge=1, le=125)
    height: int = Field(ge=32)
    width: int = Field(ge=32)


class Architecture(Section):
    """A ResNet with so many `blocks` in each stage and a first `width`; the projector's output.

    The paper's features are the last stage's means. With `every_stage`, the stem and each stage
    give theirs. With `local_difference`, two pictures are compared before pooling, and not after.
    With a `cell`, features are taken in each square of so many pixels and then averaged, and the
    convolutions repeat the edges, so that a mosaic scores like its parts. The mean colour is then a
    feature too, and scores bend so as to stay between 1 and 5.
    """

    block: Literal["basic", "bottleneck"]
    blocks: tuple[PositiveInt, ...] = Field(min_length=1, max_length=4)
    width: PositiveInt
    local_contrast: bool
    projection: PositiveInt
    every_stage: bool = False
    local_difference: bool = False
    cell: int | None = Field(default=None, ge=32, multiple_of=32)


class Scorer(Architecture):
    """An encoder with its regressors: without a reference, and perhaps with one.

    If `anchored`, the latter is b − |W·d| and not b + W·d, so that an exact copy scores best.
    """

    full_reference: bool
    anchored: bool = False


class Contrastive(Section):
    """`batch_size` pictures give two views each; `per_class` of them share a distortion.

    A `window` of each picture is distorted, or with null all of it. `recompute` saves
    memory by activation checkpointing, for a third more arithmetic and the same gradients.
    `stretch` distorts as KADID-10k's own generator does.
    """

    architecture: Architecture
    batch_size: int = Field(ge=2)
    per_class: PositiveInt
    window: int | None = Field(ge=64)
    crop: int = Field(ge=32)
    forms: tuple[Literal["rgb", "grey", "lab", "hsv", "mean_subtracted"], ...] = Field(min_length=1)
    temperature: PositiveFloat
    optimiser: Optimiser
    recompute: bool = False
    stretch: bool = False


class Regression(Recipe):
    """A regressor on fixed features, whose penalty is chosen on validation scenes."""

    validation: float = Field(gt=0, lt=1)


class CONTRIQUERecipe(Regression):
    """The encoder, and the regressors on it.

    Attributes:
        train_encoder: False keeps that of the start or of `checkpoint`, or else its random weights.
        checkpoint: the authors' CONTRIQUE_checkpoint25.tar, as the encoder to begin with.
        leaves: the textured pictures that it trains on, where no unlabelled ones are given.
        blind, compared: in place of the paper's ridge, without a reference and with one.
            The latter is anchored, so that an exact copy scores best.
    """

    train_encoder: bool
    checkpoint: str | None
    encoder: Contrastive
    leaves: Leaves
    blind: SceneRidge | None = None
    compared: SceneRidge | None = None

    @property
    def shares_training(self) -> bool:
        return True

    @property
    def departures(self) -> list[str]:
        found = {
            "features of every stage": self.encoder.architecture.every_stage,
            "differences before the pooling": self.encoder.architecture.local_difference,
            "another regression": self.blind or self.compared,
        }
        return [words for words, is_so in found.items() if is_so]

    @property
    def descent(self) -> Optimiser | None:
        return self.encoder.optimiser if self.train_encoder else None

    def with_descent(self, optimiser: Optimiser) -> Self:
        return self.replace(encoder=self.encoder.replace(optimiser=optimiser))

    def unused(self, given: Collection[str]) -> set[str]:
        keys = self.encoder.optimiser.unused("encoder.optimiser")
        if "start" in given:
            keys.add("checkpoint")
        if "start" in given or self.checkpoint:
            keys.add("encoder.architecture")
        if "unlabelled" in given or not self.train_encoder:
            keys.add("leaves")
        if not self.train_encoder:
            keys |= {f"encoder.{key}" for key in Contrastive.model_fields if key != "architecture"}
        return keys


class CONTRIQUESection(Section):
    """The `contrique` section."""

    images: Images
    stimuli: Stimuli
