"""Splits by source picture."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.scenes import without_scenes
from iqabook.datasets.splits import merge_copied_sources, split_pairs
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.errors import InputError
from support import ROOT, SHARED, needs_shared

SPLITS = Protocol(count=2, test=0.2, validation=0.1, published=True)
PUBLISHED = read_yaml(ROOT / "data/published/splits.yaml")


def split_sources(sources, *arguments):
    return split_pairs(pd.DataFrame({"source": [*sources]}), *arguments)


@given(st.integers(5, 60), st.integers(2, 5))
def test_folds_of_even_size_test_each_source_once(sources, count):
    roles = split_sources(map(str, range(sources)), Protocol(scheme="folds", count=count), 0)
    tested = roles.query("role == 'test'")
    assert len(tested) == tested["source"].nunique() == sources
    assert {*tested["split"].value_counts()} <= {sources // count, sources // count + 1}


@given(st.integers(3, 60), st.integers(0, 99))
def test_each_source_has_one_role_per_split(count, seed):
    roles = split_sources([str(n) for n in range(count)] * 2, SPLITS, seed)
    assert len(roles) == len(roles.drop_duplicates(["split", "source"])) == 2 * count
    assert roles.groupby("split")["role"].nunique().eq(3).all()


def test_too_few_sources_are_refused():
    with pytest.raises(InputError, match="leave none to train on"):
        split_sources("ab", SPLITS, 0)


def test_a_count_that_published_splits_overrule_is_named():
    with pytest.warns(UserWarning, match="count is 2, but the 1 published"):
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


def test_held_out_pictures_reach_neither_training_nor_the_scale(manifest):
    pairs = read_manifest(manifest).pairs
    roles = split_sources(pairs["source"], SPLITS, 0)
    test = set(roles.query("split == 'random-0' and role == 'test'")["source"])
    pairs.loc[pairs["source"].isin(test), "mos"] = 1000
    description = {"name": "noise", "labels": "model", "score_column": "mos"}
    rated = RatedSet(pairs, roles, description)
    training = rated.part("random-0", "train")
    assert training["mos"].max() == 4.5
    held_out = pd.concat([rated.part("random-0", role) for role in ("validation", "test")])
    assert without_scenes(held_out, pairs).index.equals(training.index)
    assert rated.caption == "noise, 24 pairs, model-labelled"
