"""The steps of training in one process, which may be one rank of several."""

import io
import math
import os
import time
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Self

import joblib
import torch
from joblib.externals.loky import ProcessPoolExecutor
from torch import Tensor, nn

from iqabook.runtime.devices import full_precision, mixed_precision_type, pinned, repeatable_kernels
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.runtime.progress import progress
from iqabook.runtime.resume import read_record, write_record
from iqabook.runtime.seeds import seed_for
from iqabook.runtime.threads import ALLOCATOR, map_ahead, single_threaded_torch
from iqabook.training.norms import synchronise_norms
from iqabook.training.optimiser import Descent
from iqabook.training.task import Report, Task, Tensors

# Workers share the items of so few batches, so that their memory does not grow with the cores.
BATCHES_AHEAD = 3
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def batches(
    task: Task, steps: range, device: torch.device, compute: Compute
) -> Generator[Tensors, None, None]:
    """The batches of the steps, made ahead of a GPU. On a CPU the cores are busy with the model."""
    if device.type == "cpu":
        yield from map(task.__getitem__, steps)
        return

    def batch(step: int) -> Tensors:
        return {name: pinned(own, device) for name, own in task[step].items()}

    neighbours = int(os.environ.get("LOCAL_WORLD_SIZE", "1"))
    workers = compute.workers or max(1, joblib.cpu_count() // neighbours)
    processes = partial(ProcessPoolExecutor, env=ALLOCATOR | ONE_THREAD)
    executor: Any = processes if task.items_need_processes else ThreadPoolExecutor
    with single_threaded_torch(), executor(workers) as pool:
        task.map_items = pool.map
        try:
            yield from map_ahead(batch, steps, BATCHES_AHEAD, BATCHES_AHEAD)
        finally:
            del task.map_items


@dataclass
class State:
    """After `step` steps. Batches and dropout are seeded by the step, so no random state is here.

    Attributes:
        recent: each term's values since the last report.
        kept: the model's state at `kept_step`, if some report has been the best.
    """

    step: int = 0
    model: Tensors = field(default_factory=dict)
    optimiser: dict[str, Any] = field(default_factory=dict)
    scaler: dict[str, Any] = field(default_factory=dict)
    recent: dict[str, list[Tensor]] = field(default_factory=dict)
    history: list[Report] = field(default_factory=list)
    kept: Tensors = field(default_factory=dict)
    kept_step: int = 0

    @classmethod
    def read(cls, slot: Path | None, device: torch.device | str = "cpu") -> Self:
        """What was last saved in the folder, or the start."""
        if slot is None or not (slot / "state").is_file():
            return cls()
        content = io.BytesIO(read_record(slot / "state"))
        return cls(**torch.load(content, device, weights_only=True))

    def write(self, slot: Path) -> None:
        """Replace what was last saved."""
        content = io.BytesIO()
        torch.save(vars(self), content)
        write_record(content.getvalue(), slot / "state")


class Losses(nn.Module):
    """A task's losses as a module, since DDP only follows what passes through its `forward`."""

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.model, self.losses = task.model, task.losses

    def forward(self, batch: Tensors, step: int) -> Tensors:
        return self.losses(batch, step)


def run_steps(
    task: Task,
    settings: Optimiser,
    compute: Compute,
    device: torch.device,
    label: str | None,
    slot: Path | None,
) -> State:
    """Train from the state in `slot` to the end. Rank 0 alone validates and saves."""
    low_precision = mixed_precision_type(device, compute.precision)
    model, first = task.model.to(device).train(), task.share.rank == 0
    descent = Descent(model, settings, task.steps, scaled=low_precision == torch.float16)
    state = State.read(slot, device)
    if state.step:
        model.load_state_dict(state.model)
        descent.optimiser.load_state_dict(state.optimiser)
    if state.scaler:
        descent.scaler.load_state_dict(state.scaler)
    losses: nn.Module = Losses(task)
    if task.share.ranks > 1:
        if task.shares_norms:
            synchronise_norms(model, device)
        losses = nn.parallel.DistributedDataParallel(losses, find_unused_parameters=True)
    report_steps = {-(-task.steps * (n + 1) // settings.reports) for n in range(settings.reports)}

    # Older torch would cache a cast made without gradients, and reuse it where they are needed.
    mixed = low_precision is not None
    steps, saved_at = range(state.step, task.steps), time.monotonic()
    with (
        full_precision(device),
        repeatable_kernels(device, autotune=compute.autotune),
        closing(batches(task, steps, device, compute)) as loaded,
    ):
        bar = progress(loaded, label if first else None, len(steps))
        for step, batch in zip(steps, bar, strict=True):
            batch = {name: tensor.to(device, non_blocking=True) for name, tensor in batch.items()}
            with (
                _dropout_seed(device, seed_for(task.seed, "dropout", step, task.share.rank)),
                torch.autocast(device.type, low_precision, enabled=mixed, cache_enabled=False),
            ):
                terms = losses(batch, step)
            loss = torch.stack([term.float() for term in terms.values()]).sum()
            descent.step(loss, step)
            state.step = step + 1
            if not first:
                continue
            for name, term in ({"loss": loss} | terms).items():
                state.recent.setdefault(name, []).append(term.detach().float())
            if state.step in report_steps:
                _report(task, state)
                bar.set_postfix(loss=f"{state.history[-1]['loss']:.3g}", refresh=False)
            due = time.monotonic() - saved_at >= compute.save_seconds
            if slot is not None and due and state.step < task.steps:
                state.model, state.scaler = model.state_dict(), descent.scaler.state_dict()
                state.optimiser = descent.optimiser.state_dict()
                state.write(slot)
                saved_at = time.monotonic()

    final = state.kept or model.state_dict()
    return State(task.steps, final, history=state.history, kept_step=state.kept_step or task.steps)


@contextmanager
def _dropout_seed(device: torch.device, seed: int) -> Iterator[None]:
    """Seed the device's generator for a block, and leave it as it was."""
    if device.type == "cpu":
        with torch.random.fork_rng([]):
            torch.default_generator.manual_seed(seed)
            yield
    else:
        with torch.random.fork_rng([device], device_type=device.type):
            torch.manual_seed(seed)
            yield


def _report(task: Task, state: State) -> None:
    means = {name: torch.stack(values).mean().item() for name, values in state.recent.items()}
    if not math.isfinite(means["loss"]):
        raise InputError(
            f"the loss is {means['loss']} by step {state.step}: lower the learning rate"
        )
    task.model.eval()
    with torch.no_grad():
        report = {"step": state.step} | means | task.validate()
    task.model.train()
    if task.is_best(report, state.history):
        state.kept = {name: tensor.clone() for name, tensor in task.model.state_dict().items()}
        state.kept_step = state.step
    state.history.append(report)
    state.recent.clear()
