"""From target pictures to what a holographic display shows of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from iqabook.holography.deep_cgh import DeepCGH
from iqabook.holography.iterative import gerchberg_saxton, novo_cgh
from iqabook.holography.optics import Propagator, as_target, phasor, render
from iqabook.holography.parameters import Algorithm, Display, Holograms
from iqabook.metrics.inputs import ImageLike
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for, seed_for

ITERATIVE = {"gerchberg_saxton": gerchberg_saxton, "novo_cgh": novo_cgh}


@dataclass(frozen=True)
class Solver:
    """How one hologram is designed. DeepCGH needs neither iterations nor a seed."""

    algorithm: Algorithm
    iterations: int = 0
    seed: int = 0


def draw_solver(settings: Holograms, *key: int | str) -> Solver:
    """An algorithm and a number of iterations (both bounds included), drawn from the key alone."""
    random = generator_for(*key, "recipe")
    algorithm = settings.algorithms[random.integers(len(settings.algorithms))]
    iterations = int(random.integers(*settings.iterations, endpoint=True))
    return Solver(algorithm, iterations if algorithm in ITERATIVE else 0, seed_for(*key, "start"))


@torch.no_grad()
def design_holograms(
    targets: Tensor,
    solvers: Sequence[Solver],
    network: DeepCGH | None = None,
    display: Display | None = None,
) -> Tensor:
    """N×C×H×W phases for N×C×H×W targets in [0, 1]; each channel has a hologram of its own."""
    if targets.ndim != 4 or len(targets) != len(solvers):
        raise InputError(
            f"expected N×C×H×W targets for {len(solvers)} solvers, got {tuple(targets.shape)}"
        )
    if not targets.is_meta and not ((targets >= 0) & (targets <= 1)).all():
        raise InputError("targets must be intensities from 0 to 1")
    phases, colours = torch.empty_like(targets), Propagator.of(display, targets)
    for algorithm in dict.fromkeys(solver.algorithm for solver in solvers):
        rows = [row for row, solver in enumerate(solvers) if solver.algorithm == algorithm]
        planes = targets[rows].flatten(0, 1)
        way = colours.planes([*range(targets.shape[1])] * len(rows))
        if algorithm in ITERATIVE:
            angles = np.concatenate([_start_angles(solvers[row], targets[row]) for row in rows])
            counts = torch.tensor([solvers[row].iterations for row in rows], device="cpu")
            start = way.hologram(planes.sqrt() * phasor(torch.from_numpy(angles).to(planes)))
            counts = counts.repeat_interleave(targets.shape[1])
            designed = ITERATIVE[algorithm](planes, start, counts, way)
        elif algorithm != "deep_cgh":
            raise InputError(f"unknown algorithm {algorithm!r}: use {[*ITERATIVE, 'deep_cgh']}")
        elif network is None:
            raise InputError("deep_cgh needs a trained network; the holograms stage makes one")
        else:
            designed = network(planes, way)
        phases[rows] = designed.unflatten(0, (len(rows), -1))
    return phases


def design_hologram(
    target: ImageLike,
    algorithm: Algorithm = "gerchberg_saxton",
    iterations: int = 20,
    seed: int = 0,
    *,
    display: Display | None = None,
) -> Tensor:
    """C×H×W phases in radians that show a C×H×W target in [0, 1].

    Args:
        target: a tensor, or as for a metric a path, a PIL image or an H×W×C array.
        algorithm: `gerchberg_saxton` or `novo_cgh`.
        seed: of the random phases that it starts from.
        display: by default, a modulator behind a Fourier lens.

    Example:
        >>> import iqabook, torch
        >>> from iqabook.holography import design_hologram, render
        >>> target = torch.linspace(0.2, 0.6, 64).expand(1, 64, 64)
        >>> few, many = (render(design_hologram(target, iterations=n), target) for n in (2, 50))
        >>> bool(iqabook.metric("psnr")(target, many) > iqabook.metric("psnr")(target, few))
        True
    """
    if (target := as_target(target)).ndim != 3 or iterations < 0:
        raise InputError("a hologram needs one C×H×W picture, and 0 or more iterations")
    return design_holograms(target[None], [Solver(algorithm, iterations, seed)], None, display)[0]


def render_targets(
    targets: Tensor,
    solvers: Sequence[Solver],
    phase_levels: int | None = 256,
    network: DeepCGH | None = None,
    display: Display | None = None,
) -> Tensor:
    """N×C×H×W renderings in [0, 1], from a modulator with `phase_levels` (None: continuous)."""
    return render(
        design_holograms(targets, solvers, network, display), targets, phase_levels, display=display
    )


def _start_angles(solver: Solver, target: Tensor) -> np.ndarray:
    return generator_for(solver.seed).random(tuple(target.shape), dtype=np.float32) * 2 * math.pi
