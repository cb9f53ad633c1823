"""Holograms optimised for any differentiable metric of what they show."""

import math

import torch
from torch import Tensor

from iqabook.holography.optics import render, superposition
from iqabook.metrics.base import Metric
from iqabook.seeds import generator_for


def optimise_hologram(
    target: Tensor, metric: Metric, steps: int = 100, rate: float = 0.1, seed: int = 0
) -> Tensor:
    """C×H×W phases for a C×H×W target in [0, 1], by Adam on the metric of their rendering.

    The start depends on the seed alone, so that two metrics can be compared.
    """
    angles = torch.from_numpy(generator_for(seed, "start").uniform(0, math.tau, target.shape))
    phase = superposition(target, angles.to(target)).requires_grad_()
    # A mean over pixels has tiny gradients, which Adam's usual ε would damp.
    optimiser = torch.optim.Adam([phase], rate, eps=1e-16, maximize=metric.higher_is_better)
    score = metric.against(target)
    for _ in range(steps):
        optimiser.zero_grad()
        score(render(phase, target)).backward()
        optimiser.step()
    return phase.detach()
