"""The versatile similarity measure: against its formulas, and its stated properties."""

import cmath

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from skimage.metrics import structural_similarity

import iqabook
from iqabook.holography import Construction, vsm, vsm_all, vsm_map
from iqabook.papers.vsm import factors, similarity
from iqabook.papers.vsm.constructions import CONSTRUCTIONS
from iqabook.runtime.errors import InputError
from plain_vsm import plain_map

OPPOSITES = torch.tensor([parts.opposite for parts in CONSTRUCTIONS.values()])
samples = st.builds(cmath.rect, st.floats(1e-2, 1e6), st.floats(-4, 4))
anything = st.complex_numbers(max_magnitude=1e30, allow_nan=False, width=128)


def fields(dtype=torch.complex64):
    """Noise, with rows of zeros, of equal and opposite samples, and inside the cone."""
    z, noise = torch.randn(2, 12, 14, dtype=dtype, generator=torch.Generator().manual_seed(0))
    w = z + noise * torch.linspace(0, 2, 14)
    z[0], w[0, :7], w[1], w[2], w[3] = 0, 0, z[1], -z[2], 1j * z[3]
    z[4:6], w[4:6], w[5, :7] = 4e-5 * z[4:6], 4e-5 * w[4:6], 0
    return z, w


def of(z, w):
    """All 220 values for two samples."""
    return vsm_all(*(torch.tensor([[value]], dtype=torch.complex64) for value in (z, w)))


@pytest.mark.parametrize("dtype", [torch.complex64, torch.complex128])
def test_every_construction_follows_the_formulas(dtype, monkeypatch):
    monkeypatch.setattr(similarity, "CPU_STRIP", 70)
    z, w = fields(dtype)
    z, w = (both := torch.stack([z, w])) / both.abs().square().mean().sqrt()
    together = {np.mean: vsm_all(z, w), np.median: vsm_all(z, w, "median")}
    for index in CONSTRUCTIONS:
        expected = plain_map(z, w, index)
        np.testing.assert_allclose(vsm_map(z, w, index), expected, atol=1e-5, rtol=0)
        for pool, scores in together.items():
            found = [vsm(z, w, index, pool.__name__).item(), scores[index - 1].item()]
            assert found == pytest.approx([pool(expected)] * 2, abs=1e-5)


def test_table_2_by_index_by_name_and_by_parts():
    steep = factors.GausM(1e-4)
    table = [
        (29, factors.Abs(2), steep, -1, "median"),
        (89, factors.Gaus(2, 1), steep, -1, "mean"),
        (89, factors.Gaus(2, 1), steep, -1, "median"),
        (85, factors.Gaus(2, 1), factors.AbsCos(), -1, "mean"),
        (67, factors.Gaus(1, 2), factors.AbsCos(), 0.5, "median"),
        (161, factors.Bump(3), factors.Cos(), -1, "mean"),
        (9, factors.Abs(1), steep, -1, "median"),
        (161, factors.Bump(3), factors.Cos(), -1, "mean"),
    ]
    pair = fields()
    for number, (index, *parts, pooling) in enumerate(table, 1):
        assert CONSTRUCTIONS[index] == Construction(*parts)
        assert vsm(*pair, f"VSM{number}") == vsm(*pair, Construction(*parts), pooling)
        assert iqabook.metric(f"vsm{number}")(*pair) == vsm(*pair, index, pooling)


@given(anything, anything)
def test_bounds_and_symmetry(z, w):
    values = of(z, w)
    assert ((values >= OPPOSITES.clamp_max(0) - 1e-6) & (values <= 1 + 1e-6)).all()
    torch.testing.assert_close(values, of(w, z))


@given(samples, samples, samples)
def test_a_common_scale_and_phase_change_nothing(z, w, factor):
    factor *= 100  # which keeps clear of the cone
    torch.testing.assert_close(of(factor * z, factor * w), of(z, w), atol=1e-5, rtol=0)


@given(samples)
def test_itself_its_opposite_and_zero(z):
    torch.testing.assert_close(of(z, z), torch.ones(220))
    torch.testing.assert_close(of(z, -z), OPPOSITES)
    torch.testing.assert_close(of(z, 0), torch.zeros(220))
    torch.testing.assert_close(of(0, 0), torch.ones(220))


@given(anything, st.sampled_from([0, 1, -1, 1j]) | samples, st.sampled_from(["mean", "median"]))
def test_gradients_are_finite(z, factor, pooling):
    values = ([[z, z, 0]], [[z * factor, 0, 0]])
    pair = [torch.tensor(v, dtype=torch.complex64, requires_grad=True) for v in values]
    gradients = torch.autograd.grad(vsm_all(*pair, pooling).sum(), pair)
    assert all(gradient.isfinite().all() for gradient in gradients)


def test_gradients_are_right():
    pair = [field[6:8, 4:].clone().requires_grad_() for field in fields(torch.complex128)]
    assert torch.autograd.gradcheck(vsm_all, pair, fast_mode=True)


def test_batches_autocast_and_devices():
    z, w = fields()
    with torch.autocast("cpu", torch.bfloat16):
        scores = vsm_all(torch.stack([z, z]), torch.stack([w, z]))
    torch.testing.assert_close(scores, torch.stack([vsm_all(z, w), torch.ones(220)]))
    assert vsm_all(z.to("meta"), w.to("meta")).shape == (220,)
    assert vsm(z.conj().T, w.conj().T).item() == pytest.approx(vsm(z, w).item())


def test_the_baselines():
    z, w = fields()
    assert iqabook.metric("nmse")(1e-30 * z, 3e-30 * z).item() == pytest.approx(4)
    low, high = torch.view_as_real(z).aminmax()
    options = {
        "gaussian_weights": True,
        "use_sample_covariance": False,
        "data_range": float(high - low),
    }
    parts = [
        structural_similarity(*((part(f) - low).numpy() for f in (z, w)), **options)
        for part in (torch.real, torch.imag)
    ]
    assert iqabook.metric("ssim_complex")(z, w).item() == pytest.approx(np.mean(parts), abs=1e-5)


def test_bad_input_is_named():
    z, w = fields()
    cases = {
        "equal sizes": lambda: vsm(z, w[1:]),
        "NaN or infinite": lambda: vsm(z, w / 0),
        "complex tensor, not ndarray": lambda: vsm(z.numpy(), w),
        "from 1 to 220": lambda: vsm(z, w, 0),
        "mean or median": lambda: vsm(z, w, 1, "max"),
        "λ from −1 to 1": lambda: Construction(factors.Abs(1), factors.Cos(), 2),
        "above 0": lambda: factors.Gaus(1, 0),
        "all 0": lambda: iqabook.metric("nmse")(0 * z, w),
    }
    for message, call in cases.items():
        with pytest.raises(InputError, match=message):
            call()
