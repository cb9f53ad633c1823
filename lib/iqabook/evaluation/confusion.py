"""CFIQA's tables: fusing scores by regression (Type III, Eq. 11), and the printed figures."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.evaluation.benchmark import figures
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.seeds import generator_for
from iqabook.runtime.workers import parallel_map

TEST_SHARE = 0.2
FIGURES = ("srcc", "krcc", "plcc", "rmse")
KEYS = ["table", "setting", "metric"]
# The arms that Table I has for each backbone, and those of Table II.
FAMILIES = ("cfiqa", "cfiqa_plus", "baseline", "baseline_plus", "lpips_retrained")
ABLATIONS = ("ranking_only", "no_attention", "no_spatial", "no_channel", "no_ranking", "no_scoring")
WEIGHT_RANGES = {"all": (-1.0, 2.0), "0.3-0.7": (0.3, 0.7), "0.4-0.6": (0.4, 0.6)}


def held_out_rows(units: ArrayLike, count: int, seed: int) -> Iterator[np.ndarray]:
    """`count` masks over the rows, each of a random fifth of the units: stimuli, or scenes."""
    names = np.unique(units)
    for index in range(count):
        drawn = generator_for(seed, "fusion", index).permutation(names)
        yield np.isin(units, drawn[: max(1, round(TEST_SHARE * len(names)))])


def fused(features: np.ndarray, opinion: np.ndarray, test: np.ndarray) -> np.ndarray:
    """Predictions for the `test` rows of N×K features, by an ε-SVR trained on the other rows.

    The authors' settings: an RBF kernel with γ = 0.05, C = 1024, features scaled to [−1, 1].
    """
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import MinMaxScaler
    from sklearn.svm import SVR

    model = make_pipeline(MinMaxScaler((-1, 1)), SVR(gamma=0.05, C=1024))
    return np.asarray(model.fit(features[~test], opinion[~test]).predict(features[test]))


def fusion_table(
    features: Mapping[str, np.ndarray],
    opinion: ArrayLike,
    units: ArrayLike,
    splits: int,
    seed: int,
    compute: Compute,
) -> pd.DataFrame:
    """By metric, the mean figures of `fused` over random splits, with no logistic after it.

    `srcc_low` and `srcc_high` bound the middle 95% of the splits.
    """
    tests = list(held_out_rows(units, splits, seed))
    job = partial(_over_splits, opinion=np.asarray(opinion, dtype=float), tests=tests)
    rows = parallel_map(job, list(features.values()), "support vector regression", compute)
    return pd.DataFrame(list(rows), pd.Index(features, name="metric"))


def _over_splits(
    features: np.ndarray, opinion: np.ndarray, tests: list[np.ndarray]
) -> dict[str, float]:
    predictions = (fused(features, opinion, test) for test in tests)
    runs = pd.DataFrame(figures(opinion[t], p, p) for t, p in zip(tests, predictions, strict=True))
    low, high = runs["srcc"].quantile([0.025, 0.975])
    return {str(k): v for k, v in runs.mean().items()} | {"srcc_low": low, "srcc_high": high}


def beside_printed(
    found: Mapping[tuple[str, str], pd.DataFrame], printed: pd.DataFrame
) -> pd.DataFrame:
    """Tables by metric, keyed by table and setting, with `published_…` columns of their own."""
    table = pd.concat(found, names=KEYS).join(printed.set_index(KEYS).add_prefix("published_"))
    columns = [f"{prefix}{figure}" for figure in FIGURES for prefix in ("", "published_")]
    return table[[*columns[:2], "srcc_low", "srcc_high", *columns[2:]]]


def paper_names(scored: ScoredSet, columns: Iterable[str]) -> dict[str, str]:
    """As Table I names its rows: one of the `FAMILIES` with its backbone, or else by its arm."""
    names: dict[str, str] = {}
    for column in dict.fromkeys(columns):
        if (name := scored.table_name(column)) in FAMILIES:
            name += f"_{scored.columns[column]['architecture']['backbone']}"
        if name in names.values():
            raise InputError(f"{scored.name}: two rows would be {name}; give {column} another arm")
        names[column] = name
    return names


def rival_kinds(scored: ScoredSet, names: Mapping[str, str]) -> dict[str, str]:
    """What each of `paper_names` is, for the claims: established, untrained or trained."""
    kinds = dict.fromkeys(scored.baselines, "established")
    kinds |= dict.fromkeys(scored.experiments("feature_distance"), "untrained")
    return {name: kinds.get(column, "trained") for column, name in names.items()}
