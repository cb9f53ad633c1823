"""The `coniqa` section."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveInt

from iqabook.runtime.parameters import Section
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


class Training(Section):
    """One training run. Its unlabelled pairs should be of the rated pairs' own kind."""

    architecture: Architecture
    batch: Batch
    optimiser: Optimiser
    alpha: float = Field(ge=0, le=1)
    perfect_weight: NonNegativeFloat
    freeze_norms_after: float = Field(gt=0, le=1)
    consistency_after: float = Field(ge=0, lt=1)
    unlabelled_from: Literal["holograms", "pool"] = "holograms"


class Consistency(Section):
    """The comparison with and without consistency training. A budget of null is every pair."""

    budgets: tuple[PositiveInt | None, ...] = Field(min_length=1)
    seeds: int = Field(ge=2)
    steps: PositiveInt
    unlabelled: PositiveInt
    after: float = Field(ge=0, lt=1)
    width: int = Field(ge=2, le=128)


class ConIQAParameters(Section):
    """The whole section."""

    baselines: tuple[str, ...] = Field(min_length=1)
    training: Training
    consistency: Consistency
