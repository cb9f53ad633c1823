"""The `vsm` section. Lengths are in metres."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from iqabook.datasets.parameters import Dataset
from iqabook.runtime.parameters import Section


class Stimuli(Section):
    """Simulated holograms. `rates` are in bits per complex sample, and `roughness` in radians."""

    scenes: int = Field(ge=2)
    height: int = Field(ge=32)
    width: int = Field(ge=32)
    wavelength: PositiveFloat
    pitch: PositiveFloat
    distances: tuple[PositiveFloat, PositiveFloat]
    roughness: NonNegativeFloat
    codecs: tuple[Literal["jpeg", "jpeg2000", "avif"], ...] = Field(min_length=1)
    rates: tuple[PositiveFloat, ...] = Field(min_length=1)


class VSMParameters(Section):
    """The whole section. `scale` is the worst and the best possible opinion score."""

    stimuli: Stimuli
    dataset: Dataset
    scale: tuple[float, float]
    epsilon: PositiveFloat

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.scale[0] == self.scale[1]:
            raise ValueError("scale must be [worst, best]")
        return self
