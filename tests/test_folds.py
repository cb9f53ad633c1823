"""Folds test every scene once, in all the datasets that show it."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqabook.datasets.collection import rated_set
from iqabook.datasets.parameters import Splits
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.splits import split_sources
from iqabook.runtime.errors import InputError

FOLDS = Splits(count=4, test=0.2, validation=0.1, published=True, folds=True)


@given(st.integers(8, 40), st.integers(0, 99))
def test_every_source_is_tested_once_in_folds_of_even_size(count, seed):
    names = [f"s{number}" for number in range(count)]
    roles = split_sources(names, FOLDS, seed, {"paper": {"1": ["s0"]}}, {"s3": "fold-2"})
    tested = roles.query("role == 'test'").set_index("source")["split"]
    assert sorted(tested.index) == sorted(names)
    assert tested["s3"] == "fold-2"
    assert tested.value_counts().max() - tested.value_counts().min() <= 1
    assert RatedSet(pd.DataFrame(), roles, {}).in_folds
    drawn = split_sources(names, FOLDS.replace(folds=False, count=2), seed)
    assert not RatedSet(pd.DataFrame(), drawn, {}).in_folds


def test_too_few_sources_are_refused():
    with pytest.raises(InputError, match="3 source pictures cannot fill 4 folds"):
        split_sources("abc", FOLDS, 0)


def test_a_second_dataset_follows_the_first_by_content_whatever_its_seed(manifest):
    protocol = FOLDS.replace(count=3)
    first = rated_set(manifest, None, protocol, 0)
    table = pd.read_csv(manifest)
    table.assign(source="copy of " + table["reference"]).to_csv(manifest, index=False)

    def tested(rated):
        return [sorted(rated.part(fold, "test").index) for fold in rated.splits]

    assert tested(rated_set(manifest, None, protocol, 1)) != tested(first)
    assert tested(rated_set(manifest, None, protocol, 1, earlier=[first])) == tested(first)
