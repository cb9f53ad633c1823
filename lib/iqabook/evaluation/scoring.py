"""Scoring pairs of files with several metrics."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import superimposed, with_channels
from iqabook.io.images import read_image
from iqabook.metrics.base import Metric
from iqabook.runtime.errors import InputError
from iqabook.runtime.progress import progress


@torch.no_grad()
def score_pairs(
    pairs: pd.DataFrame,
    metrics: Mapping[str, Metric],
    device: torch.device,
    label: str | None = "scoring",
    mixing: "pd.Series[float] | None" = None,
) -> pd.DataFrame:
    """A column per metric for the paths in `reference` and `distorted`, with the same index.

    A reference is decoded and prepared once for all its distortions, and one is held at a time.
    Metrics get the columns that their `extras` name. With a `mixing` value λ for each row, what is
    scored is λ·distorted + (1 − λ)·background, over black if there is no such column. If no metric
    needs a reference, that column may be absent.
    """
    if "reference" not in pairs:
        return _score_alone(pairs["distorted"], metrics, device, label)
    wanted = {name for metric in metrics.values() for name in metric.to(device).extras}
    wanted |= set() if mixing is None else {"background"}
    extras = sorted(wanted.intersection(pairs.columns))
    contexts = list(pairs[["reference", *extras]].itertuples(index=False, name=None))
    distorted = pairs["distorted"].tolist()
    scores = np.empty((len(pairs), len(metrics)))
    current = None
    for row in progress(sorted(range(len(pairs)), key=contexts.__getitem__), label):
        if contexts[row] != current:
            current = contexts[row]
            reference = read_image(current[0]).to(device)
            files = zip(extras, current[1:], strict=True)
            given = {name: read_extra(name, path, reference) for name, path in files if path}
            with blaming(current[0]):
                scorers = [
                    metric.against(reference, **{k: given[k] for k in metric.extras if k in given})
                    for metric in metrics.values()
                ]
        image = read_image(distorted[row]).to(device)
        with blaming(f"{distorted[row]} against {contexts[row][0]}"):
            if mixing is not None:
                image = superimposed(image, given.get("background"), mixing.iloc[row])
            scores[row] = [scorer(image).item() for scorer in scorers]
    return pd.DataFrame(scores, pairs.index, list(metrics))


def _score_alone(
    paths: "pd.Series[str]", metrics: Mapping[str, Metric], device: torch.device, label: str | None
) -> pd.DataFrame:
    if comparing := [name for name, metric in metrics.items() if metric.to(device).needs_reference]:
        raise InputError(f"there are no references, and {', '.join(comparing)} cannot do without")
    scores = []
    for path in progress(paths, label):
        image = read_image(path).to(device)
        with blaming(path):
            scores.append([metric(image).item() for metric in metrics.values()])
    return pd.DataFrame(scores, paths.index, list(metrics))


def read_extra(name: str, path: str, reference: Tensor) -> Tensor:
    """A picture that goes with a C×H×W reference. Saliency becomes grey, and of its size."""
    picture = read_image(path).to(reference.device)
    if name != "saliency":
        return picture
    grey = with_channels(picture, 1)[None]
    return F.interpolate(grey, reference.shape[-2:], mode="bilinear", antialias=True)[0]


@contextmanager
def blaming(files: str) -> Iterator[None]:
    """Put the files' names before an `InputError` about their content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{files}: {error}") from error
