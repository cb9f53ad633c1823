"""Holograms optimised for any differentiable metric of what they show."""

import math

import torch
from torch import Tensor

from iqabook.holography.optics import Propagator, as_target, quantise
from iqabook.holography.parameters import Display
from iqabook.holography.rendering import design_hologram
from iqabook.metrics.base import Metric
from iqabook.metrics.inputs import ImageLike

# The derivative of 10·log₁₀ Σe² is this times e / Σe².
DECIBELS = 20 / math.log(10)


def optimise_hologram(
    target: ImageLike,
    metric: Metric,
    steps: int = 100,
    rate: float = 0.03,
    seed: int = 0,
    per_decibel: float | None = None,
    *,
    display: Display | None = None,
) -> Tensor:
    """C×H×W phases for a C×H×W target in [0, 1], by Adam on the metric of their rendering.

    The start is twenty iterations of Gerchberg-Saxton: from raw speckle, a structural metric
    settles on patterns that fool it. It depends on the seed alone, so two metrics can be compared.
    Any metric can be fooled even so. By default each step therefore follows the metric's gradient
    and the squared error's at equal lengths, in a direction that improves both. With a number
    `per_decibel`, each decibel of PSNR counts as so much of the metric's score instead, and 0
    leaves the metric unguarded. The steps see the `display`'s levels.
    """
    target = as_target(target)
    phase = design_hologram(target, seed=seed, display=display).requires_grad_()
    way, levels = Propagator.of(display, target), display.levels if display else None
    # A mean over pixels has tiny gradients, which Adam's usual ε would damp.
    optimiser = torch.optim.Adam([phase], rate, eps=1e-16)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    score, brightness = metric.against(target), target.mean((-2, -1), keepdim=True)
    sign = -1 if metric.higher_is_better else 1
    for _ in range(steps):
        optimiser.zero_grad()
        light = way.intensity(quantise(phase, levels)) * brightness
        # The gradient passes the clipping, or a pixel that is too bright would stay so.
        shown = light.detach().clamp(0, 1).requires_grad_()
        (slope,) = torch.autograd.grad(sign * score(shown), shown)
        error = shown.detach() - target
        if per_decibel is None:
            light.backward(_unit(slope) + _unit(error))
        else:
            light.backward(slope + per_decibel * DECIBELS * error / (error.square().sum() + 1e-12))
        optimiser.step()
        schedule.step()
    return phase.detach()


def _unit(values: Tensor) -> Tensor:
    return values / values.norm().clamp_min(1e-30)
