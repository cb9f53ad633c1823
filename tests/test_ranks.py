"""Training on two gloo ranks, which meet on loopback."""

import os
import sys

import pytest
import torch
from torch import nn

from iqabook.papers.contrique.task import ContrastiveTask
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.training.loop import train
from iqabook.training.parameters import Optimiser
from iqabook.training.task import Task
from tasks import MODELS, tiny_task

# One plain step of size 1 moves each weight by exactly its gradient.
ONE_STEP = Optimiser(algorithm="sgd", steps=1, learning_rate=1, momentum=0)


class Together(Task):
    """Every model in one task, so that the ranks start once. Only shared norms see the batch."""

    steps, rows, shares_norms = 1, 2, ContrastiveTask.shares_norms

    def __init__(self, manifest):
        self.tasks = {name: tiny_task(name, manifest) for name in MODELS}
        self.tasks["coniqa"].settings = self.tasks["coniqa"].settings.replace(
            freeze_norms_after=0.01
        )
        self.model = nn.ModuleDict({name: task.model for name, task in self.tasks.items()})

    def __getitem__(self, step):
        return {}

    def losses(self, batch, step):
        terms = {}
        for name, task in self.tasks.items():
            task.share = self.share
            task.model.train(task.shares_norms)
            terms[name] = sum(task.losses(task[step], step).values())
        return terms


class Line(Task):
    """Reports the number of ranks, and can fail on the last of them."""

    steps, rows = 2, 2

    def __init__(self, fault=None):
        self.model, self.fault = nn.Linear(1, 1), fault

    def __getitem__(self, step):
        return {"x": torch.ones(2, 1)}

    def losses(self, batch, step):
        if self.fault == "dies" and self.share.rank:
            os._exit(9)
        if self.fault == "input" and self.share.rank:
            raise InputError("b.png: no such file")
        return {"size": self.share.across(self.model, batch["x"]).square().mean()}

    def validate(self):
        return {"ranks": self.share.ranks}


def stepped(manifest, ranks):
    task = Together(manifest)
    before = {name: weight.detach().clone() for name, weight in task.model.named_parameters()}
    history = train(task, ONE_STEP, Compute(device="cpu", ranks=ranks)).history
    return history, {n: before[n] - weight.detach() for n, weight in task.model.named_parameters()}


def test_two_ranks_have_the_losses_and_gradients_of_one_process(manifest):
    (losses, expected), (shared_losses, found) = stepped(manifest, 1), stepped(manifest, 2)
    assert shared_losses.iloc[0].tolist() == pytest.approx(losses.iloc[0].tolist(), rel=1e-4)
    for model in MODELS:
        one, two = (
            torch.cat(
                [own.flatten() for name, own in gradients.items() if name.startswith(f"{model}.")]
            )
            for gradients in (expected, found)
        )
        assert one.norm() > 1e-3, model
        assert (two - one).norm() < 1e-3 * one.norm(), model


def test_a_launcher_starts_the_ranks_and_those_without_a_row_leave(tmp_path):
    """The script stands in for srun on three nodes."""
    script = tmp_path / "srun.sh"
    script.write_text(
        f"export GLOO_SOCKET_IFNAME={'lo0' if sys.platform == 'darwin' else 'lo'}\n"
        'for n in 0 1 2; do SLURM_PROCID=$n SLURM_NTASKS=3 SLURM_LOCALID=0 "$@" & done; wait\n'
    )
    compute = Compute(device="cpu", ranks=3, launcher=f"sh '{script}'")
    assert train(Line(), ONE_STEP, compute).history["ranks"].tolist() == [2, 2]


@pytest.mark.parametrize(
    ("fault", "launcher", "message"),
    [
        ("dies", None, "a rank of the training died"),
        ("input", None, "b.png: no such file"),
        (None, "env", "compute.ranks is 2, but the launcher started 1"),
        (None, "no-such-launcher", "compute.launcher: no-such-launcher"),
    ],
)
def test_a_failing_rank_ends_the_training_with_its_cause(fault, launcher, message):
    with pytest.raises(InputError, match=message):
        train(Line(fault), ONE_STEP, Compute(device="cpu", ranks=2, launcher=launcher))
