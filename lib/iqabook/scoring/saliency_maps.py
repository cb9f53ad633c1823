"""Where a reference's saliency comes from: the dataset, a user's model, or SDSP."""

from functools import lru_cache
from pathlib import Path

import pandas as pd
import torch
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.io.images import read_image, write_image
from iqabook.metrics.base import checked_saliency
from iqabook.metrics.custom import user_callable
from iqabook.metrics.saliency import sdsp
from iqabook.runtime.errors import InputError
from iqabook.scoring.loader import blaming
from iqabook.scoring.pairs import read_extra


class SaliencyMaps:
    """The dataset's own maps if `pairs` has a column `saliency`, else the `model`'s, else SDSP.

    A model is a `module:callable` from N×3×H×W images in [0, 1] to N×1×H×W maps, from 0 up.
    """

    def __init__(self, pairs: pd.DataFrame, model: str | None = None) -> None:
        self.own = "saliency" in pairs and bool((pairs["saliency"] != "").all())
        self.model = None if self.own else model
        self.description = "the dataset's maps" if self.own else model or "SDSP"
        self._predict = user_callable(self.model) if self.model else sdsp
        self._cached = lru_cache(maxsize=4)(self._map)

    def of(self, pair: "pd.Series[str]") -> Tensor:
        """The 1×1×H×W map of a row's reference."""
        return self._cached(pair["reference"], pair["saliency"] if self.own else "")

    def as_files(self, pairs: pd.DataFrame, folder: Path) -> pd.DataFrame:
        """The pairs for `score_pairs`, with a model's maps written into the folder."""
        if self.model is None:
            return pairs if self.own else pairs.drop(columns="saliency", errors="ignore")
        paths = {}
        for number, (_, pair) in enumerate(pairs.drop_duplicates("reference").iterrows()):
            paths[pair["reference"]] = str(folder / f"{number}.png")
            write_image(self.of(pair)[0] / self.of(pair).max(), paths[pair["reference"]])
        return pairs.assign(saliency=pairs["reference"].map(paths))

    @torch.no_grad()
    def predicted(self, references: Tensor) -> Tensor:
        """The N×1×H×W maps of N×C×H×W images, by the model or else by SDSP."""
        images = with_channels(references, 3)
        if self.model is None:
            return sdsp(images)
        with blaming(self.model):
            try:
                found = torch.as_tensor(self._predict(images.to("cpu", copy=True)))
            except Exception as error:  # whatever the user's model raises
                raise InputError(f"{type(error).__name__}: {error}") from error
            return checked_saliency(found.to(images), images)

    def _map(self, reference: str, file: str) -> Tensor:
        image = read_image(reference)
        if file:
            return read_extra("saliency", file, image)[None]
        with blaming(reference):
            return self.predicted(image[None])
