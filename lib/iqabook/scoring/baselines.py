"""Scoring many pairs with some metrics, on all cores, a GPU or a cluster; and timing them."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from timeit import timeit
from typing import Any

import pandas as pd
import torch

from iqabook.io.images import read_image
from iqabook.metrics.base import Metric
from iqabook.metrics.catalogue import baseline
from iqabook.runtime.parameters import Compute
from iqabook.scoring.loader import Features, in_jobs
from iqabook.scoring.pairs import score_pairs


def metric_scores(
    build: Callable[[], Mapping[str, Metric]], pairs: pd.DataFrame, compute: Compute, label: str
) -> pd.DataFrame:
    """`score_pairs` of the metrics that `build` makes, `in_jobs`. A column `mixing` is applied."""
    return pd.DataFrame(in_jobs(build, _score, pairs, label, compute), pairs.index)


def baseline_scores(
    pairs: pd.DataFrame, names: Sequence[str], compute: Compute, label: str
) -> pd.DataFrame:
    """`metric_scores` of the named baselines."""
    return metric_scores(lambda: {name: baseline(name) for name in names}, pairs, compute, label)


def rising_scores(
    pairs: pd.DataFrame, names: Sequence[str], compute: Compute, label: str
) -> pd.DataFrame:
    """`baseline_scores`, each turned by its declared direction so that higher is better."""
    signs = [1 if baseline(name).higher_is_better else -1 for name in names]
    return baseline_scores(pairs, names, compute, label) * signs


def _score(metrics: Mapping[str, Metric], pairs: pd.DataFrame, device: torch.device) -> Features:
    scores = score_pairs(pairs, metrics, device, None, pairs.get("mixing"))
    return {name: scores[name].to_numpy() for name in metrics}


def milliseconds(metric: Metric, pairs: pd.DataFrame, device: torch.device) -> float:
    """The median time for one decoded pair of the commonest size, with no work shared."""
    sizes = pairs["height"].astype(str) + "×" + pairs["width"].astype(str)
    sample = pairs[sizes == sizes.mode()[0]].iloc[0]
    roles = {"reference", "background"} & {*sample.index} & {"reference", *metric.extras}
    given: dict[str, Any] = {
        role: read_image(sample[role]).to(device) for role in roles if metric.needs_reference
    }
    images = [*filter(torch.is_tensor, [given.pop("reference", None)])]
    images.append(read_image(sample["distorted"]).to(device))
    metric.to(device)
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 1:
        with torch.no_grad():
            seconds.append(timeit(lambda: metric(*images, **given).item(), number=1))
    return round(1000 * statistics.median(seconds), 2)
