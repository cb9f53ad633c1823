"""The sections `display`, `deepcgh` and `holograms`."""

from typing import Literal, Self

from pydantic import Field, PositiveInt, model_validator

from iqabook.runtime.parameters import Optimiser, Section

Algorithm = Literal["gerchberg_saxton", "novo_cgh", "deep_cgh"]


class Display(Section):
    """The simulated display: its size in pixels, its modulator, and grey (1) or colour (3)."""

    height: int = Field(ge=32)
    width: int = Field(ge=32)
    channels: Literal[1, 3]
    phase_levels: int | None = Field(ge=2)


class DeepCGHArchitecture(Section):
    """The interleave factor f, the U-Net's widths from fine to coarse, and the fixed lens."""

    interleave: PositiveInt
    widths: tuple[PositiveInt, PositiveInt, PositiveInt]
    carrier: bool


class DeepCGHTraining(Section):
    """The `deepcgh` section."""

    architecture: DeepCGHArchitecture
    targets: int = Field(ge=2)
    batch_size: int = Field(ge=2)
    optimiser: Optimiser


class Holograms(Section):
    """The `holograms` section: how many pairs of each set, and what is drawn for each."""

    labelled: PositiveInt
    unlabelled: PositiveInt
    algorithms: tuple[Algorithm, ...] = Field(min_length=1)
    iterations: tuple[PositiveInt, PositiveInt]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.iterations[0] > self.iterations[1]:
            raise ValueError("iterations must be [fewest, most]")
        return self
