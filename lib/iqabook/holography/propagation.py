"""Free-space propagation of complex fields. All lengths are in metres."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor

from iqabook.runtime.errors import InputError

Pitch = float | tuple[float, float]


def propagate(field: Tensor, distance: float, wavelength: float, pitch: Pitch) -> Tensor:
    """The (..., H, W) field after `distance`, by the band-limited angular spectrum.

    The spectrum is multiplied by exp(2πi·z·√(1/λ² − f²)). The field is padded to twice its size so
    that light does not wrap round, and frequencies beyond 1/(λ·√((2·Δf·z)² + 1)) are dropped, where
    that phase would alias (Matsushima and Shimobaba, 2009). `pitch` is one, or (down, across).
    """
    pitches = pitch if isinstance(pitch, tuple) else (pitch, pitch)
    if not (wavelength > 0 and min(pitches) > 0 and math.isfinite(distance)):
        raise InputError("the wavelength and the pitch must be above 0, and the distance finite")
    transfer = transfer_function(field.shape[-2:], distance, wavelength, pitches)
    return filtered(field, transfer)


def transfer_function(
    size: Sequence[int], distance: float, wavelength: float, pitches: tuple[float, float]
) -> Tensor:
    """What `propagate` multiplies the spectrum by: 2H×2W in complex128, for a field of H×W."""
    squares = []
    for length, step in zip((2 * size[0], 2 * size[1]), pitches, strict=True):
        frequency = torch.fft.fftfreq(length, step, dtype=torch.float64, device="cpu")
        limit = 1 / (wavelength * math.hypot(2 * distance / (length * step), 1))
        squares.append(frequency.square().masked_fill(frequency.abs() > limit, math.inf))
    axial = wavelength**-2 - squares[0][:, None] - squares[1]
    # In float64: the phase runs to tens of thousands of turns.
    return torch.polar((axial > 0).double(), 2 * math.pi * distance * axial.clamp_min(0).sqrt())


def filtered(field: Tensor, transfer: Tensor) -> Tensor:
    """The (..., H, W) field, padded to twice its size, under a transfer function."""
    height, width = field.shape[-2:]
    spectrum = torch.fft.fft2(field, (2 * height, 2 * width))
    spectrum = spectrum * transfer.to(spectrum.dtype).to(spectrum.device)
    return torch.fft.ifft2(spectrum)[..., :height, :width]


def layered_hologram(
    layers: Sequence[tuple[Tensor, Tensor, float]], wavelength: float, pitch: Pitch
) -> Tensor:
    """The H×W field in the hologram's plane, of layers (field, opacity from 0 to 1, distance).

    Light passes from the farthest layer to the nearest, and each hides what lies behind it.
    """
    ordered = sorted(layers, key=lambda layer: -layer[2])
    wave = torch.zeros_like(ordered[0][0])
    onward = [*(distance for _, _, distance in ordered[1:]), 0.0]
    for (field, opacity, distance), following in zip(ordered, onward, strict=True):
        wave = wave * (1 - opacity) + field * opacity
        wave = propagate(wave, distance - following, wavelength, pitch)
    return wave


def reconstruct(hologram: Tensor, focus: float, wavelength: float, pitch: Pitch) -> Tensor:
    """The (..., H, W) amplitude at the distance `focus` behind the hologram."""
    return propagate(hologram, -focus, wavelength, pitch).abs()
