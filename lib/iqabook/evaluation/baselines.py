"""Scoring many pairs with named baselines, on all cores of a CPU, on one GPU or on a cluster."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from iqabook.evaluation.scoring import score_pairs
from iqabook.metrics.catalogue import baseline
from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import parallel_map, table_jobs


def baseline_scores(
    pairs: pd.DataFrame, names: Sequence[str], weights: Path, compute: Compute, label: str
) -> pd.DataFrame:
    """`score_pairs`, in pieces that keep a reference with its distortions.

    A column `mixing` dims the distorted pictures.
    """
    jobs = table_jobs(pairs, pairs.get("reference", pairs["distorted"]))
    score = partial(_score, names=names, weights=weights, device=compute.device)
    return pd.concat(parallel_map(score, jobs, label, compute, "device")).loc[pairs.index]


def rising_scores(
    pairs: pd.DataFrame, names: Sequence[str], weights: Path, compute: Compute, label: str
) -> pd.DataFrame:
    """`baseline_scores`, each turned by its declared direction so that higher is better."""
    signs = [1 if baseline(name, weights).higher_is_better else -1 for name in names]
    return baseline_scores(pairs, names, weights, compute, label) * signs


def _score(pairs: pd.DataFrame, names: Sequence[str], weights: Path, device: str) -> pd.DataFrame:
    metrics = {name: baseline(name, weights) for name in names}
    return score_pairs(pairs, metrics, pick_device(device), None, pairs.get("mixing"))
