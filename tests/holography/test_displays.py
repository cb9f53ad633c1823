"""A display of one's own: the physics at a distance, each algorithm there, and `iqabook render`."""

import math
import shutil

import numpy as np
import pandas as pd
import pytest
import tifffile
import torch
from PIL import Image
from scipy.signal import fftconvolve

import iqabook
from iqabook.holography import Display, design_hologram, optimise_hologram, render
from iqabook.holography.deep_cgh import accuracy
from iqabook.holography.iterative import euclidean_cost
from iqabook.holography.optics import Propagator
from iqabook.holography.parameters import DeepCGHTraining, Screen
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.parameters import Compute
from iqabook.stimuli.photographs import bundled
from iqabook.stimuli.targets import Targets
from iqabook.training.deep_cgh import DeepCGHTask
from iqabook.training.loop import train
from iqabook.widgets.study import RatingStudy
from support import ROOT, photo

NEAR = Display(distance=5e-3)
# Not square, so that a swap of the axes would show.
Y, X = ((torch.arange(n, dtype=torch.float64) - n // 2) * NEAR.pitch for n in (96, 128))
SQUARES, WAIST = Y[:, None] ** 2 + X**2, 30e-6
BEAM = (-SQUARES / WAIST**2).exp().expand(3, -1, -1).to(torch.complex128)
WAY = Propagator.of(NEAR, BEAM.real)


def psnr(target, shown):
    return (-10 * (target - shown).square().mean((1, 2)).log10()).mean().item()


def test_a_gaussian_beam_spreads_by_its_wavelength_keeps_its_energy_and_comes_back():
    far = WAY.forward(BEAM)
    for wavelength, own in zip(NEAR.wavelengths, far, strict=True):
        width = WAIST * math.hypot(1, NEAR.distance * wavelength / (math.pi * WAIST**2))
        expected = (WAIST / width) ** 2 * (-2 * SQUARES / width**2).exp()
        torch.testing.assert_close(own.abs().square(), expected, atol=1e-4, rtol=0)
    assert far.abs().square().sum() == pytest.approx(BEAM.abs().square().sum())
    torch.testing.assert_close(WAY.backward(far), BEAM)


def test_it_agrees_with_rayleigh_and_sommerfelds_integral():
    """A sum of spherical waves shares no step with the angular spectrum."""
    display = Display(520e-9, distance=12e-3)
    field = (-SQUARES / (3 * WAIST) ** 2 + 1j * (2e4 * X + 1e8 * Y[:, None] ** 2)).exp()
    y, x = (np.arange(1 - n, n) * display.pitch for n in field.shape)
    r, k = np.sqrt(y[:, None] ** 2 + x**2 + display.distance**2), math.tau / 520e-9
    waves = np.exp(1j * k * r) * (1 / r - 1j * k) * display.distance / (math.tau * r**2)
    expected = fftconvolve(field.numpy(), waves * display.pitch**2, "same")
    found = Propagator.of(display, field.real).forward(field).numpy()
    assert np.abs(found - expected).max() < 2e-3 * np.abs(expected).max()


def test_the_gradient_counts_the_light_that_leaves():
    phase, wanted = torch.rand(2, 3, 96, 128, dtype=torch.float64, generator=torch.manual_seed(0))
    cost, gradient = euclidean_cost(6 * phase, 2 * wanted, WAY)
    plain = (WAY.intensity(radians := (6 * phase).requires_grad_()) - 2 * wanted).square().sum()
    torch.testing.assert_close(
        (cost.sum(), gradient), (plain, *torch.autograd.grad(plain, radians))
    )


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: design_hologram(photo()[0, :, :64], display=Display(distance=0.1)), "0.0128 m"),
        (lambda: design_hologram(photo()[0], display=Display(520e-9, distance=1e-3)), "3 channels"),
        (lambda: Display(wavelengths=(638, 520, 450)), "in metres"),
        (lambda: Display(pitch=8), "in metres"),
        (
            lambda: Screen.checked(
                {"height": 32, "width": 64, "channels": 1, "phase_levels": 4, "distance": 1}
            ),
            "at most",
        ),
    ],
)
def test_a_display_that_cannot_be_simulated_is_refused(make, words):
    with pytest.raises(iqabook.InputError, match=words):
        make()


def test_each_way_to_a_hologram_works_at_5_mm():
    target = photo("astronaut", 256, 256)[0]
    phase = design_hologram(target, "novo_cgh", 100, display=NEAR)
    assert (
        psnr(target, render(phase, target, display=NEAR)) > 25 > psnr(target, render(phase, target))
    )
    target, display = photo("coffee", 64, 80)[0], Display(distance=5e-3, levels=64)
    phases = [design_hologram(target, iterations=n, display=display) for n in (0, 20)]
    phases.append(optimise_hologram(target, iqabook.metric("mse"), 40, display=display))
    found = [psnr(target, render(own, target, display=display)) for own in phases]
    assert np.diff(found).min() > 2


def test_deep_cgh_learns_a_near_display_in_colour():
    recipe = read_yaml(ROOT / "params.yaml")["deepcgh"]
    recipe["optimiser"] |= {"steps": 60, "reports": 2}
    settings = DeepCGHTraining.checked(
        recipe | {"architecture": {"interleave": 4, "widths": [8, 8, 8], "carrier": True}}
    )
    screen = Screen(height=32, width=48, channels=3, phase_levels=256, distance=3e-3)
    pictures = pd.DataFrame({"source": "a", "path": map(str, bundled("astronaut", "coffee"))})
    targets = Targets(pictures, screen, 0, "test")
    task = DeepCGHTask(settings, targets, torch.stack([targets[n][1] for n in range(900, 906)]), 0)
    before = task.validate()["validation_loss"]
    train(task, settings.optimiser, Compute(device="cpu"))
    assert task.validate()["validation_loss"] < 0.8 * before
    way = Propagator.of(screen.display, target := targets[900])
    assert accuracy(way.intensity(task.model(target, way)), target).min() > 1 - 2 * before


def test_the_command_makes_a_study_whose_phases_show_its_renderings(command, manifest):
    shutil.copytree("ref", "photos")
    Image.open("ref/brick.png").crop((0, 0, 40, 48)).save("photos/brick.png")
    options = ["--distance", "4e-3", "--iterations", "3,6", "--each", 2]
    assert "12 holograms" in command("render", "photos", "-o", "out", *options)
    row, display = pd.read_csv("out/manifest.csv").iloc[2], Display(distance=4e-3)
    target, phase = (iqabook.read_image(f"out/{row[name]}") for name in ("reference", "phase"))
    shown = render(phase * 255 / 256 * math.tau, target, display=display)
    assert (shown - iqabook.read_image(f"out/{row['distorted']}")).abs().max() < 0.6 / 255
    assert (row["source"], target.shape) == ("brick", (3, 48, 40))
    assert len(RatingStudy("out/manifest.csv", "ratings.csv", "choice").trials) == 6
    brief = ["--start", "none", "--recipe", "smoke", "--unlabelled", "out/manifest.csv"]
    assert len(command("fit", "coniqa_cgh", manifest, "-o", "mine", *brief)) == 1

    assert "already has" in command("render", "photos", "-o", "out")
    assert "at most" in command("render", "ref", "-o", "far", "--distance", 1)
    rows = iqabook.render("ref", "grey", wavelengths=5e-7, levels=0, size=(32, 40), iterations=2)
    assert tifffile.imread(f"grey/{rows['phase'][0]}").shape == (32, 40)
