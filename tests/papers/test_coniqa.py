import copy
import json

import numpy as np
import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from safetensors.torch import load_file, save_file

import iqabook
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.splits import split_pairs
from iqabook.evaluation.agreement import correlations
from iqabook.io.checkpoints import describe_checkpoint, save_checkpoint
from iqabook.io.images import read_image, write_image
from iqabook.papers.coniqa import training as losses
from iqabook.papers.coniqa.model import ConIQA, FoldedConIQA
from iqabook.papers.coniqa.training import DEGENERATE_KINDS, ConIQATask, Pairs, degenerate_rendering
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.scoring.pairs import score_pairs
from iqabook.training.loop import train
from support import noisy, photo
from tasks import recipe_of, settings_of, tiny_task

CPU = Compute(device="cpu")
SMOKE, PAPER = recipe_of("coniqa"), recipe_of("coniqa", "paper")
SMALL = SMOKE.replace(architecture=SMOKE.architecture.replace(headroom=2))
FROM_THE_START = SMOKE.replace(consistency_after=0)


@pytest.fixture
def rated(manifest):
    return read_manifest(manifest).pairs


@pytest.fixture
def pairs(rated, tmp_path):
    """Training pairs from all sources but the rocket."""
    rated = rated[rated["source"] != "rocket"]
    paths = [str(tmp_path / f"bottom/{index}.png") for index in rated.index]
    for index, (reference, path) in enumerate(zip(rated["reference"], paths, strict=True)):
        kind, random = DEGENERATE_KINDS[index % 3], np.random.default_rng(index)
        write_image(degenerate_rendering(read_image(reference), kind, random), path)
    return Pairs(rated, rated.assign(distorted=paths), rated)


def test_score_is_equation_1(pairs):
    settings = SMALL.replace(architecture=PAPER.architecture)
    network = ConIQATask(settings, pairs, 0).model.eval()
    target = photo("camera", 64, 96)
    t, d, total = target, (target - noisy(target)).abs(), 0
    for block in network.blocks:
        for layer in (block.first, block.second):
            t = layer.target_norm(layer.convolution(F.relu(t)))
            d = layer.difference_norm(layer.convolution(F.relu(d)))
        t, d = F.max_pool2d(t, 2), F.max_pool2d(d, 2)
        total += 5 / (5 * t.shape[2] * t.shape[3]) * F.cosine_similarity(t, d).sum()
    assert t.shape == (1, 256, 2, 3)
    assert network(target, noisy(target)).item() == pytest.approx(total.item(), abs=1e-5)


def test_loss_is_equation_2():
    predicted, expected = torch.tensor([1.0, 4.0]), torch.tensor([2.0, 1.0])
    assert losses.score_loss(predicted, expected, 0.5) == 0.5 * 5 + 0.5 * 2
    assert losses.score_loss(predicted, expected, 1.0) == 5


def test_transformations_are_equations_3_and_4():
    target, rendering = torch.rand(2, 2, 1, 4, 5)
    weight = torch.tensor([0.05, 0.5])
    x, y = losses.transform_pair(target, rendering, torch.tensor([False, True]), weight)
    torch.testing.assert_close(x, torch.stack([target[0], target[1].flip(-1)]))
    torch.testing.assert_close(y[0], 0.05 * target[0] + 0.95 * rendering[0])
    torch.testing.assert_close(y[1], (target[1] + rendering[1]).flip(-1) / 2)
    expected = losses.transform_score(torch.tensor([5.0, 2.0]), weight)
    torch.testing.assert_close(expected, torch.tensor([5.0, 3.5]))


def test_overshoot_is_forgiven_only_at_the_ends():
    predicted, expected = torch.tensor([[-3, 0.5, -3, 6, 4, 6], [0, 0, 2, 2, 5, 5]])
    assert losses.forgive_overshoot(predicted, expected).tolist() == [0, 0.5, -3, 6, 4, 5]


def test_no_gradient_flows_through_the_pseudo_label(pairs):
    task = ConIQATask(FROM_THE_START, pairs, 0)
    batch, parameters = task[0], list(task.model.parameters())
    last = task.steps - 1  # norms are frozen by then, so pairs do not affect each other
    ours = torch.autograd.grad(task.losses(batch, last)["consistency"], parameters)

    own = {name: values[-SMALL.batch.unlabelled :] for name, values in batch.items()}
    label = torch.tensor(task.model.eval()(own["target"], own["rendering"]).tolist())
    pair = losses.transform_pair(own["target"], own["rendering"], own["flip"], own["weight"])
    loss = losses.score_loss(task.model(*pair), losses.transform_score(label, own["weight"]), 0.5)
    torch.testing.assert_close(ours, torch.autograd.grad(loss, parameters), atol=1e-5, rtol=1e-3)
    assert any(gradient.any() for gradient in ours)


def test_each_branch_keeps_its_own_statistics_until_frozen(pairs):
    task = ConIQATask(FROM_THE_START, pairs, 0)
    layer = task.model.blocks[0].first
    task.losses(task[0], 0)
    assert not torch.allclose(layer.target_norm.running_mean, layer.difference_norm.running_mean)
    assert layer.target_norm.num_batches_tracked == 1  # the pseudo-label's pass did not count
    task.losses(task[1], task.steps - 1)
    assert layer.target_norm.num_batches_tracked == 1


def test_consistency_starts_when_asked(pairs):
    task = ConIQATask(SMALL.replace(consistency_after=0.5), pairs, 0)
    assert "consistency" not in task.losses(task[9], 9)
    assert "consistency" in task.losses(task[10], 10)


def test_batches_hold_each_kind_and_match_without_unlabelled_pairs(pairs):
    both = ConIQATask(SMALL, pairs, 0)[3]
    alone = ConIQATask(SMALL.replace(batch=SMALL.batch.replace(unlabelled=0)), pairs, 0)[3]
    assert all(torch.equal(alone[name], both[name][:6]) for name in alone)
    assert both["score"][4:6].tolist() == [-0.5, 5.25]
    assert both["score"][6:].isnan().all()
    assert torch.equal(both["target"][5], both["rendering"][5])
    assert both["weight"][4] == 0 < both["weight"].max() <= 0.05


def test_varied_views_keep_the_errors(pairs):
    plain = ConIQATask(SMALL.replace(batch=SMALL.batch.replace(vary_views=False)), pairs, 0)[0]
    varied = ConIQATask(SMALL.replace(batch=SMALL.batch.replace(vary_views=True)), pairs, 0)[0]
    errors = [(b["target"] - b["rendering"]).abs().flatten(1).sort()[0] for b in (plain, varied)]
    torch.testing.assert_close(*errors)
    assert not torch.equal(plain["target"], varied["target"])


def test_training_ranks_unseen_pairs_and_learns_both_ends(pairs, rated):
    settings = SMALL.replace(
        architecture=SMALL.architecture.replace(width=4),
        batch=SMALL.batch.replace(bottom=2),
        optimiser=SMALL.optimiser.replace(steps=300),
    )
    task = ConIQATask(settings, pairs, 0)
    train(task, settings.optimiser, CPU)
    metric, test = ConIQA(task.model), rated[rated["source"] == "rocket"]
    scores = score_pairs(test, {"coniqa": metric}, torch.device("cpu"))["coniqa"]
    assert correlations(test["mos"], scores)["srcc"] == pytest.approx(1)
    unseen = photo("grass", 70, 90)
    assert metric(unseen, unseen) >= 4.8
    assert metric(unseen, torch.zeros_like(unseen)) <= 0.5
    assert metric(unseen, torch.ones_like(unseen)) <= 0.5


def test_paper_profile_has_the_papers_sizes():
    profile = settings_of("paper")
    row, holograms = profile.experiments["coniqa-holograms"], profile.holograms
    training, protocol = recipe_of(row.model, row.recipe), profile.protocols[row.split]
    scenes = pd.DataFrame({"source": map(str, range(holograms.labelled))})
    roles = split_pairs(scenes, protocol, 0, {})["role"]
    assert roles.value_counts().to_dict() == {"train": 800, "test": 200}
    assert holograms.unlabelled == 33_000
    assert training.batch.bottom == round(training.batch.rated * 180 / 800)
    assert (training.optimiser.epochs, training.batch.crop) == (4000, None)
    assert training.optimiser.total_steps(800, 16) == 200_000
    assert training.architecture.headroom == training.consistency_after == 0
    assert not training.architecture.log_difference


@pytest.mark.parametrize("precision", ["float32", "bfloat16"])
def test_a_step_at_the_papers_architecture(pairs, precision):
    settings = PAPER.replace(optimiser=PAPER.optimiser.replace(steps=1, epochs=None))
    task = ConIQATask(settings, pairs, 0)
    before = [parameter.clone() for parameter in task.model.parameters()]
    history = train(task, settings.optimiser, CPU.replace(precision=precision)).history
    assert sum(map(torch.numel, before)) == pytest.approx(1.18e6, rel=0.005)
    assert not any(map(torch.equal, before, task.model.parameters()))
    terms = history[["supervised", "perfect", "consistency"]].sum(axis=1)
    assert history["loss"].item() == pytest.approx(terms.item())


@pytest.mark.parametrize("size", [(32, 32), (33, 47), (32, 400), (255, 63)])
@pytest.mark.parametrize("name", ["camera", "astronaut"])
def test_metric_takes_any_size_from_32(checkpoint, name, size):
    reference = photo(name, *size)
    metric = iqabook.metric("coniqa", weights=checkpoint)
    assert 0 < metric(reference, noisy(reference)).item() < 5


def test_checkpoint_round_trip_is_exact_and_repeatable(pairs, tmp_path):
    task = ConIQATask(SMALL, pairs, 0)
    train(task, SMALL.optimiser, CPU)
    for name in "ab":
        save_checkpoint(tmp_path / name, task.model, "coniqa", SMALL.architecture, {"labels": "x"})
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    described = describe_checkpoint(tmp_path / "a")
    assert len(described.pop("weights_sha256")) == 64
    assert described == {
        "format_version": 1,
        "model": "coniqa",
        "architecture": SMALL.architecture.model_dump(),
        "training_data": {"labels": "x"},
    }
    x = photo("camera")
    assert ConIQA(tmp_path / "a")(x, noisy(x)) == ConIQA(task.model)(x, noisy(x))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "upgrade iqabook"),
        ({"model": "deep_cgh"}, "holds a model of deep_cgh"),
        (
            {"architecture": {"channels": 1, "width": 8, "log_difference": True, "headroom": 2}},
            "do not fit",
        ),
    ],
)
def test_foreign_checkpoints_are_named(checkpoint, tmp_path, change, message):
    description = json.dumps(describe_checkpoint(checkpoint) | change)
    save_file(load_file(checkpoint), tmp_path / "other", {"iqabook": description})
    with pytest.raises(InputError, match=message):
        ConIQA(tmp_path / "other")


def test_missing_and_damaged_checkpoints_are_named(checkpoint, tmp_path):
    (tmp_path / "cut").write_bytes(checkpoint.read_bytes()[:-100])
    save_file(load_file(checkpoint), tmp_path / "bare")
    cases = {"cut": "damaged", "bare": "not an iqabook checkpoint", "absent": "no such checkpoint"}
    for name, message in cases.items():
        with pytest.raises(InputError, match=message):
            ConIQA(tmp_path / name)


def test_folding_the_batch_norms_changes_no_score_and_not_the_network(manifest):
    task = tiny_task("coniqa", manifest)
    train(task, task.settings.optimiser, Compute(device="cpu"))
    x, before = photo("coffee", 49, 70), copy.deepcopy(task.model.state_dict())
    folded = FoldedConIQA(task.model)
    torch.testing.assert_close(folded(x, noisy(x)), task.model(x, noisy(x)))
    assert not any(isinstance(layer, torch.nn.BatchNorm2d) for layer in folded.modules())
    torch.testing.assert_close(task.model.state_dict(), before)
