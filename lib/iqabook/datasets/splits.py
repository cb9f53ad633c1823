"""Splits by source picture, so that no content is shared between training and testing."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import chain, islice

import pandas as pd

from iqabook.datasets.parameters import Protocol
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

# The test sources of each split, and those that are published for each dataset.
Tests = Mapping[str, Sequence[str]]
Published = Mapping[str, Tests]


def split_pairs(
    pairs: pd.DataFrame, protocol: Protocol, seed: int, published: Published | None = None
) -> pd.DataFrame:
    """A row per split and `source` of some pairs, whose `role` is train, validation or test.

    A published list of test sources is used if the protocol allows it and the data has every source
    that it names. Validation sources are always drawn from those that are left for training.
    """
    names = list(dict.fromkeys(pairs["source"]))
    known = _published_tests(names, published or {}) if protocol.published else {}
    match protocol.scheme:
        case "all":
            return pd.DataFrame({"split": "all", "source": names, "role": "test"})
        case "listed":
            tests = _listed_folds(pairs, names)
        case "halves":
            tests = _halves(names, known, protocol.count, seed)
        case "folds":
            tests = _folds(sorted(names), protocol.count, seed)
        case "random":
            tests = _random_tests(sorted(names), known, protocol, seed)
    return _roles(sorted(names), tests, protocol.validation, seed)


def _random_tests(names: list[str], known: Tests, protocol: Protocol, seed: int) -> Tests:
    if known and len(known) != protocol.count:
        warnings.warn(
            f"the protocol's count is {protocol.count}, but the {len(known)} published splits of "
            "these pictures are used: set its published to false for random ones",
            stacklevel=3,
        )
    return known or {
        f"random-{number}": _draw(names, protocol.test * len(names), seed, "test", number)
        for number in range(protocol.count)
    }


def _halves(names: list[str], known: Tests, count: int, seed: int) -> Tests:
    orders = (generator_for(seed, "halves", number).permutation(names) for number in range(count))
    drawn = (order[: len(names) // 2].tolist() for order in orders)
    halves = islice(chain([names[::2], names[1::2]], known.values(), drawn), count)
    return {f"half-{number}": half for number, half in enumerate(halves)}


def _folds(names: list[str], count: int, seed: int) -> Tests:
    if len(names) < count:
        raise InputError(f"{len(names)} source pictures cannot fill {count} folds")
    shuffled = _draw(names, len(names), seed, "folds")
    return {f"fold-{number}": shuffled[number::count] for number in range(count)}


def _listed_folds(pairs: pd.DataFrame, names: list[str]) -> Tests:
    """By the column `fold`; without one, the first and the second half of the scenes."""
    folds = pairs.get("fold", pairs["source"].isin(names[len(names) // 2 :]))
    if folds.nunique() < 2 or folds.groupby(pairs["source"]).nunique().max() > 1:
        raise InputError("the column fold must name at least two folds, with each scene in one")
    scenes = pairs["source"].groupby(folds, sort=False).unique()
    return {f"fold-{number}": [*own] for number, own in enumerate(scenes)}


def _roles(names: Sequence[str], tests: Tests, share: float, seed: int) -> pd.DataFrame:
    rows = []
    for split, test in tests.items():
        rest = [name for name in names if name not in test]
        validation = _draw(rest, share * len(names), seed, "validation", split)
        if len(validation) == len(rest):
            raise InputError(
                f"{len(names)} source pictures leave none to train on after {len(test)} for "
                f"testing and {len(validation)} for validation"
            )
        roles = dict.fromkeys(test, "test") | dict.fromkeys(validation, "validation")
        rows += [(split, name, roles.get(name, "train")) for name in names]
    return pd.DataFrame(rows, columns=["split", "source", "role"])


def merge_copied_sources(sources: "pd.Series[str]", digests: "pd.Series[str]") -> "pd.Series[str]":
    """One name for sources that share a reference file's content, directly or through others."""
    while True:
        merged = sources.groupby(digests).transform("min").groupby(sources).transform("min")
        if merged.equals(sources):
            return merged
        sources = merged


def _draw(names: Sequence[str], size: float, *key: int | str) -> list[str]:
    drawn = max(1, round(size)) if size else 0
    return [names[index] for index in generator_for(*key).permutation(len(names))[:drawn]]


def _published_tests(names: Sequence[str], published: Published) -> Tests:
    spelt = {name.lower(): name for name in names}
    for dataset, splits in published.items():
        if all(name in spelt for test in splits.values() for name in test):
            return {f"{dataset}-{key}": [spelt[n] for n in test] for key, test in splits.items()}
    return {}
