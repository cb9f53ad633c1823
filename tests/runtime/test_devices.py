"""Without a GPU: no tensor is left on the wrong device, and mixed precision trains."""

import pytest
import torch

import iqabook
from iqabook.holography import vsm, vsm_all
from iqabook.holography.propagation import reconstruct
from iqabook.holography.rendering import Solver, render_targets
from iqabook.metrics.natural_statistics import brisque_features, niqe_features
from iqabook.runtime.devices import full_precision, pick_device, rank_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.training.loop import train
from support import OneDevice, photo, skip_unless_cached
from tasks import MODELS, tiny_task


def test_a_device_that_is_not_there_is_named(monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 2)
    assert pick_device().type == "cpu"  # as the tests ask, whatever the machine has
    monkeypatch.delenv("IQABOOK_DEVICE")
    assert (pick_device().type, pick_device("cuda:1").index) == ("cuda", 1)
    for name, message in {"cuda:2": "has 2 GPUs", "abacus": "unknown device"}.items():
        with pytest.raises(InputError, match=message):
            pick_device(name)


def test_the_cpu_is_chosen_without_asking_for_a_gpu(monkeypatch):
    for module in (torch.cuda, torch.backends.mps):
        monkeypatch.setattr(module, "is_available", lambda: pytest.fail("it starts the driver"))
    assert pick_device("cpu").type == rank_device("cpu", 3, 4).type == "cpu"


def test_each_rank_has_a_gpu_of_its_own_from_the_named_one_on(monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 4)
    assert [rank_device("cuda", rank, 4).index for rank in range(4)] == [0, 1, 2, 3]
    assert [rank_device("cuda:2", rank, 2).index for rank in range(2)] == [2, 3]
    for name, ranks in {"cuda": 5, "cuda:2": 3}.items():
        with pytest.raises(InputError, match=f"{ranks} ranks need a GPU each"):
            rank_device(name, 0, ranks)


def test_cuda_does_not_round_to_tensorfloat_within_full_precision(request):
    libraries = torch.backends.cudnn, torch.backends.cuda.matmul
    libraries[1].allow_tf32 = True
    request.addfinalizer(lambda: setattr(libraries[1], "allow_tf32", False))
    with full_precision(torch.device("cuda")):
        assert not any(own.allow_tf32 for own in libraries)
    assert all(own.allow_tf32 for own in libraries)


def test_the_check_catches_a_stranded_tensor():
    with OneDevice(), pytest.raises(AssertionError, match="mixes devices"):
        torch.ones(2, device="meta").add_(torch.ones(2))


@pytest.mark.parametrize("name", MODELS)
def test_every_model_trains_on_another_device(name, manifest):
    task = tiny_task(name, manifest, dropout=0.2)
    batch = {key: values.to("meta") for key, values in task[0].items()}
    task.model.to("meta").train()
    with OneDevice():
        sum(task.losses(batch, 0).values()).backward()
    assert {p.grad.device.type for p in task.model.parameters() if p.grad is not None} == {"meta"}


@pytest.mark.parametrize("name", MODELS)
def test_every_model_trains_in_bfloat16(name, manifest):
    """The loss is near float32's but not equal to it, and the weights stay in float32."""
    losses = []
    for precision in ("float32", "bfloat16"):
        task = tiny_task(name, manifest)
        task.steps = 2
        settings, compute = (
            Optimiser(steps=2, learning_rate=1e-4),
            Compute(device="cpu", precision=precision),
        )
        losses.append(train(task, settings, compute).history["loss"].tolist())
    assert losses[1] == pytest.approx(losses[0], rel=0.1)
    assert losses[1] != losses[0]
    assert all(p.dtype == torch.float32 and p.isfinite().all() for p in task.model.parameters())


def test_renderers_follow_their_targets(manifest):
    targets, network = photo("coffee", 32, 48).to("meta"), tiny_task("deep_cgh", manifest).model
    with OneDevice():
        for solver in (Solver("gerchberg_saxton", 2), Solver("deep_cgh")):
            assert render_targets(targets, [solver], 256, network.to("meta")).is_meta
        assert reconstruct(torch.complex(targets[0, 0], targets[0, 1]), 1e-3, 5e-7, 8e-6).is_meta


def test_novo_cgh_makes_no_tensor_on_the_default_device():
    """Its line search needs values, so the data stays on the CPU and the default moves away."""
    targets, solvers = photo("coffee", 32, 48), [Solver("novo_cgh", 3)]
    expected = render_targets(targets, solvers)
    with torch.device("meta"), OneDevice():
        assert render_targets(targets, solvers).equal(expected)


def test_metrics_outside_the_checklist_follow_the_device(heads, contrique):
    skip_unless_cached("alexnet")
    x = photo("astronaut", 192, 192).to("meta")
    field, ariqa = (
        torch.complex(x[0, 0], x[0, 1]),
        iqabook.metric("ariqa", heads["ariqa"]).to("meta"),
    )
    # NIQE takes its few features to the CPU on purpose.
    alone = [iqabook.metric("contrique", contrique).to("meta"), lambda x: niqe_features(x, 96)]
    of_fields = [vsm, vsm_all, *map(iqabook.metric, ("vsm5", "nmse", "ssim_complex"))]
    with OneDevice():
        scores = [ariqa(x, x, x), brisque_features(x), *(metric(x) for metric in alone)]
        scores += [measure(field, field) for measure in of_fields]
    assert all(score.is_meta for score in scores)
