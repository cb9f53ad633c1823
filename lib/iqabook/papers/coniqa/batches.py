"""The pairs that each of ConIQA's training steps sees."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import mirrored_to
from iqabook.io.images import ImageStore, as_unit_range
from iqabook.papers.coniqa.network import TOP_SCORE
from iqabook.papers.coniqa.parameters import ConIQARecipe
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for, items_for_step, seed_for
from iqabook.stimuli.degenerate import DEGENERATE_KINDS, degenerate_rendering
from iqabook.training.windows import damaged_window

# A target's file, its rendering's file, and the score (NaN if there is none).
Example = tuple[str, str, float]


@dataclass(frozen=True)
class Pairs:
    """Tables with the columns `reference` and `distorted`; `rated` and `pool` also have `mos`.

    Without a `pool`, batches hold none of its pairs. In `bottom`, `distorted` may be one of
    `DEGENERATE_KINDS` in place of a file.
    """

    rated: pd.DataFrame
    bottom: pd.DataFrame
    unlabelled: pd.DataFrame
    pool: pd.DataFrame | None = None


class Batches:
    """Every batch holds the same number of each kind of pair, labelled ones first.

    Perfect pairs, a target against itself with the top score, use the targets of all the tables.
    With headroom, the top and bottom labels lie a little beyond 5 and 0, so that unseen pictures
    reach the ends too.
    """

    def __init__(self, pairs: Pairs, settings: ConIQARecipe, seed: int) -> None:
        headroom = settings.architecture.headroom
        targets = pd.concat([pairs.rated, pairs.bottom, pairs.unlabelled, pairs.pool])[
            ["reference"]
        ]
        perfect = targets.drop_duplicates().assign(distorted=lambda table: table["reference"])
        self.pools = {
            "rated": _examples(pairs.rated),
            "pool": [] if pairs.pool is None else _examples(pairs.pool),
            "bottom": _examples(pairs.bottom.assign(mos=-headroom / 4)),
            "perfect": _examples(perfect.assign(mos=TOP_SCORE + headroom / 8)),
            "unlabelled": _examples(pairs.unlabelled.assign(mos=np.nan)),
        }
        for kind, pool in self.pools.items():
            if getattr(settings.batch, kind) and not pool:
                raise InputError(f"batch.{kind} is above 0, but there are no {kind} pairs")
        self.settings, self.seed = settings.batch, seed
        self.channels = settings.architecture.channels
        self.store = ImageStore(reduced=settings.architecture.reduce)

    def __getitem__(self, step: int) -> dict[str, Tensor]:
        """`target` and `rendering` (N×C×H×W), and N values each of `score`, `flip` and `weight`.

        Each kind has its own random stream, so that a run without unlabelled pairs sees the very
        same labelled ones. The rated pairs set the size, which is that of the smallest. Other pairs
        are cropped to it, or continued by their mirror images.
        """
        drawn = []
        for kind, pool in self.pools.items():
            count, seed = getattr(self.settings, kind), seed_for(self.seed, kind)
            for slot, index in enumerate(items_for_step(len(pool), count, step, seed)):
                target, rendering, score = pool[index]
                random = generator_for(seed, step, slot)
                drawn.append((self._pair(target, rendering, random), score, random))
        sizes = [pair[0].shape[-2:] for pair, _, _ in drawn[: self.settings.rated] or drawn]
        if self.settings.crop is None and len({*sizes}) > 1:
            warnings.warn(
                "the rated pairs differ in size, so each batch is cropped to its smallest: "
                "set the recipe's batch.crop to choose the size",
                stacklevel=1,
            )
        size = np.min(sizes, axis=0)
        height, width = size.clip(max=self.settings.crop).tolist()
        pairs = torch.stack([self._view(pair, height, width, random) for pair, _, random in drawn])
        scores = torch.tensor([float(score) for _, score, _ in drawn])
        flip, weight = torch.tensor([random.random(2).tolist() for _, _, random in drawn]).T
        return {
            "target": pairs[:, 0],
            "rendering": pairs[:, 1],
            "score": scores,
            "flip": flip < 0.5,
            "weight": weight * self.settings.max_lambda * ~((scores <= 0) | (scores >= TOP_SCORE)),
        }

    def _pair(self, target: str, rendering: str, random: np.random.Generator) -> list[Tensor]:
        first = self.store[target]
        if rendering not in DEGENERATE_KINDS:
            return [first, self.store[rendering]]
        return [first, degenerate_rendering(as_unit_range(first), rendering, random)]

    def _view(
        self, pair: list[Tensor], height: int, width: int, random: np.random.Generator
    ) -> Tensor:
        """2×C×height×width: one window of the target and of its rendering."""
        whole = [mirrored_to(own, height, width) for own in pair]
        windows = damaged_window(whole, height, width, random, self.settings.candidates)
        view = torch.stack([with_channels(as_unit_range(w), self.channels) for w in windows])
        return _varied(view, random) if self.settings.vary_views else view


def _varied(view: Tensor, random: np.random.Generator) -> Tensor:
    """Upside down, transposed if square, and as a negative, each half the time.

    The size of the errors stays as it is, and a few references get harder to learn by heart.
    """
    flip, transpose, negate = random.random(3) < 0.5
    view = view.flip(-2) if flip else view
    view = view.mT if transpose and view.shape[-1] == view.shape[-2] else view
    return 1 - view if negate else view


def _examples(table: pd.DataFrame) -> list[Example]:
    return list(zip(table["reference"], table["distorted"], table["mos"], strict=True))
