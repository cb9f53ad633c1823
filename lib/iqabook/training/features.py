"""Features of whole pictures, for the models that are a regression on a frozen network."""

from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import torch
from torch import Tensor, nn

from iqabook.datasets.rated import visible_alone
from iqabook.runtime.errors import InputError
from iqabook.scoring.loader import Features, in_jobs, over_pairs
from iqabook.training.linear import Rows
from iqabook.training.memo import Memo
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
        """N×D features under `NO_REFERENCE` or `FULL_REFERENCE`, or both.

        The `reference` is of the N images, or is a single one for them all.
        """
        raise NotImplementedError

    def of(self, pairs: pd.DataFrame, memo: Memo) -> Features:
        """The features of each pair."""

        def extract(own: pd.DataFrame) -> Features:
            # A copy goes to the device, and this one stays where its regression is fitted.
            return in_jobs(partial(deepcopy, self), Extractor._over, own, "features", memo.compute)

        files = pairs.filter([*["reference"] * self.compares, "distorted"])
        return memo.features([self.key, "reference" in files], files, extract)

    def _over(self, pairs: pd.DataFrame, device: torch.device) -> Features:
        def maps(images: Tensor) -> Any:
            if min(images.shape[-2:]) < self.minimum_size:
                raise InputError(f"too small: it needs {self.minimum_size} pixels a side")
            return self.maps(images)

        self.to(device)
        return over_pairs(
            lambda given: maps(given["reference"]) if given else None,
            lambda reference, images: self(maps(images), reference),
            pairs,
            device,
        )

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
