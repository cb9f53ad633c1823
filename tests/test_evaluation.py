import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Splits
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.splits import merge_copied_sources, split_sources
from iqabook.evaluation.agreement import correlations, mean_interval, trend
from iqabook.io.yaml_files import read_yaml
from iqabook.ratings.opinion import FivePointScale
from iqabook.runtime.errors import InputError
from support import ROOT, SHARED, needs_shared

SPLITS = Splits(count=2, test=0.2, validation=0.1, published=True)
PUBLISHED = read_yaml(ROOT / "data/published/splits.yaml")


def test_correlations_keep_their_sign():
    found = correlations([1, 2, 3, 4], [4, 2, 3, 1])
    assert found == pytest.approx({"srcc": -0.8, "krcc": -2 / 3, "plcc": -0.8})


def test_kendall_is_tau_b():
    assert correlations([1, 2, 3], [1, 1, 2])["krcc"] == pytest.approx(2 / math.sqrt(6))


def test_undefined_correlations_are_not_numbers():
    assert all(map(math.isnan, correlations([1, 2, 3], [7, 7, 7]).values()))
    infinite = correlations([1, 2, 3], [20, 30, math.inf])
    assert infinite["srcc"] == pytest.approx(1)
    assert math.isnan(infinite["plcc"])
    with pytest.raises(InputError, match="NaN"):
        correlations([1, 2, 3], [1, math.nan, 3])


def test_trend_regresses_scores_on_opinion():
    assert trend([1, 2, 3], [3, 5, 7]) == pytest.approx({"slope": 2, "intercept": 1})


def test_interval_is_students():
    half = 4.302653 / math.sqrt(3)
    assert mean_interval([1, 2, 3]) == pytest.approx({"mean": 2, "low": 2 - half, "high": 2 + half})


@pytest.mark.parametrize(
    ("column", "scores", "expected"),
    [
        ("mos", [1.5, 4.5], [1.5, 4.5]),
        ("mos", [10, 30, 90], [1, 2, 5]),
        ("dmos", [20, 80], [4, 1]),
        ("dmos", [-2, 78], [5, 1]),
    ],
)
def test_five_point_scale(column, scores, expected):
    scores = pd.Series(scores)
    assert FivePointScale.fitted(scores, column)(scores).tolist() == pytest.approx(expected)


@given(st.integers(3, 60), st.integers(0, 99))
def test_each_source_has_one_role_per_split(count, seed):
    roles = split_sources([str(n) for n in range(count)] * 2, SPLITS, seed)
    assert len(roles) == len(roles.drop_duplicates(["split", "source"])) == 2 * count
    assert roles.groupby("split")["role"].nunique().eq(3).all()


def test_too_few_sources_are_refused():
    with pytest.raises(InputError, match="leave none to train on"):
        split_sources("ab", SPLITS, 0)


def test_a_count_that_published_splits_overrule_is_named():
    with pytest.warns(UserWarning, match="splits.count is 2, but the 1 published"):
        split_sources("abcdef", SPLITS, 0, {"demo": {"0": ["a"]}})


def test_published_splits_need_all_their_sources():
    published = {"set": {"1": ["a", "b"], "2": ["c"]}}
    roles = split_sources("ABCDEF", SPLITS, 0, published).query("role == 'test'")
    assert roles.groupby("split")["source"].sum().to_dict() == {"set-1": "AB", "set-2": "C"}
    assert set(split_sources("abdef", SPLITS, 0, published)["split"]) == {"random-0", "random-1"}


@needs_shared
def test_live_splits_are_the_published_ones():
    sources = read_manifest(SHARED / "data/live/manifest.csv").pairs["source"]
    tests = split_sources(sources, SPLITS, 0, PUBLISHED).query("role == 'test'")
    for seed in (42, 84, 126):
        listed = SHARED / f"data/labels/vaeqa_splits/LIVE/seed_{seed}/test_split.txt"
        names = pd.read_csv(listed, sep="\t", header=None)[1].str.extract(r"(\w+)\.bmp")[0]
        assert set(tests["source"][tests["split"] == f"live-{seed}"]) == set(names)


def test_copies_of_a_reference_are_one_source():
    merged = merge_copied_sources(pd.Series([*"abbcd"]), pd.Series([*"11223"]))
    assert merged.tolist() == [*"aaaad"]


def test_held_out_pictures_reach_neither_training_nor_the_scale(manifest, tmp_path):
    pairs = read_manifest(manifest).pairs
    roles = split_sources(pairs["source"], SPLITS, 0)
    test = set(roles.query("split == 'random-0' and role == 'test'")["source"])
    pairs.loc[pairs["source"].isin(test), "mos"] = 1000
    description = {"name": "noise", "labels": "model", "score_column": "mos"}
    RatedSet(pairs, roles, description).write(tmp_path / "set", within=tmp_path)

    rated = RatedSet.read(tmp_path / "set")
    training = rated.part("random-0", "train")
    assert training["mos"].max() == 4.5
    assert rated.without_held_out("random-0", pairs).index.equals(training.index)
    assert rated.caption == "noise, 24 pairs, model-labelled"
