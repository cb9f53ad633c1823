"""The pairs that each of ConIQA's training steps sees."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.colour import with_channels
from iqabook.errors import InputError
from iqabook.images import as_unit_range
from iqabook.models.coniqa.network import TOP_SCORE
from iqabook.parameters.coniqa import Batch
from iqabook.sampling import items_for_step, random_window
from iqabook.seeds import generator_for, seed_for
from iqabook.store import ImageStore

# A target's file, its rendering's file, and the score (NaN if there is none).
Example = tuple[str, str, float]


@dataclass(frozen=True)
class TrainingPairs:
    """Tables with the columns `reference` and `distorted`; `rated` also has `mos`, from 0 to 5."""

    rated: pd.DataFrame
    bottom: pd.DataFrame
    unlabelled: pd.DataFrame


class Batches:
    """Every batch holds the same number of each kind of pair, labelled ones first.

    Perfect pairs, a target against itself with the top score, use the targets of all three tables.
    """

    def __init__(self, pairs: TrainingPairs, settings: Batch, channels: int, seed: int) -> None:
        targets = pd.concat([pairs.rated, pairs.bottom, pairs.unlabelled])[["reference"]]
        perfect = targets.drop_duplicates().assign(distorted=lambda table: table["reference"])
        self.pools = {
            "rated": _examples(pairs.rated),
            "bottom": _examples(pairs.bottom.assign(mos=0.0)),
            "perfect": _examples(perfect.assign(mos=TOP_SCORE)),
            "unlabelled": _examples(pairs.unlabelled.assign(mos=np.nan)),
        }
        for kind, pool in self.pools.items():
            if getattr(settings, kind) and not pool:
                raise InputError(f"batch.{kind} is above 0, but there are no {kind} pairs")
        self.settings, self.channels, self.seed = settings, channels, seed
        self.store = ImageStore()

    def __getitem__(self, step: int) -> dict[str, Tensor]:
        """`target` and `rendering` (N×C×H×W), and N values each of `score`, `flip` and `weight`.

        Each kind has its own random stream, so that a run without unlabelled pairs sees the very
        same labelled ones. Pictures of unequal sizes are cropped to the smallest.
        """
        drawn = []
        for kind, pool in self.pools.items():
            count, seed = getattr(self.settings, kind), seed_for(self.seed, kind)
            for slot, index in enumerate(items_for_step(len(pool), count, step, seed)):
                *paths, score = pool[index]
                drawn.append(
                    ([self.store[p] for p in paths], score, generator_for(seed, step, slot))
                )
        size = np.min([pair[0].shape[-2:] for pair, _, _ in drawn], axis=0)
        height, width = size.clip(max=self.settings.crop).tolist()
        pairs = torch.stack([self._view(pair, height, width, random) for pair, _, random in drawn])
        scores = torch.tensor([float(score) for _, score, _ in drawn])
        flip, weight = torch.tensor([random.random(2).tolist() for _, _, random in drawn]).T
        return {
            "target": pairs[:, 0],
            "rendering": pairs[:, 1],
            "score": scores,
            "flip": flip < 0.5,
            "weight": weight * self.settings.max_lambda * (scores != 0),
        }

    def _view(
        self, pair: list[Tensor], height: int, width: int, random: np.random.Generator
    ) -> Tensor:
        """2×C×height×width: one window of the target and of its rendering."""
        windows = random_window(pair, height, width, random)
        view = torch.stack([with_channels(as_unit_range(w), self.channels) for w in windows])
        return vary_content(view, random) if self.settings.vary_content else view


def vary_content(pair: Tensor, random: np.random.Generator) -> Tensor:
    """Turn a 2×C×H×W pair, and change its brightness, its contrast and the contrast's sign.

    With only a few dozen references, a network otherwise learns them by heart. The result may
    leave [0, 1], since clipping would erase part of the difference.
    """
    upturn, transpose, invert = random.random(3) < 0.5
    gain = math.exp(random.uniform(-0.3, 0.3)) * (-1 if invert else 1)
    pair = (pair - pair[0].mean()) * gain + random.uniform(0.2, 0.8)
    pair = pair.flip(-2) if upturn else pair
    return pair.mT if transpose and pair.shape[-2] == pair.shape[-1] else pair


def _examples(table: pd.DataFrame) -> list[Example]:
    return list(zip(table["reference"], table["distorted"], table["mos"], strict=True))
