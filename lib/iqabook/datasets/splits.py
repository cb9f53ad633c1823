"""Splits by source picture, so that no content is shared between training and testing."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice

import pandas as pd

from iqabook.datasets.parameters import Protocol, Splits
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

# For each dataset, the test sources of each of its published splits.
Published = Mapping[str, Mapping[str, Sequence[str]]]


def split_sources(
    sources: Iterable[str],
    settings: Splits,
    seed: int,
    published: Published | None = None,
    placed: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """A row per split and source, whose `role` is train, validation or test.

    A published list of test sources is used if `settings` allow it and the data has every source
    that it names. Validation sources are always drawn from those that are left for training.
    Under `settings.folds`, the sources in `placed` are tested in the fold that it names.
    """
    names = sorted(set(sources))
    tests = _published_tests(names, published or {}) if settings.published else {}
    if tests and not settings.folds and len(tests) != settings.count:
        warnings.warn(
            f"splits.count is {settings.count}, but the {len(tests)} published splits of these "
            "pictures are used: set splits.published to false for random ones",
            stacklevel=2,
        )
    tests = _folds(names, settings.count, seed, placed or {}) if settings.folds else tests
    tests = tests or {
        f"random-{index}": _draw(names, settings.test * len(names), seed, "test", index)
        for index in range(settings.count)
    }
    return _roles(names, tests, settings.validation, seed)


def split_pairs(
    pairs: pd.DataFrame, protocol: Protocol, seed: int, published: Published | None = None
) -> pd.DataFrame:
    """`split_sources` for the `source` of some pairs, under any scheme."""
    names = list(dict.fromkeys(pairs["source"]))
    if protocol.scheme == "all":
        return pd.DataFrame({"split": "all", "source": names, "role": "test"})
    if protocol.scheme == "listed":
        tests = _listed_folds(pairs, names)
    elif protocol.scheme == "halves":
        known = _published_tests(names, published or {}) if protocol.published else {}
        orders = (
            generator_for(seed, "halves", n).permutation(names) for n in range(protocol.count)
        )
        drawn = (order[: len(names) // 2].tolist() for order in orders)
        halves = islice(chain([names[::2], names[1::2]], known.values(), drawn), protocol.count)
        tests = {f"half-{number}": half for number, half in enumerate(halves)}
    else:
        return split_sources(names, protocol.as_splits(), seed, published)
    return _roles(sorted(names), tests, protocol.validation, seed)


def _listed_folds(pairs: pd.DataFrame, names: list[str]) -> dict[str, list[str]]:
    """By the column `fold`; without one, the first and the second half of the scenes."""
    folds = pairs.get("fold", pairs["source"].isin(names[len(names) // 2 :]))
    if folds.nunique() < 2 or folds.groupby(pairs["source"]).nunique().max() > 1:
        raise InputError("the column fold must name at least two folds, with each scene in one")
    scenes = pairs["source"].groupby(folds, sort=False).unique()
    return {f"fold-{number}": [*own] for number, own in enumerate(scenes)}


def _roles(
    names: Sequence[str], tests: Mapping[str, Sequence[str]], share: float, seed: int
) -> pd.DataFrame:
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


def _folds(
    names: Sequence[str], count: int, seed: int, placed: Mapping[str, str]
) -> dict[str, list[str]]:
    if len(names) < count:
        raise InputError(f"{len(names)} source pictures cannot fill {count} folds")
    folds: dict[str, list[str]] = {f"fold-{index}": [] for index in range(count)}
    for name in sorted(_draw(names, len(names), seed, "folds"), key=lambda n: n not in placed):
        folds[placed.get(name) or min(folds, key=lambda fold: len(folds[fold]))].append(name)
    return folds


def _draw(names: Sequence[str], size: float, *key: int | str) -> list[str]:
    drawn = max(1, round(size)) if size else 0
    return [names[index] for index in generator_for(*key).permutation(len(names))[:drawn]]


def _published_tests(names: Sequence[str], published: Published) -> dict[str, list[str]]:
    spelt = {name.lower(): name for name in names}
    for dataset, splits in published.items():
        if all(name in spelt for test in splits.values() for name in test):
            return {f"{dataset}-{key}": [spelt[n] for n in test] for key, test in splits.items()}
    return {}
