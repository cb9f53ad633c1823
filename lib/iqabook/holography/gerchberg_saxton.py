"""Gerchberg and Saxton's alternating projections (Optik 35, 1972)."""

import torch
from torch import Tensor

from iqabook.holography.optics import phasor, uncentre


@torch.no_grad()
def gerchberg_saxton(target: Tensor, start: Tensor, iterations: int | Tensor) -> Tensor:
    """Impose √target in the focal plane and unit amplitude on the modulator, in turn.

    Args:
        target: N×H×W intensities, not negative.
        start: N×H×W phases to start from.
        iterations: one count for all, or N counts.

    Returns:
        N×H×W phases in [−π, π].
    """
    counts = torch.as_tensor(iterations, device="cpu").expand(len(target))
    # Longest first, so that the holograms still at work are always a leading slice.
    order = counts.argsort(descending=True, stable=True)
    amplitude = uncentre(target[order]).sqrt()
    field = phasor(start[order])
    for done in range(int(counts.max())):
        active = int((counts > done).sum())
        focal = _with_amplitude(torch.fft.fft2(field[:active]), amplitude[:active])
        field[:active] = _with_amplitude(torch.fft.ifft2(focal), 1.0)
    return field.angle()[order.argsort()]


def _with_amplitude(field: Tensor, amplitude: Tensor | float) -> Tensor:
    """Keep the phases and replace the amplitudes, in place and without trigonometry."""
    real, imaginary = field.real, field.imag
    real.add_(1e-12)  # gives an exact zero the phase 0
    scale = (real * real).addcmul_(imaginary, imaginary).clamp_min_(1e-30).rsqrt_().mul_(amplitude)
    return field.mul_(scale)
