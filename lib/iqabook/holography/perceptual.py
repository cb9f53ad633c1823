"""Holograms optimised for any differentiable metric of what they show."""

import torch
from torch import Tensor

from iqabook.holography.optics import Propagator, as_target, quantise
from iqabook.holography.parameters import Display
from iqabook.holography.rendering import design_hologram
from iqabook.metrics.base import Metric
from iqabook.metrics.inputs import ImageLike


def optimise_hologram(
    target: ImageLike,
    metric: Metric,
    steps: int = 100,
    rate: float = 0.03,
    seed: int = 0,
    per_decibel: float = 0,
    *,
    display: Display | None = None,
) -> Tensor:
    """C×H×W phases for a C×H×W target in [0, 1], by Adam on the metric of their rendering.

    The start is twenty iterations of Gerchberg-Saxton: from raw speckle, a structural metric
    settles on patterns that fool it. It depends on the seed alone, so two metrics can be compared.
    A trained metric can be fooled even so. `per_decibel` guards against that: each decibel of PSNR
    then counts as so much of the metric's score. The steps see the `display`'s levels.
    """
    target = as_target(target)
    phase = design_hologram(target, seed=seed, display=display).requires_grad_()
    way, levels = Propagator.of(display, target), display.levels if display else None
    # A mean over pixels has tiny gradients, which Adam's usual ε would damp.
    optimiser = torch.optim.Adam([phase], rate, eps=1e-16, maximize=metric.higher_is_better)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    score, brightness = metric.against(target), target.mean((-2, -1), keepdim=True)
    for _ in range(steps):
        optimiser.zero_grad()
        light = way.intensity(quantise(phase, levels)) * brightness
        # The gradient passes the clipping, or a pixel that is too bright would stay so.
        shown = light.detach().clamp(0, 1) + (light - light.detach())
        decibels = -10 * ((shown - target).square().mean() + 1e-12).log10()
        guard = per_decibel * (decibels if metric.higher_is_better else -decibels)
        (score(shown) + guard).backward()
        optimiser.step()
        schedule.step()
    return phase.detach()
