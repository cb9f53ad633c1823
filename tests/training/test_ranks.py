"""Training on two gloo ranks, which meet on loopback."""

import os
import sys

import psutil
import pytest
import torch
from torch import nn

from iqabook.papers.contrique.training import ContrastiveTask
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.training.loop import LOCAL, TORCHRUN, train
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
    """Reports the number of ranks and where they listen, and can fail on the last of them."""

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
        torchrun = psutil.Process().parent()
        sockets = [own for p in (torchrun, *torchrun.children()) for own in p.net_connections()]
        hosts = {own.laddr.ip for own in sockets if own.status == psutil.CONN_LISTEN}
        return {"ranks": self.share.ranks, "listening": " ".join(sorted(hosts))}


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


def test_a_launcher_starts_the_ranks_and_those_without_a_row_leave(monkeypatch):
    for name, value in LOCAL.items():
        monkeypatch.setenv(name, value)
    launcher = f"'{sys.executable}' {TORCHRUN} --local-addr=127.0.0.1 --nproc-per-node=3"
    compute = Compute(device="cpu", ranks=3, launcher=launcher)
    assert train(Line(), ONE_STEP, compute).history["ranks"].tolist() == [2, 2]


def test_local_ranks_and_their_torchrun_listen_on_loopback_alone():
    history = train(Line(), ONE_STEP, Compute(device="cpu", ranks=2)).history
    assert history["listening"].tolist() == ["127.0.0.1"] * 2


@pytest.mark.parametrize(
    ("fault", "launcher", "message"),
    [
        ("dies", None, "a rank of the training died"),
        ("input", None, "b.png: no such file"),
        (None, "env", "compute.ranks is 2, but torchrun started 0"),
        (None, "no-such-launcher", "compute.launcher: no-such-launcher"),
    ],
)
def test_a_failing_rank_ends_the_training_with_its_cause(fault, launcher, message):
    with pytest.raises(InputError, match=message):
        train(Line(fault), ONE_STEP, Compute(device="cpu", ranks=2, launcher=launcher))
