"""Propagation, compression, and users' hologram files."""

import math

import h5py
import numpy as np
import pytest
import torch
from PIL import Image
from scipy.io import savemat

from iqabook.holography import vsm
from iqabook.holography.field_files import read_hologram
from iqabook.holography.propagation import layered_hologram, propagate, reconstruct
from iqabook.papers.vsm.stimuli import CODECS, compress
from iqabook.runtime.errors import InputError
from notebook_code import definitions
from support import photo

WAVELENGTH, PITCH = 532e-9, 8e-6
RANDOM = np.random.default_rng(0)
FIELD = (RANDOM.random((12, 16)) * np.exp(2j * np.pi * RANDOM.random((12, 16)))).astype(
    np.complex64
)


def gaussian_beam(distance, pitch, waist=60e-6):
    y, x = (
        (torch.arange(n).double() - n // 2) * step for n, step in zip((96, 161), pitch, strict=True)
    )
    k = 2 * math.pi / WAVELENGTH
    q = 1 + 1j * distance / (k * waist**2 / 2)
    return torch.exp(1j * k * distance - (x**2 + y[:, None] ** 2) / (waist**2 * q)) / q


@pytest.mark.parametrize("distance", [0.02, -0.01])
@pytest.mark.parametrize("dtype", [torch.complex64, torch.complex128])
def test_a_gaussian_beam_spreads_as_theory_says(distance, dtype):
    pitch = (8e-6, 5e-6)
    found = propagate(gaussian_beam(0, pitch).to(dtype), distance, WAVELENGTH, pitch)
    torch.testing.assert_close(found, gaussian_beam(distance, pitch).to(dtype), atol=1e-4, rtol=0)


def test_light_that_leaves_the_window_does_not_wrap_round():
    """Without the band limit, a tilted beam would cross the padding and come back."""
    tilt = torch.exp(2j * math.pi * 0.25 * torch.arange(161))
    distance = 2 * 161 * PITCH / (WAVELENGTH * 0.25 / PITCH)
    beam = gaussian_beam(0, (PITCH, PITCH)) * tilt
    assert propagate(beam, distance, WAVELENGTH, PITCH).abs().max() < 1e-3


@pytest.fixture(scope="module")
def scene():
    layered_scene = definitions("vsm/simulate_vsm").layered_scene
    layers = layered_scene(photo()[0], (96, 128), (0.001, 0.003), 1.0, np.random.default_rng(0))
    return layers, layered_hologram(layers, WAVELENGTH, PITCH)


def test_a_layer_is_sharp_at_its_own_depth(scene):
    layers, hologram = scene
    (field, opacity, near), far = layers[-1], layers[0][2]
    errors = [
        ((reconstruct(hologram, z, WAVELENGTH, PITCH) - field.abs()) * opacity).norm()
        for z in (near, far)
    ]
    assert errors[0] < errors[1] / 10


@pytest.mark.parametrize("codec", CODECS)
def test_more_bits_keep_more(scene, codec):
    hologram = scene[1]
    (rough, few), (fine, many) = (compress(hologram, codec, rate) for rate in (1.5, 5))
    assert (few, many) == pytest.approx((1.5, 5), rel=0.15)
    assert 0.2 < vsm(hologram, rough) < vsm(hologram, fine)


def save_new_matlab(path, field):
    """As MATLAB's -v7.3 does: HDF5 after a header, transposed, with a compound type."""
    with h5py.File(path, "w", userblock_size=512) as stored:
        stored["H"] = np.rec.fromarrays([field.T.real, field.T.imag], names=["real", "imag"])
        stored["pitch"] = [[8e-6]]
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def test_every_format_gives_the_same_field(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(FIELD.astype(">c16")))
    savemat(tmp_path / "old.mat", {"H": FIELD, "pitch": 8e-6, "note": "text"})
    save_new_matlab(tmp_path / "new.mat", FIELD)
    planes = {
        "a_amplitude": abs(FIELD),
        "a_phase": np.angle(FIELD) / (2 * np.pi) % 1,
        "b-Real": FIELD.real / 2 + 0.5,
        "b-Imag": FIELD.imag / 2 + 0.5,
    }
    for name, plane in planes.items():
        Image.fromarray((plane * 65535).round().astype(np.uint16)).save(tmp_path / f"{name}.png")
    for name in ("a.npy", "old.mat", "new.mat", "a_amplitude.png", "b-Real.png"):
        np.testing.assert_allclose(read_hologram(tmp_path / name), FIELD[None], atol=1e-4)


def test_colour_is_found_on_either_side(tmp_path):
    colour = np.stack([FIELD, 2 * FIELD, 3 * FIELD])
    np.save(tmp_path / "a.npy", colour)
    save_new_matlab(tmp_path / "a.mat", np.moveaxis(colour, 0, -1))
    for name in ("a.npy", "a.mat"):
        np.testing.assert_array_equal(read_hologram(tmp_path / name), colour)


def test_bad_files_are_named(tmp_path):
    np.save(tmp_path / "real.npy", FIELD.real)
    np.save(tmp_path / "nan.npy", FIELD * np.nan)
    np.save(tmp_path / "objects.npy", np.array([{}]))
    savemat(tmp_path / "two.mat", {"A": FIELD, "B": FIELD})
    for name in ("text.mat", "plain.png", "x_amp.png"):
        (tmp_path / name).write_text("hello")
    messages = {
        "real.npy": "needs complex",
        "nan.npy": "NaN",
        "objects.npy": "cannot be read",
        "two.mat": "one complex matrix, but has A, B",
        "text.mat": "cannot be read",
        "plain.png": "first of two pictures",
        "x_amp.png": "x_phase.png is missing",
    }
    for name, message in messages.items():
        with pytest.raises(InputError, match=f"{name}: .*{message}"):
            read_hologram(tmp_path / name)


def test_holograms_on_the_command_line(command, tmp_path):
    for folder, field in {"a": FIELD, "b": -FIELD}.items():
        (tmp_path / folder).mkdir()
        np.save(f"{folder}/h.npy", field)
    (tmp_path / "m.csv").write_text("reference,distorted\na/h.npy,b/h.npy\n")
    for paths in (["a/h.npy", "b/h.npy"], ["a", "b"], ["m.csv"]):
        table = command("score", *paths, "-m", "vsm,vsm5,nmse")
        assert table.iloc[0, 2:].tolist() == pytest.approx([-1, 0.5, 4])
    assert command("score", "m.csv", "-m", "vsm=4:median")["vsm"][0] == pytest.approx(1)
    assert "cannot be mixed" in command("score", "m.csv", "-m", "vsm,psnr")
