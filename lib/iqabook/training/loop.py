"""The one way to train a model: here or on several ranks, from the start or from where it was."""

import sys
from dataclasses import dataclass

import pandas as pd

from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute
from iqabook.runtime.resume import next_slot
from iqabook.training.parameters import Optimiser
from iqabook.training.ranks import run_ranks
from iqabook.training.steps import State, run_steps
from iqabook.training.task import Task


@dataclass(frozen=True)
class Outcome:
    """A row of `history` per report, with mean losses since the last; the step that was kept."""

    history: pd.DataFrame
    kept_step: int

    @property
    def reports(self) -> pd.DataFrame:
        """The history, with a column that marks the step which was `kept`."""
        return self.history.assign(kept=self.history["step"] == self.kept_step)


def train(task: Task, settings: Optimiser, compute: Compute, label: str | None = None) -> Outcome:
    """Train `task.model` in place, and leave it on the CPU in evaluation mode.

    Raises:
        InputError: if the loss stops being finite, or a saved state is damaged.
    """
    slot = next_slot()
    state = State.read(slot)
    if state.step:
        print(f"{label or 'training'}: resuming after step {state.step}", file=sys.stderr)
    if state.step < task.steps:
        if compute.distributed:
            state = run_ranks(task, settings, compute, label, slot)
        else:
            state = run_steps(task, settings, compute, pick_device(compute.device), label, slot)
        if slot is not None:
            state.write(slot)
    task.model.cpu().eval().load_state_dict(state.model)
    return Outcome(pd.DataFrame(state.history), state.kept_step)
