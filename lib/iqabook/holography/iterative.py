"""Holograms by iteration: Gerchberg and Saxton (Optik 35, 1972), and NOVO-CGH.

NOVO-CGH is the non-convex optimisation of Zhang et al. (Optica 4, 2017).
"""

import torch
from torch import Tensor

from iqabook.holography.lbfgs import minimise
from iqabook.holography.optics import LENS, Propagator, phasor, squared_magnitude


@torch.no_grad()
def gerchberg_saxton(
    target: Tensor, start: Tensor, iterations: int | Tensor, way: Propagator = LENS
) -> Tensor:
    """Impose √target in the picture's plane and unit amplitude on the modulator, in turn.

    Args:
        target: N×H×W intensities, not negative.
        start: N×H×W phases to start from.
        iterations: one count for all, or N counts.
        way: for the N planes.

    Returns:
        N×H×W phases in [−π, π].
    """
    counts = torch.as_tensor(iterations, device="cpu").expand(len(target))
    # Longest first, so that the holograms still at work are always a leading slice.
    order = counts.argsort(descending=True, stable=True)
    amplitude, way = way.ordered(target[order]).sqrt(), way.planes(order)
    field = phasor(start[order])
    for done in range(int(counts.max())):
        active = int((counts > done).sum())
        own = way.planes(range(active))
        shown = _with_amplitude(own.forward(field[:active]), amplitude[:active])
        field[:active] = _with_amplitude(own.backward(shown), 1.0)
    return field.angle()[order.argsort()]


def _with_amplitude(field: Tensor, amplitude: Tensor | float) -> Tensor:
    """Keep the phases and replace the amplitudes, in place and without trigonometry."""
    real, imaginary = field.real, field.imag
    real.add_(1e-12)  # gives an exact zero the phase 0
    scale = (real * real).addcmul_(imaginary, imaginary).clamp_min_(1e-30).rsqrt_().mul_(amplitude)
    return field.mul_(scale)


def euclidean_cost(phase: Tensor, wanted: Tensor, way: Propagator = LENS) -> tuple[Tensor, Tensor]:
    """The cost Σ (I − V)² of N×H×W phases, and its gradient.

    With u = exp(iφ), U = F u and I = |U|², the gradient is 4·Im(ū · F*((I − V)·U)). Where light can
    leave the picture, I is divided by its mean, which the gradient follows.

    Args:
        wanted: V, in the order of `way`, and of mean 1 like I.
    """
    field = phasor(phase)
    light = squared_magnitude(shown := way.forward(field))
    if way.transfer is None:
        slope = residual = light - wanted
    else:
        residual = light.div_(mean := light.mean((-2, -1), True)) - wanted
        slope = (residual - (residual * light).mean((-2, -1), True)) / mean
    back = way.backward(shown * slope)
    gradient = 4 * (field.real * back.imag - field.imag * back.real)
    return residual.square().sum(dim=(-2, -1)), gradient


def novo_cgh(
    target: Tensor, start: Tensor, iterations: int | Tensor, way: Propagator = LENS
) -> Tensor:
    """Minimise the Euclidean cost between normalised intensities with L-BFGS.

    Args:
        target: N×H×W intensities, not negative.
        start: N×H×W phases to start from.
        iterations: one count for all, or N counts.
        way: for the N planes.

    Returns:
        N×H×W phases, not wrapped.
    """
    wanted = way.ordered(target / target.mean(dim=(-2, -1), keepdim=True).clamp_min(1e-12))

    def objective(points: Tensor, problems: Tensor) -> tuple[Tensor, Tensor]:
        phase = points.unflatten(1, target.shape[1:])
        cost, gradient = euclidean_cost(phase, wanted[problems], way.planes(problems))
        return cost, gradient.flatten(1)

    return minimise(objective, start.flatten(1), iterations).view_as(target)
