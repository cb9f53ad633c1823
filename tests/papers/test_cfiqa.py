"""CFIQA and ARIQA: the equations, training, and the trained models as metrics."""

import sys

import numpy as np
import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from scipy import stats

import iqabook
from iqabook.datasets.manifest import read_manifest
from iqabook.io.images import write_image
from iqabook.metrics.saliency import sdsp
from iqabook.papers.cfiqa.baseline import best_layers
from iqabook.papers.cfiqa.model import head_input, resized
from iqabook.papers.cfiqa.parameters import Architecture
from iqabook.papers.cfiqa.training import CFIQATask, rivals
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.scoring.saliency_maps import SaliencyMaps
from iqabook.training.memo import Memo
from support import noisy, photo, skip_unless_cached
from tasks import recipe_of

CHANNELS = 64 + 192 + 384 + 256 + 256


@pytest.fixture(scope="module")
def models(heads):
    skip_unless_cached("alexnet")
    return {name: iqabook.metric(name, path) for name, path in heads.items()}


@pytest.fixture
def layers():
    return photo("astronaut", 70, 90), photo("coffee", 70, 90)


def test_pooling_first_equals_the_papers_order(models, layers):
    """Attention, two 1×1 convolutions and then Eq. 5, on whole maps."""
    model, (x, other) = models["cfiqa"], layers
    y, saliency = 0.6 * x + 0.4 * other, sdsp(x)
    maps = (model.backbones[0](resized(image, 64)) for image in (x, y))
    scores = []
    for tap, first, second in zip(model.head.taps, *maps, strict=True):
        distance = (F.normalize(first, dim=1) - F.normalize(second, dim=1)).square()
        attention = tap.attention(distance.mean((2, 3)) * distance.shape[1])
        local = 2 * tap.gain * distance * attention[..., None, None]
        for weight in tap.convolutions:
            local = F.conv2d(local, weight.abs()[..., None, None]).relu()
        w = F.interpolate(saliency, local.shape[-2:], mode="bicubic", antialias=True).clamp_min(0)
        scores.append((w * local).sum() / w.sum())
    assert model(x, y).item() == pytest.approx(torch.stack(scores).mean().item(), rel=1e-5)


def test_stored_features_give_the_metrics_scores(models, manifest, tmp_path):
    pairs = read_manifest(manifest).pairs.sample(frac=0.5, random_state=0)
    pairs["background"] = pairs["reference"].iloc[0]
    memo = Memo(tmp_path / "memo", Compute(device="cpu"))
    x, y, b = (
        torch.stack([iqabook.read_image(path).expand(3, -1, -1) for path in paths])
        for paths in (pairs["reference"], pairs["distorted"], pairs["background"])
    )
    for model, pictures in ((models["cfiqa"], (x, y)), (models["ariqa"], (x, y, b))):
        stored = model.head(head_input(pairs, model.head.architecture, None, memo))
        torch.testing.assert_close(stored, model(*pictures), atol=1e-5, rtol=1e-4)


def test_saliency_decides_what_counts(models, layers):
    x, other = layers
    y = torch.cat([other[..., :30], x[..., 30:]], -1)
    left = F.pad(torch.ones(1, 1, 70, 30), (0, 60))
    assert models["cfiqa"](x, y, left) > 2 * models["cfiqa"](x, y, left.flip(-1))
    damaged, _, whole = models["cfiqa"].quality_map(x, y).tensor_split(3, -1)
    assert damaged.mean() > 2 * whole.mean()


def test_ariqa_takes_a_background_and_a_mixing_value(models, layers):
    model, (x, background) = models["ariqa"], layers
    content = noisy(x).requires_grad_()
    faint, strong = (model(x, content, background, mixing) for mixing in (0.26, 0.74))
    assert model(x, content, background, 1.0) < strong < faint
    assert model(x, background, background) > 0
    assert strong.item() == pytest.approx(
        model(x, 0.74 * content + 0.26 * background, background).item()
    )
    assert torch.autograd.grad(strong, content)[0].isfinite().all()
    for bad, message in (
        (None, "needs the background"),
        (x[..., 1:], "background image 1×3×70×89"),
    ):
        with pytest.raises(InputError, match=message):
            model(x, x, bad)


def test_the_command_line_takes_them_too(models, heads, manifest, command):
    files = ("ref/coffee.png", "dist/coffee2.png", "ref/rocket.png")
    x, y, background = map(iqabook.read_image, files)
    expected = pytest.approx(models["ariqa"](x, y, background, 0.58).item(), rel=1e-5)
    metric = ["-m", f"ariqa={heads['ariqa']}"]
    options = ["--background", files[2], "--mixing", 0.58]
    assert command("score", *files[:2], *metric, *options)["ariqa"][0] == expected
    manifest.write_text(f"reference,distorted,background,Share\n{','.join(files)},0.58\n")
    assert command("score", manifest, *metric, "--mixing", "share")["ariqa"][0] == expected
    assert "needs the background" in command("score", *files[:2], *metric)
    assert "needs --background" in command("score", *files[:2], "--mixing", 0.5)
    assert "a model of ariqa" in command("score", *files[:2], "-m", f"cfiqa={heads['ariqa']}")


def test_saliency_comes_from_the_dataset_then_a_model_then_sdsp(manifest, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    (tmp_path / "looks.py").write_text("def red(x):\n    return x[:, :1]\n")
    write_image(torch.ones(1, 5, 5), tmp_path / "white.png")
    pairs = read_manifest(manifest).pairs
    own, image = pairs.assign(saliency=str(tmp_path / "white.png")), photo("astronaut", 48, 64)
    cases = [
        (own, "looks:red", "the dataset's maps", torch.ones(1, 1, 48, 64)),
        (pairs, "looks:red", "looks:red", image[:, :1]),
        (pairs, None, "SDSP", sdsp(image)),
    ]
    for table, model, description, expected in cases:
        maps = SaliencyMaps(table, model)
        assert maps.description == description
        torch.testing.assert_close(maps.of(table.iloc[0]), expected)


def test_only_stimuli_of_a_group_are_ranked():
    assert rivals(list("aabab")).tolist() == [[0, 1], [0, 3], [1, 3], [2, 4]]
    assert rivals(list("abc")).tolist() == [[0, 2], [1, 0], [2, 1]]


def planted_task(training):
    """Opinion follows eight channels, and another eight mislead."""
    generator = torch.Generator().manual_seed(0)
    quality, noise = torch.rand(2, 300, generator=generator)
    views = torch.rand(300, 1, 2, CHANNELS, generator=generator) / CHANNELS
    views[..., :8] += (1 - quality).view(-1, 1, 1, 1) / 8
    views[..., 8:16] += noise.view(-1, 1, 1, 1) / 8
    design = Architecture(backbone="alexnet", size=None, head=training.head)
    task = CFIQATask(design, training, views[:200], quality[:200], np.arange(200) // 2, seed=0)
    return task, lambda: stats.spearmanr(-task.model(views[200:]).detach(), quality[200:]).statistic


def test_each_stimulus_meets_its_own_label_in_eq_6():
    task, _ = planted_task(recipe_of("cfiqa", "mixtures"))
    batch, head = task[0], task.model
    (d1, d2), (y1, y2) = head(batch["views"]).chunk(2), batch["quality"].chunk(2)
    assert (y1 != y2).all()
    scores = sum(
        F.binary_cross_entropy(head.score_logit(d).sigmoid(), y) for d, y in ((d1, y1), (d2, y2))
    )
    ranking = F.binary_cross_entropy(head.ranking_logit(d1, d2).sigmoid(), (y1 - y2 + 1) / 2)
    assert sum(task.losses(batch, 0).values()).item() == pytest.approx(
        (scores + 2 * ranking).item()
    )


@pytest.mark.parametrize("left_out", ["ranking_weight", "score_weight"])
def test_either_loss_finds_the_channels_that_matter(left_out):
    task, held_out_srcc = planted_task(recipe_of("cfiqa", "mixtures").replace(**{left_out: 0}))
    assert held_out_srcc() < 0.8
    task.trained(Compute(device="cpu"))
    assert held_out_srcc() > 0.9


def test_baseline_plus_takes_the_layers_that_fall_with_opinion():
    opinion = pd.Series(np.arange(20.0))
    distances = torch.rand(20, 6, generator=torch.Generator().manual_seed(0))
    distances[:, [1, 4]], distances[:, 2] = -torch.arange(20.0)[:, None], torch.arange(20.0)
    assert best_layers(distances, opinion, 2) == [1, 4]
