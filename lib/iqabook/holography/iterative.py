"""Holograms by iteration: Gerchberg and Saxton (Optik 35, 1972), and NOVO-CGH.

NOVO-CGH is the non-convex optimisation of Zhang et al. (Optica 4, 2017).
"""

import torch
from torch import Tensor

from iqabook.holography.lbfgs import minimise
from iqabook.holography.optics import phasor, squared_magnitude, uncentre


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


def euclidean_cost(phase: Tensor, wanted: Tensor) -> tuple[Tensor, Tensor]:
    """The cost Σ (I − V)² of N×H×W phases, and its gradient.

    With u = exp(iφ), U = F u and I = |U|², the gradient is 4·Im(ū · F⁻¹((I − V)·U)).

    Args:
        wanted: V, uncentred, and of mean 1 like I.
    """
    field = phasor(phase)
    focal = torch.fft.fft2(field, norm="ortho")
    residual = squared_magnitude(focal) - wanted
    back = torch.fft.ifft2(focal * residual, norm="ortho")
    gradient = 4 * (field.real * back.imag - field.imag * back.real)
    return residual.square().sum(dim=(-2, -1)), gradient


def novo_cgh(target: Tensor, start: Tensor, iterations: int | Tensor) -> Tensor:
    """Minimise the Euclidean cost between normalised intensities with L-BFGS.

    Args:
        target: N×H×W intensities, not negative.
        start: N×H×W phases to start from.
        iterations: one count for all, or N counts.

    Returns:
        N×H×W phases, not wrapped.
    """
    wanted = uncentre(target / target.mean(dim=(-2, -1), keepdim=True).clamp_min(1e-12))

    def objective(points: Tensor, problems: Tensor) -> tuple[Tensor, Tensor]:
        cost, gradient = euclidean_cost(points.unflatten(1, target.shape[1:]), wanted[problems])
        return cost, gradient.flatten(1)

    return minimise(objective, start.flatten(1), iterations).view_as(target)
