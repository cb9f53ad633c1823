"""A display, and the sections `display`, `deepcgh` and `holograms`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, cast

from pydantic import Field, PositiveInt, model_validator

from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Optimiser, Section

Algorithm = Literal["gerchberg_saxton", "novo_cgh", "deep_cgh"]


# Of red, green and blue laser diodes, and of a usual modulator.
WAVELENGTHS, PITCH = (638e-9, 520e-9, 450e-9), 8e-6


@dataclass(frozen=True)
class Display:
    """A phase-only modulator under uniform light. All lengths are in metres.

    Args:
        wavelengths: of red, green and blue, or one alone. A grey picture takes the middle one.
        pitch: from one pixel of the modulator to the next.
        distance: from the modulator to the picture. With None, the picture is in the focal plane of
            a lens, where wavelength and pitch only set its size.
        levels: how many phases the modulator has, such as 256; by default it is continuous.

    Example:
        >>> import iqabook, torch
        >>> from iqabook.holography import Display, design_hologram, render
        >>> display = Display(wavelengths=520e-9, pitch=8e-6, distance=5e-3)
        >>> target = torch.linspace(0.3, 0.5, 64).expand(1, 64, 64)
        >>> phase = design_hologram(target, "novo_cgh", 50, display=display)
        >>> bool(iqabook.metric("psnr")(target, render(phase, target, display=display)) > 30)
        True
    """

    wavelengths: float | Sequence[float] = WAVELENGTHS
    pitch: float = PITCH
    distance: float | None = None
    levels: int | None = None

    def __post_init__(self) -> None:
        given = self.wavelengths
        lengths = (given,) if isinstance(given, int | float) else tuple(given)
        object.__setattr__(self, "wavelengths", lengths)
        if len(lengths) not in (1, 3) or not all(1e-8 < own < 1e-4 for own in lengths):
            raise InputError(f"give one wavelength or three, in metres as in 520e-9, not {given}")
        if not max(lengths) / 2 < self.pitch < 1e-2:
            raise InputError(
                f"the pitch is in metres, as in 8e-6, and above half a wavelength, not {self.pitch}"
            )
        if self.distance is not None and not 0 < abs(self.distance) < math.inf:
            raise InputError(f"the distance must be finite and not 0, unlike {self.distance}")
        if self.levels is not None and (self.levels < 2 or self.levels % 1):
            raise InputError(f"a modulator has a whole number of levels from 2, not {self.levels}")

    def colours(self, channels: int) -> list[float]:
        """The wavelength of each channel of a picture."""
        lengths = [*cast(Sequence[float], self.wavelengths)]
        if channels not in (1, len(lengths)):
            raise InputError(
                f"{channels} channels need as many wavelengths, and not {len(lengths)}"
            )
        return lengths if channels > 1 else [lengths[len(lengths) // 2]]

    def check_grid(self, channels: int, height: int, width: int) -> None:
        """Refuse a distance beyond N·p·√((2p/λ)² − 1), for a shorter side of N pixels.

        From there on, the transfer function's phase aliases at frequencies that the modulator has.
        """
        if self.distance is not None:
            steepness = math.sqrt((2 * self.pitch / max(self.colours(channels))) ** 2 - 1)
            if abs(self.distance) > (limit := min(height, width) * self.pitch * steepness):
                raise InputError(
                    f"a grid of {height}×{width} pixels can sample a distance of at most "
                    f"{limit:.3g} m at this pitch and wavelength, and not {self.distance:g} m"
                )


class Screen(Section):
    """The `display` section: a `Display`, its size in pixels, and grey (1) or colour (3)."""

    height: int = Field(ge=32)
    width: int = Field(ge=32)
    channels: Literal[1, 3]
    phase_levels: int | None = Field(ge=2)
    wavelengths: tuple[float, ...] = WAVELENGTHS
    pitch: float = PITCH
    distance: float | None = None

    @property
    def display(self) -> Display:
        return Display(self.wavelengths, self.pitch, self.distance, self.phase_levels)

    @model_validator(mode="after")
    def _can_be_sampled(self) -> Self:
        self.display.check_grid(self.channels, self.height, self.width)
        return self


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
    """The `holograms` section: how many pairs of each set, and what is drawn for each.

    A `grey_share` of the targets is grey, even for a display in colour.
    """

    labelled: PositiveInt
    unlabelled: PositiveInt
    algorithms: tuple[Algorithm, ...] = Field(min_length=1)
    iterations: tuple[PositiveInt, PositiveInt]
    grey_share: float = Field(0, ge=0, le=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.iterations[0] > self.iterations[1]:
            raise ValueError("iterations must be [fewest, most]")
        return self
