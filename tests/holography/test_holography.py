import math
from itertools import pairwise

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from iqabook.holography import optics
from iqabook.holography.deep_cgh import DeepCGH, accuracy
from iqabook.holography.iterative import euclidean_cost
from iqabook.holography.lbfgs import minimise
from iqabook.holography.parameters import DeepCGHArchitecture, Holograms
from iqabook.holography.rendering import Solver, design_holograms, draw_solver, render_targets
from iqabook.runtime.errors import InputError
from iqabook.training.task import seeded
from support import photo

ITERATIVE = ["gerchberg_saxton", "novo_cgh"]
sides = st.integers(2, 40)


def random_phase(*shape):
    return torch.rand(shape, generator=torch.Generator().manual_seed(0), dtype=torch.float64) * 7


def error(rendering, target):
    return (rendering - target).square().mean().item()


@pytest.fixture(scope="module")
def network():
    with seeded(0):
        return DeepCGH(DeepCGHArchitecture(interleave=4, widths=(4, 4, 4), carrier=True)).eval()


@given(sides, sides, st.sampled_from([None, 2, 256]))
def test_energy_is_conserved(height, width, levels):
    intensity = optics.LENS.intensity(optics.quantise(random_phase(height, width), levels))
    assert intensity.sum().item() == pytest.approx(height * width)


@given(sides, sides, st.integers(-25, 25), st.integers(-25, 25))
def test_linear_phase_moves_the_spot_a_pixel_per_turn(height, width, down, across):
    turns = down * torch.arange(height)[:, None] / height + across * torch.arange(width) / width
    intensity = optics.LENS.intensity(math.tau * turns)
    spot = intensity[(height // 2 + down) % height, (width // 2 + across) % width]
    assert spot.item() == pytest.approx(height * width, rel=1e-4)


@pytest.mark.parametrize("levels", [2, 4, 8])
def test_quantised_grating_has_the_textbook_efficiency(levels):
    ramp = (math.tau * (torch.arange(512.0) + 0.5) / 512)[None]
    first_order = optics.LENS.intensity(optics.quantise(ramp, levels))[0, 257] / 512
    expected = (math.sin(math.pi / levels) / (math.pi / levels)) ** 2
    assert first_order.item() == pytest.approx(expected, rel=1e-3)


def test_quantisation_has_its_levels_and_passes_gradients():
    phase = random_phase(2000).requires_grad_()
    rounded = optics.quantise(phase, 8)
    assert len(((rounded.detach() * 8 / math.tau).round() % 8).unique()) == 8
    assert (rounded - phase).abs().max() <= math.pi / 8
    assert torch.autograd.grad(rounded.sum(), phase)[0].eq(1).all()


@given(sides, sides)
def test_lens_spreads_light_evenly(height, width):
    intensity = optics.LENS.intensity(optics.lens_phase(height, width))
    torch.testing.assert_close(intensity, torch.ones(height, width), atol=1e-4, rtol=0)


@pytest.mark.parametrize("algorithm", ITERATIVE)
@pytest.mark.parametrize("size", [(64, 64), (48, 80), (61, 37)])
def test_error_falls_with_iterations(algorithm, size):
    target = photo("astronaut", *size)[:, :1]
    counts = (0, 3, 10, 30, 100)
    shown = render_targets(target.repeat(5, 1, 1, 1), [Solver(algorithm, n) for n in counts])
    errors = [error(rendering, target[0]) for rendering in shown]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < errors[0] / 30


def test_fewer_levels_render_worse():
    target, solver = photo("camera", 64, 64), [Solver("novo_cgh", 50)]
    errors = [error(render_targets(target, solver, n), target) for n in (None, 64, 16, 4)]
    assert all(finer < coarser for finer, coarser in pairwise(errors))


def test_colours_get_holograms_of_their_own():
    target = photo("astronaut", 48, 64)
    shown = render_targets(target, [Solver("novo_cgh", 60)])
    assert error(shown, target) < error(target.mean(1, keepdim=True), target) / 20


def test_hologram_does_not_depend_on_its_batch(network):
    targets = torch.cat([photo(name, 33, 48) for name in ("astronaut", "coffee", "chelsea")] * 2)
    algorithms = [*ITERATIVE, "deep_cgh", "deep_cgh", *ITERATIVE]
    solvers = [Solver(name, 4 + index, index) for index, name in enumerate(algorithms)]
    together = render_targets(targets, solvers, None, network)
    for target, solver, shown in zip(targets, solvers, together, strict=True):
        alone = render_targets(target[None], [solver], None, network)[0]
        torch.testing.assert_close(shown, alone, atol=2e-3, rtol=0)


@pytest.mark.parametrize("algorithm", [*ITERATIVE, "deep_cgh"])
def test_black_white_and_a_single_spot_render(algorithm, network):
    targets = torch.zeros(3, 1, 32, 40)
    targets[1], targets[2, 0, 5, 7] = 1, 1
    shown = render_targets(targets, [Solver(algorithm, 20)] * 3, network=network)
    assert shown.isfinite().all()
    assert shown[0].eq(0).all()
    if algorithm in ITERATIVE:
        assert shown[1].mean() > 0.95
        assert shown[2, 0, 5, 7] > 0.99


def test_analytic_gradient_is_autograds():
    phase, wanted = random_phase(2, 9, 12).requires_grad_(), random_phase(2, 9, 12) / 3.5
    cost, gradient = euclidean_cost(phase, wanted)
    torch.testing.assert_close(gradient, torch.autograd.grad(cost.sum(), phase)[0])


def test_lbfgs_solves_separate_ill_conditioned_problems():
    optimum, stiffness = random_phase(3, 10), torch.logspace(0, 3, 10, dtype=torch.float64)

    def objective(points, problems):
        offset = points - optimum[problems]
        return (stiffness * offset**2).sum(1), 2 * stiffness * offset

    found = minimise(objective, torch.zeros_like(optimum), torch.tensor([0, 200, 200]))
    assert found[0].eq(0).all()
    torch.testing.assert_close(found[1:], optimum[1:], atol=1e-4, rtol=0)


def test_solvers_cover_the_ranges_and_follow_the_seed():
    settings = Holograms(
        labelled=1,
        unlabelled=1,
        algorithms=(*ITERATIVE, "deep_cgh"),
        iterations=(10, 100),
    )
    solvers = [draw_solver(settings, 0, index) for index in range(2000)]
    assert {r.algorithm for r in solvers} == set(settings.algorithms)
    assert {r.iterations for r in solvers if r.algorithm in ITERATIVE} == set(range(10, 101))
    assert draw_solver(settings, 0, 7) == solvers[7] != draw_solver(settings, 1, 7)


def test_accuracy_ignores_brightness():
    target = photo("camera", 16, 16)[0]
    assert accuracy(3 * target, target).item() == pytest.approx(1)
    assert accuracy(torch.eye(2)[None], torch.ones(1, 2, 2)).item() == pytest.approx(0.5**0.5)


@pytest.mark.parametrize(
    ("targets", "algorithm", "message"),
    [
        (torch.ones(1, 1, 8, 8), "deep_cgh", "trained network"),
        (torch.ones(1, 1, 8, 8), "wirtinger", "unknown algorithm"),
        (-torch.ones(1, 1, 8, 8), "novo_cgh", "from 0 to 1"),
        (torch.ones(8, 8), "novo_cgh", "N×C×H×W"),
    ],
)
def test_bad_requests_are_named(targets, algorithm, message):
    with pytest.raises(InputError, match=message):
        design_holograms(targets, [Solver(algorithm, 1)])
