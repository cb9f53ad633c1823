"""Optimise a model on a task: devices, precision, schedule, logging and model selection."""

import copy
import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pandas as pd
import torch
from torch import Tensor, nn
from torch.utils.data import DataLoader, Dataset

from iqabook.devices import mixed_precision_type, pick_device
from iqabook.errors import InputError
from iqabook.parameters.compute import Compute
from iqabook.parameters.training import Optimiser
from iqabook.progress import progress

Tensors = dict[str, Tensor]


class Task(Dataset[Tensors], ABC):
    """What a paper supplies: a model, a batch for each step, and the losses."""

    model: nn.Module
    steps: int

    def __len__(self) -> int:
        return self.steps

    @abstractmethod
    def __getitem__(self, step: int) -> Tensors:
        """The step's batch, on the CPU. It must depend on the step and the task's seed alone."""

    @abstractmethod
    def losses(self, batch: Tensors, step: int) -> Tensors:
        """Named scalar terms, whose sum is minimised."""

    def validate(self) -> dict[str, float]:
        """Figures on held-out data. The state with the lowest `validation_loss` is kept."""
        return {}


@dataclass(frozen=True)
class Outcome:
    """A row of `history` per report, with mean losses since the last; the step that was kept."""

    history: pd.DataFrame
    kept_step: int


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Draw initial weights from the seed, and leave torch's own random state as it was."""
    with torch.random.fork_rng(devices=[]):
        torch.default_generator.manual_seed(seed)
        yield


def rate_factor(
    schedule: str, step: int, steps: int, hold: float = 0, warm_up: float = 0.1
) -> float:
    """The share of the peak rate at a step.

    `one_cycle` is a linear rise and then half a cosine; `hold_and_decay` ends in a line to 0.
    """
    if schedule == "constant":
        return 1.0
    if schedule == "hold_and_decay":
        return min(1.0, (1 - step / steps) / (1 - hold))
    rise = max(1, round(warm_up * steps))
    if step < rise:
        return (step + 1) / rise
    return (1 + math.cos(math.pi * (step - rise) / max(1, steps - rise))) / 2


def train(task: Task, settings: Optimiser, compute: Compute, label: str | None = None) -> Outcome:
    """Train `task.model` in place, and leave it on the CPU in evaluation mode.

    Raises:
        InputError: if the loss stops being finite.
    """
    device = pick_device(compute.device)
    low_precision = mixed_precision_type(device, compute.precision)
    model = task.model.to(device).train()
    optimiser = _optimiser(model, settings)
    scaler = torch.amp.GradScaler(device.type, enabled=low_precision == torch.float16)
    report_steps = {-(-task.steps * (n + 1) // settings.reports) for n in range(settings.reports)}

    recent: dict[str, list[Tensor]] = defaultdict(list)
    history: list[dict[str, float]] = []
    lowest, kept_step, kept_state = math.inf, task.steps, None
    bar = progress(_batches(task, device, compute), label, task.steps)
    for step, batch in enumerate(bar):
        share = rate_factor(settings.schedule, step, task.steps, settings.hold, settings.warm_up)
        for group in optimiser.param_groups:
            group["lr"] = share * settings.learning_rate
        batch = {name: tensor.to(device, non_blocking=True) for name, tensor in batch.items()}
        with torch.autocast(device.type, low_precision, enabled=low_precision is not None):
            terms = task.losses(batch, step)
        loss = torch.stack(list(terms.values())).sum()
        _descend(loss, model, optimiser, scaler, settings.max_gradient_norm)
        for name, term in ({"loss": loss} | terms).items():
            recent[name].append(term.detach())

        if step + 1 in report_steps:
            row = _report(task, recent, step + 1)
            recent.clear()
            history.append(row)
            bar.set_postfix(loss=f"{row['loss']:.3g}", refresh=False)
            if row.get("validation_loss", math.inf) < lowest:
                lowest, kept_step = row["validation_loss"], step + 1
                kept_state = copy.deepcopy(model.state_dict())

    if kept_state is not None:
        model.load_state_dict(kept_state)
    model.cpu().eval()
    return Outcome(pd.DataFrame(history), kept_step)


def _optimiser(model: nn.Module, settings: Optimiser) -> torch.optim.Optimizer:
    groups = [
        {
            "params": [p for p in model.parameters() if (p.ndim > 1) == kernels],
            "weight_decay": decay,
        }
        for kernels, decay in {True: settings.weight_decay, False: 0}.items()
    ]
    if settings.algorithm == "sgd":
        return torch.optim.SGD(groups, settings.learning_rate, settings.momentum, foreach=True)
    return torch.optim.Adam(groups, settings.learning_rate, (settings.momentum, 0.999), fused=True)


def _batches(task: Task, device: torch.device, compute: Compute) -> DataLoader[Tensors]:
    # On a CPU the cores are busy with the model; only a GPU waits for pictures.
    on_cuda = device.type == "cuda"
    loaders = (compute.workers or 4) if on_cuda else 0
    return DataLoader(task, batch_size=None, num_workers=loaders, pin_memory=on_cuda)


def _descend(
    loss: Tensor,
    model: nn.Module,
    optimiser: torch.optim.Optimizer,
    scaler: torch.amp.GradScaler,
    max_gradient_norm: float | None,
) -> None:
    optimiser.zero_grad()
    scaler.scale(loss).backward()
    if max_gradient_norm is not None:
        scaler.unscale_(optimiser)
        nn.utils.clip_grad_norm_(model.parameters(), max_gradient_norm, foreach=True)
    scaler.step(optimiser)
    scaler.update()


def _report(task: Task, recent: dict[str, list[Tensor]], step: int) -> dict[str, float]:
    means = {name: torch.stack(values).mean().item() for name, values in recent.items()}
    if not math.isfinite(means["loss"]):
        raise InputError(f"the loss is {means['loss']} by step {step}: lower the learning rate")
    task.model.eval()
    with torch.no_grad():
        held_out = task.validate()
    task.model.train()
    return {"step": step} | means | held_out
