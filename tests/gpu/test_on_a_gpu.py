"""A GPU against the CPU: `make test-gpu`. They need no DVC, no Jupyter and no download.

With DEVICE=cpu they run without one, and the `smoke` recipes stand in for the papers'.
"""

import os
import subprocess
import sys
from functools import partial

import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from paper_trainings import TRAININGS, limit_memory, take_steps
from pictures import noisy_pairs
from safetensors.torch import load_file
from stand_ins import rated_set, write_weights

import iqabook
from iqabook.holography import optimise_hologram, vsm, vsm_all
from iqabook.holography.deep_cgh import DeepCGH, accuracy
from iqabook.holography.parameters import DeepCGHArchitecture
from iqabook.holography.propagation import reconstruct
from iqabook.holography.rendering import Solver, render_targets
from iqabook.imaging.filters import antialiased
from iqabook.metrics.base import Metric
from iqabook.papers.registry import metric_kinds
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.resume import run_piece
from iqabook.scoring.pairs import score_pairs
from iqabook.training.fit import fit, score
from iqabook.training.memo import Memo
from iqabook.training.model import find_model, model_papers
from iqabook.training.optimiser import Descent
from iqabook.training.recipes import recipe_names
from iqabook.training.task import seeded
from support import clean_environment

NAME = os.environ.get("IQABOOK_TEST_DEVICE") or ("cuda" if torch.cuda.is_available() else None)
pytestmark = [
    pytest.mark.gpu,
    pytest.mark.skipif(NAME is None, reason="needs a GPU, or `make test-gpu DEVICE=cpu`"),
]
DEVICE, CPU = torch.device(NAME or "cpu"), torch.device("cpu")
COMPUTE = Compute(device=str(DEVICE), workers=1 if DEVICE == CPU else None, save_seconds=0)
needs_cuda = pytest.mark.skipif(DEVICE.type != "cuda", reason="needs CUDA")
METRICS = [name for name, kind in metric_kinds().items() if issubclass(kind, Metric)]


@pytest.fixture(scope="module", autouse=True)
def random_backbones(tmp_path_factory):
    write_weights(cache := tmp_path_factory.mktemp("cache"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IQABOOK_CACHE", str(cache))
        yield


@pytest.fixture(scope="module")
def rated(tmp_path_factory):
    return rated_set(tmp_path_factory.mktemp("rated"), 8, 4, 64, 80)


@pytest.mark.parametrize("name", METRICS)
def test_a_metric_and_its_gradient_are_the_cpus(name):
    metric = iqabook.metric(name)
    side, found = max(64, metric.minimum_size), []
    x, y = noisy_pairs(2, side + 1, side + 10)
    for device in (CPU, DEVICE):
        reference, distorted = x.to(device), y.to(device, copy=True).requires_grad_(name != "niqe")
        extras = {"background": reference.flip(-1)} if name == "ariqa" else {}
        with torch.autocast(device.type, enabled=bool(found)):
            scores = metric.to(device)(reference, distorted, **extras)
        gradient = torch.autograd.grad(scores.sum(), distorted)[0] if name != "niqe" else None
        found.append((scores.tolist(), gradient))
    (expected, wanted), (scores, gradient) = found
    # NIQE picks its shapes from a table, which can turn rounding into a step.
    assert scores == pytest.approx(expected, rel=2e-2 if name == "niqe" else 1e-3, abs=1e-5)
    if wanted is not None:
        assert (gradient.cpu() - wanted).norm() < 0.05 * wanted.norm()


@pytest.mark.parametrize("algorithm", ["gerchberg_saxton", "novo_cgh", "deep_cgh"])
def test_a_hologram_shows_its_target_as_well_as_the_cpus(algorithm):
    """Iterating magnifies rounding, so the speckle itself may differ."""
    targets, solvers = noisy_pairs(2, 64, 96)[0], [Solver(algorithm, 20, seed) for seed in (0, 1)]
    with seeded(0):
        network = DeepCGH(DeepCGHArchitecture(interleave=4, widths=(4, 4, 4), carrier=True)).eval()
    expected, found = (
        accuracy(render_targets(targets.to(own), solvers, 256, network.to(own)).cpu(), targets)
        for own in (CPU, DEVICE)
    )
    torch.testing.assert_close(found, expected, rtol=0, atol=3e-3)


@pytest.mark.parametrize("mode", ["bilinear", "bicubic"])
@pytest.mark.parametrize("side", [3, 64, 100])
def test_a_picture_shrinks_by_any_factor_as_on_the_cpu(mode, side):
    picture = noisy_pairs(1, 64, 64)[1].repeat(1, 1, 32, 32)
    found = antialiased(picture.to(DEVICE), (side, side), mode)
    assert found.device.type == DEVICE.type
    expected = F.interpolate(picture, side, mode=mode, antialias=True)
    torch.testing.assert_close(found.cpu(), expected, rtol=0, atol=1e-3)


def test_optimising_a_hologram_raises_its_score():
    target, metric = noisy_pairs(1, 64, 64)[0][0].to(DEVICE), iqabook.metric("ssim")
    few, many = (
        metric(target, iqabook.holography.render(optimise_hologram(target, metric, steps), target))
        for steps in (1, 30)
    )
    assert many > few


def test_vsm_and_propagation_are_the_cpus():
    z, w = (torch.complex(own[0, 0] - 0.5, own[0, 1] - 0.5) for own in noisy_pairs(1, 64, 96))
    measures = [vsm, vsm_all, *map(iqabook.metric, ("nmse", "ssim_complex"))]
    for measure in (*measures, lambda field, _: reconstruct(field, 1e-3, 5e-7, 8e-6)):
        found = measure(z.to(DEVICE), w.to(DEVICE))
        assert found.device.type == DEVICE.type
        torch.testing.assert_close(found.cpu(), measure(z, w), rtol=1e-3, atol=1e-3)


def fitted(name, rated, folder, compute=COMPUTE):
    """The checkpoint of the model's smallest recipe. Pieces are kept as they are in a stage."""
    model, path = find_model(name), folder / "model.safetensors"
    recipe = "smoke" if "smoke" in recipe_names(model) else "small"
    work = partial(fit, model, rated, rated.splits[0], recipe, 0, memo=Memo(folder, compute))
    run_piece(work, path, folder / "pieces")
    return path


@pytest.mark.parametrize("name", model_papers())
def test_the_pipelines_scores_are_the_commands_on_either_device(name, rated, tmp_path):
    model, weights = find_model(name), fitted(name, rated, tmp_path)
    # Some rows share their reference, and some have one each.
    pairs = pd.concat([rated.pairs[:6], rated.pairs[8::4]])
    expected = score_pairs(pairs, {name: model.metric(weights)}, CPU, None)[name]
    found = [score_pairs(pairs, {name: model.metric(weights)}, DEVICE, None)[name]]
    found.append(score(model, weights, pairs, Memo(tmp_path, COMPUTE)).iloc[:, 0])
    assert expected.std() > 0
    # BRISQUE picks its shapes from a table too.
    slack = (0.05 if name == "brisque" else 0.002) * expected.std() + 1e-5 * expected.abs().max()
    for scores in found:
        assert scores.tolist() == pytest.approx(expected.tolist(), abs=slack)


@pytest.mark.parametrize("name", ["coniqa", "cfiqa", "ariqa", "contrique", "vae_qa"])
def test_a_training_that_was_broken_off_ends_as_an_unbroken_one(name, rated, tmp_path, capsys):
    def step(descent, loss, number, plain=Descent.step):
        if number == 2:
            raise KeyboardInterrupt
        plain(descent, loss, number)

    unbroken = load_file(fitted(name, rated, tmp_path / "unbroken"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Descent, "step", step)
        with pytest.raises(KeyboardInterrupt):
            fitted(name, rated, tmp_path)
    resumed = load_file(fitted(name, rated, tmp_path))
    assert "resuming after step 2" in capsys.readouterr().err
    torch.testing.assert_close(resumed, unbroken, rtol=0, atol=0)


@pytest.fixture(scope="module")
def papers_pictures(tmp_path_factory, rated):
    return rated if DEVICE == CPU else rated_set(tmp_path_factory.mktemp("large"), 8, 4, 512, 512)


@pytest.mark.parametrize("name", TRAININGS)
def test_a_papers_recipe_takes_its_whole_batch_within_24_gb(name, papers_pictures, tmp_path):
    if DEVICE.type == "cuda":
        limit_memory(DEVICE)
    size, memo = "smoke" if DEVICE == CPU else "paper", Memo(tmp_path, COMPUTE)
    reports = take_steps(name, size, 3, papers_pictures, memo, tmp_path / "model.safetensors")
    assert reports["step"].tolist() == [3]
    assert 0 < reports["loss"].item() < 100
    if DEVICE.type == "cuda":
        assert 0 < torch.cuda.max_memory_allocated(DEVICE) < 24e9


def test_vae_qas_differences_under_autocast_are_float32s(vae_qa):
    network, seen = iqabook.metric("vae_qa", vae_qa).network.to(DEVICE), []
    network.head.register_forward_pre_hook(lambda _, maps: seen.append([*map(torch.sub, *maps)]))
    x = noisy_pairs(2, 64, 64)[0].to(DEVICE)
    blurred = x.lerp(F.avg_pool2d(x, 3, 1, 1, count_include_pad=False), 0.2)
    with torch.autocast(DEVICE.type, torch.bfloat16):
        network(x, blurred)
    network.to(CPU, torch.float64)(x.to(CPU, torch.float64), blurred.to(CPU, torch.float64))
    for found, exact in zip(*seen, strict=True):
        assert (found.cpu() - exact).norm() < 0.01 * exact.norm()


def test_the_cpu_is_used_beside_a_gpu_without_starting_it(manifest):
    program = f"""if __name__ == "__main__":
        import iqabook, torch
        for model in ("coniqa", "contrique"):
            fitted = iqabook.fit(model, {str(manifest)!r}, recipe="smoke", start=None, device="cpu")
            iqabook.score({str(manifest)!r}, [fitted, "ssim"], device="cpu")
        print(torch.cuda.is_initialized())"""
    environment = clean_environment(IQABOOK_DEVICE="", PYTHONPATH=os.pathsep.join(sys.path))
    assert subprocess.check_output([sys.executable, "-c", program], env=environment) == b"False\n"


@needs_cuda
def test_each_rank_needs_a_gpu_of_its_own(rated, tmp_path):
    count = torch.cuda.device_count()
    if count > 1:
        weights = load_file(fitted("contrique", rated, tmp_path, COMPUTE.replace(ranks=2)))
        assert all(own.isfinite().all() for own in weights.values())
    with pytest.raises(InputError, match="2 ranks need a GPU each"):
        fitted("coniqa", rated, tmp_path / "more", Compute(device=f"cuda:{count - 1}", ranks=2))
