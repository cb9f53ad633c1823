"""The `contrique` section."""

from typing import Any, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from iqabook.datasets.parameters import Dataset, Splits
from iqabook.runtime.parameters import Section, merged
from iqabook.training.parameters import Optimiser


class Images(Section):
    """The training pictures: dead leaves, and a `folder` in the role of Danbooru.

    A picture's smallest radius is drawn log-uniformly between the two `smallest_radius`. Leaves
    are laid on a canvas that is `reduction` times finer, and radii are in final pixels.
    """

    count: PositiveInt
    side: int = Field(ge=64)
    smallest_radius: tuple[PositiveFloat, PositiveFloat]
    reduction: PositiveInt
    textures: str | None
    folder: str | None
    digest: str | None = None

    @model_validator(mode="after")
    def _radii_fit(self) -> Self:
        low, high = self.smallest_radius
        if not 1 <= low * self.reduction <= high * self.reduction <= self.side * self.reduction:
            raise ValueError("smallest_radius must be [from, to], within 1/reduction and side")
        return self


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
    """

    block: Literal["basic", "bottleneck"]
    blocks: tuple[PositiveInt, ...] = Field(min_length=1, max_length=4)
    width: PositiveInt
    local_contrast: bool
    projection: PositiveInt
    every_stage: bool = False
    local_difference: bool = False


class Scorer(Architecture):
    """An encoder with its regressors: without a reference, and perhaps with one."""

    full_reference: bool


class Training(Section):
    """`batch_size` pictures give two views each; `per_class` of them share a distortion.

    A `window` of each picture is distorted, or with null all of it. `paper_recipe` holds changes to
    these settings, with which one more encoder is trained on textured leaves. `recompute` saves
    memory by activation checkpointing, for a third more arithmetic and the same gradients.
    """

    architecture: Architecture
    batch_size: int = Field(ge=2)
    per_class: PositiveInt
    window: int | None = Field(ge=64)
    crop: int = Field(ge=32)
    forms: tuple[Literal["rgb", "grey", "lab", "hsv", "mean_subtracted"], ...] = Field(min_length=1)
    temperature: PositiveFloat
    optimiser: Optimiser
    paper_recipe: dict[str, Any] | None = None
    recompute: bool = False

    @model_validator(mode="after")
    def _changes_fit(self) -> Self:
        if self.paper_recipe is not None:
            self.as_in_the_paper()
        return self

    def as_in_the_paper(self) -> Self:
        """With the changes of `paper_recipe`."""
        return self.checked(
            merged(self.model_dump(exclude={"paper_recipe"}), self.paper_recipe or {})
        )


class CONTRIQUEParameters(Section):
    """The whole section."""

    images: Images
    training: Training
    checkpoint: str | None
    stimuli: Stimuli
    dataset: Dataset
    public: tuple[str, ...]
    baselines: tuple[str, ...]
    splits: Splits
