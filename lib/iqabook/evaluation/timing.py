"""How long a metric takes."""

import statistics
from timeit import timeit
from typing import Any

import pandas as pd
import torch

from iqabook.io.images import read_image
from iqabook.metrics.base import Metric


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
