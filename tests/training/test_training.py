import pytest
import torch

from iqabook.io.images import ImageStore
from iqabook.runtime.devices import mixed_precision_type, pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.runtime.seeds import items_for_step
from iqabook.training.loop import train
from iqabook.training.optimiser import rate_factor
from iqabook.training.task import Task

CPU = Compute(device="cpu")


class Walk(Task):
    """One weight is pulled from 0 to `goal`, while validation prefers it at 0.5."""

    steps = 10

    def __init__(self, goal):
        self.model, self.goal = torch.nn.Linear(1, 1, bias=False), goal
        torch.nn.init.zeros_(self.model.weight)

    def __getitem__(self, step):
        return {"x": torch.ones(1)}

    def losses(self, batch, step):
        return {"distance": (self.model(batch["x"]) - self.goal).abs().sum()}

    def validate(self):
        return {"validation_loss": abs(self.model.weight.item() - 0.5)}


def test_the_best_validation_state_is_kept():
    task = Walk(goal=9.0)
    outcome = train(task, Optimiser(steps=10, learning_rate=0.1), CPU)
    assert outcome.kept_step == 5
    assert task.model.weight.item() == pytest.approx(0.5)
    assert outcome.history["step"].tolist() == list(range(1, 11))
    assert not task.model.training


def test_divergence_is_an_error():
    with pytest.raises(InputError, match="lower the learning rate"):
        train(Walk(goal=float("nan")), Optimiser(steps=10, learning_rate=0.1), CPU)


def test_one_cycle_rises_then_falls():
    rates = [rate_factor("one_cycle", step, 100) for step in (0, 9, 55, 99)]
    assert rates == pytest.approx([0.1, 1, 0.5, 0], abs=1e-3)


def test_every_epoch_visits_every_item_in_a_new_order():
    seen = [item for step in range(7) for item in items_for_step(14, 4, step, seed=0)]
    assert sorted(seen[:14]) == sorted(seen[14:]) == list(range(14))
    assert seen[:14] != seen[14:]


def test_store_stays_within_its_budget(manifest):
    store = ImageStore(budget=20_000)
    paths = sorted(map(str, manifest.parent.glob("dist/astronaut*")))
    assert store[paths[0]] is store[paths[0]]
    assert [store[path].nbytes for path in paths] == [9216] * 4
    assert store.size == 2 * 9216


@pytest.mark.parametrize(
    ("cuda", "mps", "expected"), [(True, True, "cuda"), (False, True, "mps"), (False, False, "cpu")]
)
def test_auto_prefers_cuda_then_mps(monkeypatch, cuda, mps, expected):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: cuda)
    monkeypatch.delenv("IQABOOK_DEVICE")
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: mps)
    assert pick_device().type == expected


def test_unusable_devices_are_named(monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    with pytest.raises(InputError, match="not available"):
        pick_device("cuda:1")
    with pytest.raises(InputError, match="unknown device"):
        pick_device("gpu")


@pytest.mark.parametrize(("native", "expected"), [(True, torch.bfloat16), (False, torch.float16)])
def test_precision_is_mixed_on_cuda_only(monkeypatch, native, expected):
    monkeypatch.setattr(torch.cuda, "is_bf16_supported", lambda including_emulation: native)
    assert mixed_precision_type(torch.device("cuda"), "auto") == expected
    assert mixed_precision_type(torch.device("cpu"), "auto") is None


def test_the_rate_holds_and_then_falls_to_zero():
    rates = [rate_factor("hold_and_decay", step, 150, hold=2 / 3) for step in (0, 100, 125, 150)]
    assert rates == pytest.approx([1, 1, 0.5, 0])
