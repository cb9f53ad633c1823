"""A phase-only modulator under uniform light, in front of a Fourier lens.

Phases are in radians and images are (..., H, W), so colour channels are separate holograms.
Wavelength and pixel pitch only scale the focal plane, and so drop out.
"""

import math

import torch
from torch import Tensor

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


def focal_intensity(phase: Tensor) -> Tensor:
    """I = |F exp(iφ)|², centred. The transform is unitary, so the mean of I is 1."""
    return centre(squared_magnitude(torch.fft.fft2(phasor(phase), norm="ortho")))


def back_propagate(field: Tensor) -> Tensor:
    """The phase on the modulator of a centred complex field in the focal plane."""
    return torch.fft.ifft2(uncentre(field), norm="ortho").angle()


def superposition(target: Tensor, image_phase: Tensor) -> Tensor:
    """The hologram arg F⁻¹(√target · exp(iθ)), from which the iterative algorithms start."""
    return back_propagate(target.sqrt() * phasor(image_phase))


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


def render(phase: Tensor, target: ImageLike, levels: int | None = None) -> Tensor:
    """What the hologram shows, in [0, 1]: its intensity scaled to the target's mean and clipped.

    Args:
        phase: (..., H, W) radians on the modulator.
        target: the intensities that it was designed for, in the same shape.
        levels: how many phases the modulator has, such as 256; by default it is continuous.
    """
    if (target := as_target(target)).shape[-2:] != phase.shape[-2:]:
        raise InputError(f"the phases are {(*phase.shape,)}, but the target is {(*target.shape,)}")
    brightness = target.to(phase.device).mean(dim=(-2, -1), keepdim=True)
    return (focal_intensity(quantise(phase, levels)) * brightness).clamp(0, 1)
