"""Scoring many pairs with named baselines, on all cores of a CPU or on one GPU."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd
import torch

from iqabook.devices import pick_device
from iqabook.evaluation.scoring import score_pairs
from iqabook.metrics.catalogue import baseline
from iqabook.parameters.compute import Compute
from iqabook.workers import parallel_map

JOBS = 10


def rising_scores(
    pairs: pd.DataFrame, names: Sequence[str], weights: Path, compute: Compute, label: str
) -> pd.DataFrame:
    """`score_pairs` with each metric turned, by its declared direction, so that higher is better.

    A column `mixing` dims the distorted pictures.
    """
    device = pick_device(compute.device)
    groups = pd.factorize(pairs.get("reference", pairs["distorted"]))[0] % JOBS
    jobs = [part for _, part in pairs.groupby(groups)]
    score = partial(_score, names=names, weights=weights, device=device)
    workers = compute.workers if device.type == "cpu" else 1
    return pd.concat(parallel_map(score, jobs, label, workers)).loc[pairs.index]


def _score(
    pairs: pd.DataFrame, names: Sequence[str], weights: Path, device: torch.device
) -> pd.DataFrame:
    metrics = {name: baseline(name, weights) for name in names}
    scores = score_pairs(pairs, metrics, device, label=None, mixing=pairs.get("mixing"))
    return scores * [1 if metric.higher_is_better else -1 for metric in metrics.values()]
