"""The paper's tables: fusing scores by regression (Type III, Eq. 11), and the printed figures."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.evaluation.benchmark import figures
from iqabook.evaluation.roc import RocAnalysis, roc_analysis
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.ratings.opinion import standard_errors
from iqabook.runtime.parameters import Compute
from iqabook.runtime.seeds import generator_for
from iqabook.runtime.workers import parallel_map

TEST_SHARE = 0.2
FIGURES = ("srcc", "krcc", "plcc", "rmse")
KEYS = ["table", "setting", "metric"]
# The rows of Table II.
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
    return table[
        [*columns[:2], "srcc_low", "srcc_high", *columns[2:], *table.filter(like="_seed_")]
    ]


def paper_names(scored: ScoredSet, columns: Iterable[str]) -> dict[str, str]:
    """As Table I names its rows: a family, and then its backbone."""
    families = ("cfiqa", "cfiqa_plus", "baseline", "baseline_plus", "lpips_retrained")
    return {
        name: f"{name}_{scored.columns[name]['architecture']['backbone']}"
        if name in families
        else name
        for name in columns
    }


def roc_of(scored: ScoredSet) -> RocAnalysis | None:
    """Krasula's analyses of each method but the ablations; None if the raters' noise is unknown.

    Every stimulus enters with the first score of a model that did not train on it.
    """
    rows = scored.rows
    if "raw_mos" in rows and "raw_std" in rows:
        rows = rows.assign(mos=rows["raw_mos"], std=rows["raw_std"])
    if (errors := standard_errors(rows)) is None:
        return None
    models = scored.experiments("cfiqa", "ariqa", "feature_distance")
    names = scored.comparable(n for n in [*models, *scored.baselines] if n not in ABLATIONS)
    scores = scored.tested(names)[names].groupby("pair").first()
    scores = scores.rename(columns=paper_names(scored, names))
    if not any(name.endswith(".background") for name in rows.columns):
        scores["weight"] = rows["weight"]
    rows = rows.loc[scores.index]
    return roc_analysis(rows["mos"], errors[scores.index], scores, sources=rows["scene"])
