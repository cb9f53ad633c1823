"""Compiled metrics, which share their definitions with the plain ones."""

import pickle
import shutil

import pytest
import torch

import iqabook
from iqabook.commands import unfinished
from iqabook.metrics import compiling
from support import noisy, photo


@pytest.mark.skipif(not shutil.which("g++"), reason="needs a C++ compiler")
def test_compiled_scores_and_gradients_are_the_plain_ones(recwarn):
    x = photo("coffee", 48, 56)
    found = []
    for metric in (iqabook.metric("gmsd"), iqabook.metric("gmsd", compile=True)):
        score = metric(x, y := noisy(x).requires_grad_())
        found.append((score.detach(), *torch.autograd.grad(score.sum(), y)))
    torch.testing.assert_close(*found, rtol=1e-4, atol=1e-8)
    assert metric.compiler.working, [str(own.message) for own in recwarn]
    with pytest.raises(iqabook.InputError, match="out of range"):
        metric(x, x + 1)
    assert pickle.loads(pickle.dumps(metric)).compiler.name == "gmsd"


@pytest.mark.parametrize("name", ["ssim_fullres", "vifp", "fsim", "vsi", "dss", "mdsi"])
def test_a_metric_is_traced_as_one_graph(name):
    metric, x = iqabook.metric(name), photo("coffee", 48, 56)
    traced = torch.compile(
        lambda a, b: metric.compare(metric.prepare(a), b), fullgraph=True, backend="eager"
    )
    x, y = ((own * 255).round() / 255 for own in (x, noisy(x)))
    torch.testing.assert_close(traced(x, y), metric(x, y), check_dtype=False)


def test_without_a_compiler_there_is_a_notice_and_the_plain_score(said, manifest, monkeypatch):
    monkeypatch.setenv("TORCHINDUCTOR_CACHE_DIR", str(manifest.parent / "code"))
    expected = said(f"score '{manifest}' -m mae")[1]

    def refuse(*_):
        raise RuntimeError("InvalidCxxCompiler: No working C++ compiler found")

    monkeypatch.setattr(torch, "compile", lambda *_, **__: refuse)
    assert "mae ran plainly" in said(f"score '{manifest}' -m mae --compile")[2]
    monkeypatch.setattr(unfinished, "COMPILING_SECONDS", 1e-9)
    status, table, messages = said(f"score '{manifest}' -m mae --compile")
    assert (status, messages.count("mae could not be compiled")) == (0, 1)
    assert table["mae"].tolist() == pytest.approx(expected["mae"].tolist())


def test_ever_new_sizes_are_not_all_compiled(monkeypatch):
    sizes = []

    def counting(function, **_):
        return lambda x, *rest: sizes.append(x.shape) or function(x, *rest)

    monkeypatch.setattr(torch, "compile", counting)
    metric = iqabook.metric("mae", compile=True)
    pictures = [photo("coffee", 8, 8 + n) for n in range(12)]
    assert [metric(own, own).item() for own in 2 * pictures] == [0] * 24
    assert len({*sizes}) == 1
    with pytest.warns(UserWarning, match="runs plainly on any further"):
        assert [metric(own, own).item() for own in pictures] == [0] * 12
    assert len({*sizes}) == compiling.MOST_FORMS


@pytest.mark.parametrize("name", ["gmsd", "gmsm"])
def test_a_batch_that_is_checked_in_passing_is_still_checked(name, monkeypatch):
    monkeypatch.setattr(torch, "compile", lambda function, **_: function)
    plain, compiled = iqabook.metric(name), iqabook.metric(name, compile=True)
    x = photo("coffee", 47, 57).repeat(2, 1, 1, 1)
    for y in (x.flip(-1), noisy(x)):
        torch.testing.assert_close(compiled(x, y), plain(x, y))
    for value, message in ((256 / 255, "out of range"), (-1 / 255, "range"), (torch.nan, "NaN")):
        (y := x.clone())[1, 2, -1, -1] = value
        with pytest.raises(iqabook.InputError, match=message):
            compiled(x, y)
