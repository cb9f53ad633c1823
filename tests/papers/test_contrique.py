"""CONTRIQUE's equations, its training, and its checkpoints."""

import math

import numpy as np
import pandas as pd
import pytest
import torch
from PIL import Image
from torch import nn

import iqabook
from iqabook.evaluation.benchmark import Benchmark
from iqabook.io.images import from_picture, write_image
from iqabook.papers.contrique import training as views
from iqabook.papers.contrique.model import RELEASED, Encoder, load_network, local_contrast
from iqabook.papers.contrique.parameters import Architecture
from iqabook.papers.contrique.training import ContrastiveTask, EncoderFeatures, contrastive_loss
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.training.linear import fit_ridge, fit_svr
from iqabook.training.loop import train
from iqabook.training.memo import Memo
from iqabook.training.optimiser import rate_factor
from support import authors_contrique, photo
from tasks import recipe_of

CPU = Compute(device="cpu", workers=1)


@pytest.fixture
def pictures(tmp_path):
    for name in ("astronaut", "coffee", "camera"):
        write_image(photo(name, 150, 140)[0], tmp_path / f"{name}.png")
    return sorted(map(str, tmp_path.glob("*.png")))


def test_the_loss_is_equation_2():
    z = torch.randn(7, 5, dtype=torch.float64, generator=torch.Generator().manual_seed(0))
    classes, losses = [0, 0, 0, 1, 1, 2, 2], []
    for i in range(7):
        near = {
            m: math.exp(torch.cosine_similarity(z[i], z[m], 0) / 0.1) for m in range(7) if m != i
        }
        own = [-math.log(near[j] / sum(near.values())) for j in near if classes[j] == classes[i]]
        losses.append(np.mean(own))
    assert contrastive_loss(z, torch.tensor(classes), 0.1) == pytest.approx(np.mean(losses))


def test_half_size_is_anti_aliased_and_small_pictures_are_padded():
    stripes = (torch.arange(64) % 2).float().expand(3, 64, 64)
    full, half = views.two_views(stripes, 40, ["rgb"], np.random.default_rng(0))
    assert full.unique().tolist() == [0, 1]
    assert (half[:, :32, 1:31] - 0.5).abs().max() < 0.01
    assert not half[:, 32:].any()


def test_the_five_colour_forms():
    green = Image.new("RGB", (8, 8), (100, 110, 100))
    forms = {name: np.asarray(f(green))[4, 4].tolist() for name, f in views.COLOUR_FORMS.items()}
    assert forms == {
        "rgb": [100, 110, 100],
        "grey": [106] * 3,
        "lab": [116, 251, 4],  # a is −5
        "hsv": [85, 23, 110],
        "mean_subtracted": [0] * 3,
    }


def test_local_contrast_ignores_brightness_and_almost_contrast():
    noise = torch.rand(1, 3, 40, 40, generator=torch.Generator().manual_seed(0))
    assert (local_contrast(0.3 + noise / 2) - local_contrast(noise)).abs().max() < 0.08
    assert local_contrast(noise).square().mean() == pytest.approx(1, abs=0.1)


def test_a_batch_depends_on_its_step_alone_and_epochs_meet_every_class(pictures):
    task = ContrastiveTask(recipe_of("contrique").encoder.replace(batch_size=42), pictures, 0)
    batches = [task[step] for step in range(6)]
    assert torch.equal(task[2]["views"], batches[2]["views"])
    assert torch.cat([b["classes"] for b in batches]).bincount().tolist() == [4] * 126


def test_training_lowers_the_loss(pictures):
    settings = recipe_of("contrique").encoder
    optimiser = settings.optimiser.replace(steps=60, reports=3)
    task = ContrastiveTask(settings.replace(batch_size=8, optimiser=optimiser), pictures, 0)
    losses = train(task, optimiser, CPU).history["loss"]
    assert losses.iloc[-1] < losses.iloc[0] - 0.1


def test_the_paper_recipe_is_the_papers_and_takes_a_step(pictures):
    settings = recipe_of("contrique", "paper").encoder
    assert (settings.architecture, settings.batch_size, settings.crop) == (RELEASED, 512, 256)
    steps = settings.optimiser.total_steps(5000 * 126, 512)
    rates = [
        rate_factor("one_cycle", n, steps, 0, settings.optimiser.warm_up) for n in range(steps)
    ]
    assert np.argmax(rates) / steps == pytest.approx(2 / 25, abs=1e-3)

    optimiser = settings.optimiser.replace(epochs=None, steps=1)
    task = ContrastiveTask(settings.replace(batch_size=2, optimiser=optimiser), pictures, 0)
    before = task.model.encoder[0].weight.clone()
    train(task, optimiser, CPU)
    assert not torch.equal(task.model.encoder[0].weight, before)
    assert task.model(task[0]["views"] / 255).shape == (4, 4, 128)


@torch.no_grad()
def test_the_authors_format_loads_and_gives_their_features(tmp_path):
    authors = authors_contrique()
    torch.save(authors.state_dict(), path := tmp_path / "CONTRIQUE_checkpoint25.tar")

    image = photo("astronaut", 70, 91)
    picture = Image.fromarray((image[0] * 255).round().byte().permute(1, 2, 0).numpy())
    scales = image, from_picture(picture.resize((45, 35)))[None]
    expected = [nn.functional.normalize(authors.encoder(s).mean((2, 3))) for s in scales]
    features = load_network(path).encoder.features(image)
    assert features.shape == (1, 4096)
    assert features.numpy() == pytest.approx(torch.cat(expected, 1).numpy(), abs=5e-4)

    with pytest.raises(InputError, match=r"no regressor; name it as `checkpoint`"):
        iqabook.metric("contrique", path)
    torch.save({"model": 1}, path)
    with pytest.raises(InputError, match="not a CONTRIQUE checkpoint"):
        load_network(path)


def test_extracted_features_give_the_metrics_scores(pictures, contrique, tmp_path):
    alone, compared = (iqabook.metric(name, contrique) for name in ("contrique", "contrique_fr"))
    pairs = pd.DataFrame({"reference": pictures[:1] * 3, "distorted": pictures[::-1]})
    extractor, memo = EncoderFeatures(alone.encoder), Memo(tmp_path / "memo", CPU)
    features = extractor.of(pairs, memo)
    assert not features["full_reference"][2].any()
    x, y = map(iqabook.read_image, pairs.iloc[1])
    for metric, form in ((alone, "no_reference"), (compared, "full_reference")):
        expected = metric.regressor(torch.tensor(features[form][1])).item()
        assert metric(x, y).item() == pytest.approx(expected, abs=1e-6)
    assert set(extractor.of(pairs[["distorted"]], memo)) == {"no_reference"}


def test_a_local_difference_sees_what_pooling_first_hides():
    design = Architecture(block="basic", blocks=[1, 1], width=4, local_contrast=True, projection=4)
    pooling, local = (
        Encoder(design),
        Encoder(design.replace(every_stage=True, local_difference=True)),
    )
    assert local.eval().features(photo()).shape == (1, 2 * (4 + 4 + 8))
    left = torch.tensor([[[[4.0, 0]], [[1, 1]]]])
    assert pooling.difference([left], [left.flip(-1)]).tolist() == [[0, 0]]
    assert local.difference([left], [left.flip(-1)]).tolist() == [[2, 0]]


def test_regressors_find_a_planted_rule_at_any_scale():
    random = np.random.default_rng(0)
    x = random.normal(size=(300, 4))
    y = 3 + x @ [0.5, -0.3, 0, 0] + random.normal(0, 0.02, 300)
    for scale in (1, 1e-4):
        weights, intercept = fit_ridge((scale * x[:200], y[:200]), (scale * x[200:], y[200:]))
        assert [*(scale * weights), intercept] == pytest.approx([0.5, -0.3, 0, 0, 3], abs=0.01)
    fitted = fit_svr((x[:200], y[:200]), (x[200:250], y[200:250]))
    assert np.abs(fitted.predict(x[250:]) - y[250:]).mean() < 0.1


def test_the_median_over_splits():
    scores = pd.DataFrame({"m": [1, 2, 3, 1, 2, 3, 3, 2, 1]})
    folds = np.arange(3).repeat(3)
    benchmark = Benchmark([1, 2, 3] * 3, scores, folds=folds, resamples=0, average="median")
    assert benchmark.table()["srcc"]["m"] == 1
