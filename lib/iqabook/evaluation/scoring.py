"""Scoring pairs of files with several metrics."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import pandas as pd
import torch

from iqabook.errors import InputError
from iqabook.images import read_image
from iqabook.metrics.base import Metric
from iqabook.progress import progress


@torch.no_grad()
def score_pairs(
    pairs: pd.DataFrame,
    metrics: Mapping[str, Metric],
    device: torch.device,
    label: str | None = "scoring",
) -> pd.DataFrame:
    """A column per metric for the paths in `reference` and `distorted`, with the same index.

    A reference is decoded and prepared once for all its distortions, and one is held at a time.
    """
    for metric in metrics.values():
        metric.to(device)
    references, distorted = pairs["reference"].tolist(), pairs["distorted"].tolist()
    scores = np.empty((len(pairs), len(metrics)))
    current = None
    for row in progress(sorted(range(len(pairs)), key=references.__getitem__), label):
        if references[row] != current:
            current = references[row]
            reference = read_image(current).to(device)
            with _blaming(current):
                scorers = [metric.against(reference) for metric in metrics.values()]
        image = read_image(distorted[row]).to(device)
        with _blaming(f"{distorted[row]} against {current}"):
            scores[row] = [scorer(image).item() for scorer in scorers]
    return pd.DataFrame(scores, pairs.index, list(metrics))


@contextmanager
def _blaming(files: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{files}: {error}") from error
