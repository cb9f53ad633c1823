"""Work that is interrupted, or that is larger than memory."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import torch

import iqabook
from iqabook.evaluation import roc
from iqabook.metrics.pixel import MAE
from iqabook.ratings.votes import Votes


@pytest.fixture
def calls(monkeypatch):
    """Counts the pairs that `mae` scores, and raises what `faults` has for that count."""
    plain, seen = MAE.local, type("Calls", (), {"count": 0, "faults": {}})()

    def counted(self, x, y):
        seen.count += 1
        if fault := seen.faults.get(seen.count):
            raise fault
        return plain(self, x, y)

    monkeypatch.setattr(MAE, "local", counted)
    return seen


def test_an_interrupted_run_carries_on_but_for_what_has_changed(said, manifest, calls, monkeypatch):
    monkeypatch.chdir(manifest.parent)
    line, partial = (
        "score manifest.csv -m mae,ssim --workers 1",
        manifest.with_name("o.csv.partial"),
    )
    expected, calls.count, calls.faults = said(line)[1], 0, {11: KeyboardInterrupt()}
    status, _, message = said(f"{line} -o o.csv")
    assert (status, "10 rows wait in o.csv.partial" in message) == (130, True)
    kept = partial.read_bytes()

    def scored(options=""):
        calls.count, calls.faults = 0, {}
        assert said(f"{line} -o o.csv {options}")[0] == 0
        assert not partial.exists()
        partial.write_bytes(kept[:-5])  # as if killed in the middle of a line
        return calls.count

    assert (scored(), scored()) == (14, 15)
    pd.testing.assert_frame_equal(pd.read_csv("o.csv"), expected, check_exact=True)
    manifest.with_name("dist").joinpath("astronaut1.png").touch()
    assert (scored(), scored("--crop-border 1")) == (16, 24)


def test_a_pair_that_is_too_large_leaves_one_empty_cell(said, manifest, calls):
    with pytest.raises(RuntimeError) as refusal:
        torch.empty(1 << 60, dtype=torch.uint8)
    calls.faults = {2: refusal.value}
    status, table, message = said(f"score {manifest} -m psnr,mae --keep-going --workers 1")
    assert (status, table.isna().sum(axis=None)) == (3, 1)
    assert "astronaut2.png" in message
    assert "mae needs more memory" in message


def test_a_crowds_ratings_are_never_a_table_of_gaps(monkeypatch):
    random = np.random.default_rng(0)
    raw = pd.DataFrame({"stimulus": np.arange(6000) // 6, "rater": random.integers(500, size=6000)})
    raw = raw.drop_duplicates().assign(rating=lambda own: random.integers(1, 6, len(own)))
    bias = (raw["rating"] - raw.groupby("stimulus")["rating"].transform("mean")).groupby(
        raw["rater"]
    )
    expected = (raw["rating"] - bias.transform("mean")).groupby(raw["stimulus"]).mean()
    monkeypatch.setattr(Votes, "of", lambda own: own if isinstance(own, Votes) else None)
    assert iqabook.mos(raw, remove_bias=True)["mos"].tolist() == pytest.approx(expected.tolist())
    assert len(iqabook.mos([raw, raw[:0:-1]], screen=True, drop_outliers=True, pool=True)) == 1000


def test_roc_analysis_of_many_pairs_is_exact_enough_in_little_memory(monkeypatch):
    random = np.random.default_rng(0)
    mos, errors = random.uniform(1, 5, 900), random.uniform(0.1, 0.2, 900)
    scores = pd.DataFrame({"smooth": mos + random.normal(size=900)}).eval("grades = smooth // 1")
    exact = roc.roc_analysis(mos, errors, scores).table
    monkeypatch.setattr(roc, "SAMPLED_PAIRS", 5000)
    monkeypatch.setattr(roc, "CHUNK", 10_000)
    tracemalloc.start()
    found = roc.roc_analysis(mos, errors, scores).table
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 900**2 / 2
    pd.testing.assert_frame_equal(
        found.drop(columns="threshold"), exact.drop(columns="threshold"), atol=2e-5
    )
    assert found["threshold"].tolist() == pytest.approx(exact["threshold"].tolist(), rel=0.01)
