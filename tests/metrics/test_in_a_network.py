"""A metric as part of a user's own program."""

import pickle

import pytest
import torch
from torch import nn

import iqabook
from iqabook.imaging import strips
from iqabook.papers.registry import metric_kinds
from support import ROOT, noisy, photo, skip_unless_cached

X, Y = (iqabook.read_image(ROOT / f"tests/faults/pair/{name}.png") for name in ("ref", "noisy"))
NETWORKS = ["lpips_alex", "cfiqa", "coniqa", "vae_qa", "probe_fr", "contrique_fr"]


def with_loss(name):
    skip_unless_cached("alexnet", "resnet18_a1")
    return nn.ModuleDict({"net": nn.Conv2d(3, 3, 3), "loss": iqabook.metric(name)})


def initialise(part):
    if isinstance(part, nn.Conv2d | nn.Linear):
        nn.init.normal_(part.weight, 0, 0.02)


def initialise_children(parent):
    for child in parent.children():
        initialise(child)
        initialise_children(child)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_parent_neither_initialises_nor_trains_nor_saves_it(name):
    parent = with_loss(name)
    before = parent["loss"](X, Y)
    parent.apply(initialise).requires_grad_(True).train()
    for part in parent.modules():
        initialise(part)
    initialise_children(parent)
    parent.bfloat16()
    assert sum(own.numel() for own in parent.parameters()) == 84
    assert [*parent.state_dict()] == ["net.weight", "net.bias"]
    parent.load_state_dict(parent.state_dict())
    assert parent["loss"](X, Y) == before
    assert not parent["loss"](X, Y).requires_grad
    assert not any(part.training for part in parent["loss"].modules())
    assert {own.dtype for own in parent.double()["loss"].parameters()} == {torch.float64}
    assert all(own.is_meta for own in parent.to("meta", torch.half)["loss"].parameters())


def test_a_checkpoint_that_holds_the_metrics_weights_still_loads():
    parent = with_loss("lpips_alex")
    stored = parent.state_dict() | parent["loss"].state_dict(prefix="loss.")
    assert len(stored) == 19
    parent.load_state_dict(stored)
    with pytest.warns(UserWarning, match="keeps its own"):
        parent.load_state_dict({key: 0 * own for key, own in stored.items()})
    assert parent["loss"](X, Y) == pytest.approx(0.075, abs=1e-3)


@pytest.mark.parametrize("name", NETWORKS)
def test_it_draws_no_random_number_and_can_go_to_a_worker(name):
    skip_unless_cached("alexnet", "resnet18_a1")
    torch.manual_seed(0)
    score = iqabook.metric(name).against(X)
    assert score(Y) == pickle.loads(pickle.dumps(score))(Y)
    assert torch.rand(()) == pytest.approx(0.4963, abs=1e-4)


@pytest.mark.parametrize(("name", "expected"), [("psnr", 30.46), ("ssim", 0.862)])
def test_against_keeps_its_own_copy(name, expected):
    score = iqabook.metric(name).against(frame := X.clone())
    frame.copy_(Y)
    assert score(Y) == pytest.approx(expected, rel=1e-3)


def test_a_loss_warns_of_an_output_on_another_scale_but_not_of_one_that_strays(recwarn):
    loss = iqabook.metric("ssim", check_range=False)
    loss(X, 6 * Y - 3)
    assert not recwarn
    with pytest.warns(UserWarning, match="distorted image is out of range.* such as 255"):
        loss(X, 255 * Y)


def test_a_range_that_does_not_fit_is_named():
    for x in (X, 255 * X):
        with pytest.warns(UserWarning, match="no value passes 1, .* on different scales"):
            iqabook.metric("psnr", data_range=255)(x, Y)
    x, y = 2 * X - 1, 2 * Y - 1
    with pytest.raises(iqabook.InputError, match=r"data_range=\(-1, 1\)"):
        iqabook.metric("ssim")(x, y)
    with pytest.warns(UserWarning, match=r"data_range=\(-1, 1\)"):
        iqabook.metric("ssim", check_range=False)(x, y)
    assert iqabook.metric("ssim", data_range=(-1, 1))(x, y) == pytest.approx(0.862, abs=1e-3)


@pytest.mark.parametrize(
    ("white", "wrong", "right"),
    [(1, (-1, 1), 1), (1, 2, (0, 1)), (255, 1023, 255), (255, 4095, 255), (4095, 65535, 4095)],
)
def test_values_that_fit_a_narrower_range_are_named(white, wrong, right, recwarn):
    x, y = white * X, (white * Y).permute(1, 2, 0).numpy()
    assert iqabook.metric("psnr", data_range=right)(x, y) == pytest.approx(30.46, abs=0.01)
    assert not recwarn
    iqabook.metric("psnr")(x, y, data_range=wrong)
    assert [f"from 0 to {white}," in str(own.message) for own in recwarn] == [True, True]


def test_measures_of_pixels_take_any_number_of_bands():
    bands = torch.full((1, 8, 4, 4), 0.5)
    assert iqabook.metric("psnr")(bands, bands + 0.1) == pytest.approx(20)
    with pytest.raises(iqabook.InputError, match="8 bands"):
        iqabook.metric("psnr")(bands, bands[:, :1])


@pytest.mark.parametrize("name", ["lpips_alex", "lpips_vgg", "contrique", "contrique_fr"])
def test_strips_give_the_score_of_the_whole(name, monkeypatch):
    skip_unless_cached(*metric_kinds()[name].pretrained)
    x = photo("astronaut", 499, 37).repeat(1, 1, 3, 1)
    metric, y = iqabook.metric(name), noisy(x)
    whole = metric(x, y).item()
    monkeypatch.setattr(strips, "LARGE_PIXELS", 1000)
    assert metric(x, y).item() == pytest.approx(whole, rel=1e-5)
