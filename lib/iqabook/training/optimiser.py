"""The optimiser, its schedule, and one step downhill."""

import math

import torch
from torch import Tensor, nn

from iqabook.runtime.parameters import Optimiser


def rate_factor(
    schedule: str, step: int, steps: int, hold: float = 0, warm_up: float = 0.1
) -> float:
    """The share of the peak rate at a step.

    `cosine` is half a cosine from 1 to 0, `one_cycle` rises in a line before that, and
    `hold_and_decay` ends in a line to 0.
    """
    if schedule == "constant":
        return 1.0
    if schedule == "hold_and_decay":
        return min(1.0, (1 - step / steps) / (1 - hold))
    rise = 0 if schedule == "cosine" else max(1, round(warm_up * steps))
    if step < rise:
        return (step + 1) / rise
    return (1 + math.cos(math.pi * (step - rise) / max(1, steps - rise))) / 2


class Descent:
    """Steps on a model's trainable weights. With `scaled`, float16 gradients do not underflow."""

    def __init__(self, model: nn.Module, settings: Optimiser, steps: int, *, scaled: bool) -> None:
        self.settings, self.steps = settings, steps
        self.weights = [weight for weight in model.parameters() if weight.requires_grad]
        groups = [
            {"params": [p for p in self.weights if (p.ndim > 1) == kernels], "weight_decay": decay}
            for kernels, decay in {True: settings.weight_decay, False: 0}.items()
        ]
        rate, momentum = settings.learning_rate, settings.momentum
        # torch refuses its grouped kernels on other devices, where None lets it choose.
        self.grouped = self.weights[0].device.type in ("cpu", "cuda") or None
        self.optimiser = (
            torch.optim.SGD(groups, rate, momentum, foreach=self.grouped)
            if settings.algorithm == "sgd"
            else torch.optim.Adam(groups, rate, (momentum, 0.999), fused=self.grouped)
        )
        self.scaler = torch.amp.GradScaler(self.weights[0].device.type, enabled=scaled)

    def step(self, loss: Tensor, step: int) -> None:
        """Lower the loss, at the rate that the schedule gives for the step."""
        settings = self.settings
        share = rate_factor(settings.schedule, step, self.steps, settings.hold, settings.warm_up)
        for group in self.optimiser.param_groups:
            group["lr"] = share * settings.learning_rate
        self.optimiser.zero_grad()
        self.scaler.scale(loss).backward()
        if settings.max_gradient_norm is not None:
            self.scaler.unscale_(self.optimiser)
            nn.utils.clip_grad_norm_(self.weights, settings.max_gradient_norm, foreach=self.grouped)
        self.scaler.step(self.optimiser)
        self.scaler.update()
