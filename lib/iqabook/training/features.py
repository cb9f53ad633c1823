"""Features of whole pictures, for the models that are a regression on a frozen network."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from iqabook.datasets.pool import visible_alone
from iqabook.evaluation.regression import Rows
from iqabook.io.images import read_image
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.workers import parallel_map, table_jobs
from iqabook.training.memo import Features, Memo
from iqabook.training.model import Lesson

NO_REFERENCE, FULL_REFERENCE = "no_reference", "full_reference"


class Extractor(nn.Module):
    """A frozen network's view of pictures.

    Attributes:
        key: plain values, which are equal for extractors that give the same features.
    """

    key: Any
    minimum_size = 32

    def maps(self, images: Tensor) -> Any:
        """All that `forward` needs of N×C×H×W images in [0, 1]."""
        return images

    def forward(self, maps: Any, reference: Any | None) -> dict[str, Tensor]:
        """N×D features under `NO_REFERENCE` or `FULL_REFERENCE`, or both."""
        raise NotImplementedError

    def of(self, pairs: pd.DataFrame, memo: Memo) -> Features:
        """The features of each pair."""

        def extract(own: pd.DataFrame) -> Features:
            jobs = table_jobs(own, own.get("reference", own["distorted"]))
            work = partial(_extract, self, memo.compute.device)
            parts = parallel_map(work, jobs, "features", memo.compute, "device")
            rows = {row: features for part in parts for row, features in part.items()}
            return {form: np.vstack([rows[row][form] for row in own.index]) for form in rows[0]}

        files = pairs.filter(["reference", "distorted"])
        return memo.features([self.key, "reference" in pairs], files, extract)

    def rows(self, lesson: Lesson, form: str) -> tuple[Rows, Rows]:
        """For training, with any pool, and for validation.

        Without a reference, damage that no picture alone gives away is left out.
        """
        parts = [part for part in (lesson.rated, lesson.pool, lesson.validation) if len(part)]
        usable = [visible_alone(part) if form == NO_REFERENCE else part for part in parts]
        *known, validation = ((self.of(p, lesson.memo)[form], p["mos"].to_numpy()) for p in usable)
        features, opinion = zip(*known, strict=True)
        return (np.vstack(features), np.concatenate(opinion)), validation


def linear_layer(weights: np.ndarray, intercept: float) -> nn.Linear:
    """A fitted regression as a layer from N×D features to N×1 scores."""
    layer = nn.Linear(len(weights), 1, device="meta")
    state = {"weight": torch.tensor(weights)[None], "bias": torch.tensor([intercept])}
    layer.load_state_dict({name: own.float() for name, own in state.items()}, assign=True)
    return layer


@torch.no_grad()
def _extract(extractor: Extractor, device_name: str, pairs: pd.DataFrame) -> dict[Any, Features]:
    device, rows = pick_device(device_name), {}

    def maps(path: str) -> Any:
        image = read_image(path)[None].to(device)
        if min(image.shape[-2:]) < extractor.minimum_size:
            raise InputError(f"{path}: too small: it needs {extractor.minimum_size} pixels a side")
        return extractor.to(device).maps(image)

    for path, scene in pairs.groupby(pairs.get("reference", pairs["distorted"])):
        reference = maps(str(path)) if "reference" in pairs else None
        for row, distorted in scene["distorted"].items():
            found = extractor(maps(distorted), reference)
            rows[row] = {form: own.float().numpy(force=True) for form, own in found.items()}
    extractor.cpu()
    return rows
