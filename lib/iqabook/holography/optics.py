"""The light of a phase-only modulator, behind a Fourier lens or at a distance.

Phases are in radians and images are (..., H, W), so colour channels are separate holograms.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import torch
from torch import Tensor

from iqabook.holography.parameters import Display
from iqabook.holography.propagation import filtered, transfer_function
from iqabook.metrics.inputs import ImageLike, as_tensors, check_values
from iqabook.runtime.errors import InputError


def phasor(phase: Tensor) -> Tensor:
    """exp(iφ)."""
    return torch.complex(phase.cos(), phase.sin())


def squared_magnitude(field: Tensor) -> Tensor:
    """|u|², without the square root whose gradient is undefined at 0."""
    return field.real.square() + field.imag.square()


def centre(image: Tensor) -> Tensor:
    """Move the zero frequency from the corner, where the FFT has it, to (H // 2, W // 2)."""
    return torch.fft.fftshift(image, dim=(-2, -1))


def uncentre(image: Tensor) -> Tensor:
    """Undo `centre`, for odd sizes too."""
    return torch.fft.ifftshift(image, dim=(-2, -1))


@dataclass(frozen=True)
class Propagator:
    """The way from the modulator to the picture's plane, and back, for (..., H, W) fields.

    Without a `transfer` function it is a lens's unitary Fourier transform. Fields in its focal
    plane keep the FFT's order, which spares the iterative algorithms two shifts a step.
    """

    transfer: Tensor | None = None

    @classmethod
    def of(cls, display: Display | None, like: Tensor) -> "Propagator":
        """For H×W or (..., C, H, W) images, each channel at its wavelength."""
        if display is None or display.distance is None:
            return cls()
        size, pitches = like.shape[-2:], (display.pitch, display.pitch)
        display.check_grid(channels := like.shape[-3] if like.ndim > 2 else 1, *size)
        each = [
            transfer_function(size, display.distance, own, pitches)
            for own in display.colours(channels)
        ]
        transfer = torch.stack(each).to(torch.promote_types(like.dtype, torch.complex64))
        return cls((transfer if like.ndim > 2 else transfer[0]).to(like.device))

    def planes(self, channels: Sequence[int] | Tensor) -> "Propagator":
        """For N×H×W images, which are of these N channels. One channel serves for all."""
        if self.transfer is None or len(self.transfer) == 1:
            return self
        return Propagator(self.transfer[channels])

    def forward(self, field: Tensor) -> Tensor:
        if self.transfer is None:
            return torch.fft.fft2(field, norm="ortho")
        return filtered(field, self.transfer)

    def backward(self, field: Tensor) -> Tensor:
        """The adjoint of `forward`. It is the inverse, but for light that has left the picture."""
        if self.transfer is None:
            return torch.fft.ifft2(field, norm="ortho")
        return filtered(field, self.transfer.conj())

    def ordered(self, image: Tensor) -> Tensor:
        """An image as it is seen, in the order of what `forward` gives."""
        return uncentre(image) if self.transfer is None else image

    def intensity(self, phase: Tensor) -> Tensor:
        """What the phases show, as it is seen, and with a mean of 1."""
        light = squared_magnitude(self.forward(phasor(phase)))
        return centre(light) if self.transfer is None else light / light.mean((-2, -1), True)

    def hologram(self, field: Tensor) -> Tensor:
        """The phases on the modulator that come nearest to a field in the picture's plane."""
        return self.backward(self.ordered(field)).angle()


LENS = Propagator()


def lens_phase(height: int, width: int) -> Tensor:
    """The H×W quadratic phase whose transform has the same amplitude everywhere (Zadoff-Chu)."""

    def along(size: int) -> Tensor:
        index = torch.arange(size) - size // 2
        return index * (index + size % 2) % (2 * size) * (math.pi / size)

    return along(height)[:, None] + along(width)


def quantise(phase: Tensor, levels: int | None) -> Tensor:
    """Round to the nearest multiple of 2π / `levels`; the gradient passes straight through."""
    if levels is None:
        return phase
    step = 2 * math.pi / levels
    return (phase.detach() / step).round() * step + (phase - phase.detach())


def as_target(image: ImageLike) -> Tensor:
    """(..., H, W) intensities in [0, 1], from anything that a metric takes."""
    target = as_tensors({"target": image})["target"]
    if not target.is_floating_point() or target.ndim < 2 or min(target.shape[-2:]) <= 4:
        raise InputError(
            "a target tensor must be C×H×W with floating values in [0, 1], and more than 4 pixels "
            f"a side, not {(*target.shape,)} of {target.dtype}. Give H×W×C as a NumPy array"
        )
    if not target.is_meta:
        check_values(target, "target", None, strictly=True)
    return target.clamp(0, 1)


def render(
    phase: Tensor, target: ImageLike, levels: int | None = None, *, display: Display | None = None
) -> Tensor:
    """What the hologram shows, in [0, 1]: its intensity scaled to the target's mean and clipped.

    Args:
        phase: (..., H, W) radians on the modulator.
        target: the intensities that it was designed for, in the same shape.
        levels: how many phases the modulator has, such as 256; by default the display's.
        display: by default a continuous modulator behind a Fourier lens.
    """
    if (target := as_target(target)).shape[-2:] != phase.shape[-2:]:
        raise InputError(f"the phases are {(*phase.shape,)}, but the target is {(*target.shape,)}")
    brightness = target.to(phase.device).mean(dim=(-2, -1), keepdim=True)
    phase = quantise(phase, levels or (display.levels if display else None))
    return (Propagator.of(display, phase).intensity(phase) * brightness).clamp(0, 1)
