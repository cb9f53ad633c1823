"""What every metric promises."""

import copy
import math

import pytest
import torch

import iqabook
from iqabook.metrics.base import Metric
from iqabook.papers.registry import metric_kinds
from iqabook.runtime.errors import InputError
from support import OneDevice, noisy, photo, skip_unless_cached

METRICS = {name: kind for name, kind in metric_kinds().items() if issubclass(kind, Metric)}
OF_PAIRS = [name for name, kind in METRICS.items() if kind.needs_reference and name != "ariqa"]


@pytest.fixture(scope="module", params=OF_PAIRS)
def metric(request, checkpoint, heads, contrique):
    """Metrics of one picture, and ARIQA with its three, have tests of their own."""
    if request.param == "contrique_fr":
        return iqabook.metric("contrique_fr", contrique)
    if request.param == "vae_qa":
        return iqabook.metric("vae_qa", request.getfixturevalue("vae_qa"))
    if request.param == "cfiqa":
        skip_unless_cached("alexnet")
        return iqabook.metric("cfiqa", heads["cfiqa"])
    if request.param == "lpips_squeeze":
        return iqabook.metric("lpips_squeeze", request.getfixturevalue("squeezenet_stand_in"))
    skip_unless_cached(*METRICS[request.param].pretrained)
    return iqabook.metric(request.param, checkpoint if "coniqa" in request.param else None)


@pytest.fixture
def x(metric):
    side = max(48, metric.minimum_size)
    return photo("astronaut", side + 1, side + 10)


@pytest.mark.parametrize(
    "case", ["identical", "flat", "black", "to black", "from black", "inverted"]
)
def test_hard_pairs_give_finite_gradients(metric, x, case):
    pair = {
        "identical": (x, x),
        "flat": (0 * x + 0.3, 0 * x + 0.6),
        "black": (0 * x, 0 * x),
        "to black": (x, 0 * x),
        "from black": (0 * x, x),
        "inverted": (x, 1 - x),
    }[case]
    pair = [image.clone().requires_grad_() for image in pair]
    score = metric(*pair)
    assert all(gradient.isfinite().all() for gradient in torch.autograd.grad(score, pair))
    assert metric.range[0] - 1e-5 <= score.item() <= metric.range[1] + 1e-5
    assert score.isfinite() or (metric.name in ("psnr", "psnr_y") and torch.equal(*pair))


def test_direction_is_as_declared(metric, x):
    if metric.name in ("coniqa", "coniqa_cgh", "vae_qa"):
        pytest.skip("the test's checkpoint is untrained")
    slight, heavy = (metric(x, noisy(x, sigma)).item() for sigma in (0.02, 0.2))
    assert (slight > heavy) == metric.higher_is_better


def test_the_error_map_has_the_pictures_size_and_is_worst_at_the_damage(metric):
    x = photo("astronaut", 193, 210)
    y = torch.cat([x[..., :60], noisy(x, 0.15)[..., 60:100], x[..., 100:]], -1)
    errors, of_copy = metric.error_map(torch.cat([x, x]), torch.cat([y, x]))
    assert errors.shape == (1, 193, 210)
    assert errors.min() >= 0
    contrast = 1.3 if metric.name in ("cfiqa", "dists") else 2  # deep layers see most of it
    assert errors[..., 60:100].mean() > contrast * errors[..., 150:].mean()
    assert of_copy.max() <= 1e-4 * errors.max()


def test_neighbours_and_autocast_do_not_matter(metric, x):
    alone = metric(x, noisy(x))
    with torch.autocast("cpu", torch.bfloat16):
        together = metric.train()(torch.cat([x, 1 - x]), torch.cat([noisy(x), x]))
    assert together.shape == (2,)
    assert together[0] == alone == metric.against(x)(noisy(x))


def test_grey_rgb_and_float64_agree(metric, x):
    grey, distorted = x[:, 1:2], noisy(x[:, 1:2])
    expected = pytest.approx(metric(grey, distorted).item(), rel=1e-4)
    if not metric.name.endswith("_y"):  # as in BasicSR, these take a grey picture for luma already
        assert metric(grey.repeat(1, 3, 1, 1), distorted).item() == expected
    precise = metric(grey.double(), distorted.double())
    assert precise.dtype == torch.float64
    assert precise.item() == expected


def test_a_step_along_the_gradient_improves_the_score(metric, x):
    y = noisy(x, 0.08).requires_grad_()
    score = metric(x, y) * (1 if metric.higher_is_better else -1)
    (gradient,) = torch.autograd.grad(score, y)
    # At this size IW-MSE's coarsest level is a few samples, whose zero a longer step overshoots.
    # CONTRIQUE's absolute differences have such zeros too.
    step = 3e-4 if metric.name in ("iw_mse", "iw_psnr", "contrique_fr") else 0.01
    stepped = (y.detach() + step * gradient / gradient.square().mean().sqrt()).clamp(0, 1)
    assert metric(x, stepped) * (1 if metric.higher_is_better else -1) > score


def test_everything_follows_the_device(metric, x):
    """On the meta device, a tensor left behind on the CPU is an error."""
    moved = copy.deepcopy(metric).to("meta")
    with OneDevice():
        scores = moved(*(x.repeat(2, 1, 1, 1).to("meta") for _ in range(2)))
    assert (scores.shape, scores.device.type) == ((2,), "meta")


def test_a_loss_may_overshoot_if_it_is_allowed_to(metric, x):
    lenient, y = copy.copy(metric), (1.3 * noisy(x) - 0.15).requires_grad_()
    lenient.check_range = False
    score = lenient(x, y)
    assert score.isfinite()
    assert torch.autograd.grad(score, y)[0].isfinite().all()


def test_inputs_are_left_alone(metric, x):
    pair = [x[:, :1].double(), noisy(x[:, :1]).double()]
    before = copy.deepcopy(pair)
    metric(*pair)
    assert all(map(torch.equal, pair, before))


def test_the_minimum_size_is_exact(metric):
    side = metric.minimum_size
    smallest = photo("astronaut", side, side)
    assert math.isfinite(metric(smallest, noisy(smallest)).item())
    with pytest.raises(InputError, match=f"at least {side} pixels"):
        metric(smallest[..., 1:], smallest[..., 1:])


def test_bad_pairs_are_named(metric, x):
    holed = x.clone()
    holed[0, 0, 3, 3] = math.nan
    cases = {
        "sizes must be equal": x[..., 1:],
        r"out of range: it must lie in \[0, 1\]": x * 255,
        "holds NaN": holed,
        "floating tensor": (x * 255).byte(),
        "has 3 bands" if metric.any_bands else "1 or 3 channels": x[:, :2],
    }
    for message, bad in cases.items():
        with pytest.raises(InputError, match=message):
            metric(x, bad)
