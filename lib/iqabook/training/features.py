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
        compares: whether it has any use for a reference.
    """

    key: Any
    compares = True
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

        files = pairs.filter([*["reference"] * self.compares, "distorted"])
        return memo.features([self.key, "reference" in files], files, extract)

    def rows(self, lesson: Lesson, form: str) -> tuple[Rows, Rows]:
        """For training, with any pool, and for validation.

        Without a reference, damage that no picture alone gives away is left out.
        """
        (features, pairs), (others, held_out) = (
            self.examples(parts, form, lesson.memo)
            for parts in ([lesson.rated, lesson.pool], [lesson.validation])
        )
        return (features, pairs["mos"].to_numpy()), (others, held_out["mos"].to_numpy())

    def examples(
        self, parts: list[pd.DataFrame], form: str, memo: Memo
    ) -> tuple[np.ndarray, pd.DataFrame]:
        """The features of those pairs of some tables that a form can learn from, and the pairs."""
        usable = [
            (visible_alone if form == NO_REFERENCE else _compared)(p) for p in parts if len(p)
        ]
        features = np.vstack([self.of(part, memo)[form] for part in usable])
        return features, pd.concat(usable, ignore_index=True)


def linear_layer(weights: np.ndarray, intercept: float) -> nn.Linear:
    """A fitted regression as a layer from N×D features to N×1 scores."""
    layer = nn.Linear(len(weights), 1, device="meta")
    state = {"weight": torch.tensor(weights)[None], "bias": torch.tensor([intercept])}
    layer.load_state_dict({name: own.float() for name, own in state.items()}, assign=True)
    return layer


def _compared(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs[pairs["alone"].astype(str) != "True"] if "alone" in pairs else pairs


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
