"""What a recipe of ConIQA holds."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveInt

from iqabook.runtime.parameters import Section
from iqabook.training.model import Recipe
from iqabook.training.parameters import Optimiser


class Architecture(Section):
    """The network: `width` feature maps in the first block, doubling in each of the five.

    With `reduce`, it sees pictures at the viewing distance that SSIM and FSIM assume.
    """

    channels: Literal[1, 3]
    width: int = Field(ge=2, le=128)
    log_difference: bool
    headroom: NonNegativeFloat
    reduce: bool = False


class Batch(Section):
    """How many pairs of each kind a step sees, and how they are transformed.

    The `pool`'s pairs are model-labelled, and count as the rated ones do.
    """

    rated: PositiveInt
    bottom: NonNegativeInt
    perfect: NonNegativeInt
    unlabelled: NonNegativeInt
    crop: int | None = Field(ge=32)
    vary_views: bool
    max_lambda: float = Field(ge=0, le=1)
    pool: NonNegativeInt = 0


class ConIQARecipe(Recipe):
    """One training. `freeze_norms_after` and `consistency_after` are shares of its steps."""

    architecture: Architecture
    batch: Batch
    optimiser: Optimiser
    alpha: float = Field(ge=0, le=1)
    perfect_weight: NonNegativeFloat
    freeze_norms_after: float = Field(gt=0, le=1)
    consistency_after: float = Field(ge=0, lt=1)
