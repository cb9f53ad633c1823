"""What a recipe of ConIQA holds."""

from collections.abc import Collection
from typing import Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from iqabook.imaging import Reduction
from iqabook.runtime.parameters import Optimiser, Section
from iqabook.training.model import Recipe


class Architecture(Section):
    """The network: `width` feature maps in the first block, doubling in each of the five.

    Attributes:
        log_difference, log_gain: the difference d enters as log(1 + gain·d) / log(1 + gain).
        reduce: it sees pictures at the viewing distance that SSIM and FSIM assume, or with
            `half` at half their size, whatever that is.
        luma_chroma: it sees colour pictures, and takes their difference, in YCbCr.
        interleave: squares of this side become channels, which divides the work by their area.
        weighted: each place counts by its root mean squared error, and not all alike. With `area`
            it counts by how much of it the picture covers, which is less at the edge.
        anchored: a score above an exact copy's is mirrored at it, so that the copy is best.
            With `exact`, scores near the copy's are also moved, so that it has 5.
    """

    channels: Literal[1, 3]
    width: int = Field(ge=2, le=128)
    log_difference: bool
    headroom: NonNegativeFloat
    reduce: Reduction = False
    log_gain: PositiveFloat = 255
    luma_chroma: bool = False
    interleave: PositiveInt = 1
    weighted: bool | Literal["area"] = False
    anchored: bool | Literal["exact"] = False


class Batch(Section):
    """How many pairs of each kind a step sees, and how they are transformed.

    The `pool`'s pairs count as the rated ones do. A crop is drawn from so many `candidates`, by its
    squared error.
    """

    rated: PositiveInt
    bottom: NonNegativeInt
    perfect: NonNegativeInt
    unlabelled: NonNegativeInt
    crop: int | None = Field(ge=32)
    vary_views: bool
    max_lambda: float = Field(ge=0, le=1)
    pool: NonNegativeInt = 0
    candidates: PositiveInt = 1


class ConIQARecipe(Recipe):
    """One training. `freeze_norms_after` and `consistency_after` are shares of its steps."""

    architecture: Architecture
    batch: Batch
    optimiser: Optimiser
    alpha: float = Field(ge=0, le=1)
    perfect_weight: NonNegativeFloat
    freeze_norms_after: float = Field(gt=0, le=1)
    consistency_after: float = Field(ge=0, lt=1)

    @property
    def departures(self) -> list[str]:
        found = {
            "crops": self.batch.crop,
            "a mean that is weighted by the error": self.architecture.weighted is True,
            "scores that are mirrored at an exact copy's": self.architecture.anchored,
            "a consistency loss that starts late": self.batch.unlabelled and self.consistency_after,
        }
        return [words for words, is_so in found.items() if is_so]

    def unused(self, given: Collection[str]) -> set[str]:
        keys = self.optimiser.unused("optimiser")
        if "start" in given:
            keys.add("architecture")
        return keys if "pool" in given else keys | {"batch.pool"}
