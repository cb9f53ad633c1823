"""ConIQA's semi-supervised training (Fig. 4b): its batches, and its losses, Eq. 2 to 6."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import mirrored_to
from iqabook.io.checkpoints import shipped
from iqabook.io.images import ImageStore, as_unit_range
from iqabook.papers.coniqa.model import (
    TOP_SCORE,
    ConIQA,
    ConIQANetwork,
    HologramConIQA,
    load_network,
)
from iqabook.papers.coniqa.parameters import ConIQARecipe
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for, items_for_step, seed_for
from iqabook.scoring.loader import over_pairs
from iqabook.training.loop import train
from iqabook.training.model import Fitted, Lesson, Model
from iqabook.training.task import Report, Task, Tensors, damaged_window, seeded

RECIPES = Path(__file__).with_name("recipes")
# A target's file, its rendering's file, and the score (NaN if there is none).
Example = tuple[str, str, float]
DEGENERATE_KINDS = ("black", "white", "noise")


def degenerate_rendering(target: Tensor, kind: str, random: np.random.Generator) -> Tensor:
    """All zeros, all ones, or noise uniform on [0, 1), in the shape of `target`."""
    if kind == "noise":
        return torch.from_numpy(random.random(tuple(target.shape), dtype=np.float32)).to(target)
    return torch.full_like(target, {"black": 0.0, "white": 1.0}[kind])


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
        tables = pd.concat([pairs.rated, pairs.bottom, pairs.unlabelled, pairs.pool])
        targets = tables[["reference"]].drop_duplicates()
        perfect = targets.assign(distorted=targets["reference"])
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

    def of(self, step: int, map_items: Callable[..., Iterator[Any]] = map) -> dict[str, Tensor]:
        """`target` and `rendering` (N×C×H×W), and N values each of `score`, `flip` and `weight`.

        Each kind has its own random stream, so that a run without unlabelled pairs sees the very
        same labelled ones. The rated pairs set the size, which is that of the smallest. Other pairs
        are cropped to it, or continued by their mirror images.
        """
        drawn = []
        for kind, pool in self.pools.items():
            count, seed = getattr(self.settings, kind), seed_for(self.seed, kind)
            for slot, index in enumerate(items_for_step(len(pool), count, step, seed)):
                drawn.append((*pool[index], generator_for(seed, step, slot)))
        targets, renderings, labels, randoms = zip(*drawn, strict=True)
        pairs = [*map_items(self._pair, targets, renderings, randoms)]
        sizes = [pair[0].shape[-2:] for pair in pairs[: self.settings.rated]]
        if self.settings.crop is None and len({*sizes}) > 1:
            warnings.warn(
                "the rated pairs differ in size, so each batch is cropped to its smallest: "
                "set the recipe's batch.crop to choose the size",
                stacklevel=1,
            )
        size = np.min(sizes, axis=0)
        height, width = size.clip(max=self.settings.crop).tolist()
        views = [*map_items(partial(self._view, height, width), pairs, randoms)]
        scores = torch.tensor([*map(float, labels)])
        flip, weight = torch.tensor([random.random(2).tolist() for random in randoms]).T
        return {
            "target": torch.stack([view[0] for view in views]),
            "rendering": torch.stack([view[1] for view in views]),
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
        self, height: int, width: int, pair: list[Tensor], random: np.random.Generator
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


def score_loss(predicted: Tensor, expected: Tensor, alpha: float) -> Tensor:
    """α·MSE + (1 − α)·MAE between two vectors of N scores (Eq. 2 and 5)."""
    return alpha * F.mse_loss(predicted, expected) + (1 - alpha) * F.l1_loss(predicted, expected)


def transform_pair(
    target: Tensor, rendering: Tensor, flip: Tensor, weight: Tensor
) -> tuple[Tensor, Tensor]:
    """Average the rendering with its target, Î_r = λ·I_t + (1 − λ)·I_r (Eq. 3), and mirror both.

    Args:
        target, rendering: N×C×H×W.
        flip: N booleans, true where the pair is mirrored left to right.
        weight: N values of λ in [0, 1].
    """
    averaged = torch.lerp(rendering, target, weight.view(-1, 1, 1, 1))
    mirrored = flip.view(-1, 1, 1, 1)
    return target.flip(-1).where(mirrored, target), averaged.flip(-1).where(mirrored, averaged)


def transform_score(score: Tensor, weight: Tensor) -> Tensor:
    """The score expected after `transform_pair`: M̂ = 5λ + (1 − λ)·M.

    Eq. 4 prints 1 for the perfect score, which is 5 on this scale.
    """
    return weight * TOP_SCORE + (1 - weight) * score


def forgive_overshoot(predicted: Tensor, expected: Tensor) -> Tensor:
    """The predictions as the loss sees them: past a label at an end of the scale is no error."""
    past = torch.where(expected <= 0, predicted < expected, predicted > expected)
    return torch.where(past & ((expected <= 0) | (expected >= TOP_SCORE)), expected, predicted)


class ConIQATask(Task):
    """Minimise L_sup + L_unsup (Eq. 6), plus a weighted term for the perfect pairs."""

    def __init__(
        self,
        settings: ConIQARecipe,
        pairs: Pairs,
        seed: int,
        validation: pd.DataFrame | None = None,
    ) -> None:
        """`validation` has the columns of `pairs.rated`, and chooses the checkpoint."""
        if pairs.pool is None:
            settings = settings.replace(batch=settings.batch.replace(pool=0))
        with seeded(seed_for(seed, "coniqa")):
            self.model: ConIQANetwork = ConIQANetwork(settings.architecture)
        self.settings, self.validation = settings, validation
        self.batches = Batches(pairs, settings, seed)
        self.steps = settings.optimiser.total_steps(len(pairs.rated), settings.batch.rated)
        self.supervised = settings.batch.rated + settings.batch.pool + settings.batch.bottom
        self.rows = self.supervised + settings.batch.perfect
        self.consistency_start = int(settings.consistency_after * self.steps)

    def __getitem__(self, step: int) -> Tensors:
        return self.batches.of(step, self.map_items)

    def losses(self, batch: Tensors, step: int) -> Tensors:
        counts = self.settings.batch
        unlabelled = counts.unlabelled if step >= self.consistency_start else 0
        sizes = [self.supervised, counts.perfect, unlabelled]
        batch = {name: values[: sum(sizes)] for name, values in batch.items()}
        scores, labelled = batch["score"], sizes[0] + sizes[1]
        if unlabelled:
            unrated = batch["target"][labelled:], batch["rendering"][labelled:]
            guessed = self.share.across(self.pseudo_labels, *unrated)
            scores = torch.cat([scores[:labelled], guessed])
        if step >= int(self.settings.freeze_norms_after * self.steps):
            self.model.freeze_norms()

        pair = transform_pair(batch["target"], batch["rendering"], batch["flip"], batch["weight"])
        expected = transform_score(scores, batch["weight"])
        predicted = forgive_overshoot(self.share.across(self.model, *pair), expected)
        weights = {"supervised": 1.0, "perfect": self.settings.perfect_weight, "consistency": 1.0}
        parts = zip(weights.items(), predicted.split(sizes), expected.split(sizes), strict=True)
        return {
            name: weight * score_loss(ours, wanted, self.settings.alpha)
            for (name, weight), ours, wanted in parts
            if len(ours)
        }

    @torch.no_grad()
    def pseudo_labels(self, target: Tensor, rendering: Tensor) -> Tensor:
        """M_p of untransformed pairs: by inference alone, with no gradient and no statistics."""
        scores = self.model.eval()(target, rendering)
        self.model.train()
        return scores.clamp(0, TOP_SCORE)

    def validate(self) -> dict[str, float]:
        """Eq. 2 on the validation pairs at full size, plus the term for their perfect pairs."""
        if self.validation is None or self.validation.empty:
            return {}
        references, alpha = self.validation["reference"].unique()[:8], self.settings.alpha
        copies = pd.DataFrame({"reference": references, "distorted": references})
        rated, perfect = map(self._scores, (self.validation, copies))
        loss = score_loss(rated, rated.new_tensor(self.validation["mos"].tolist()), alpha)
        missed = score_loss(perfect, torch.full_like(perfect, TOP_SCORE), alpha)
        return {"validation_loss": (loss + self.settings.perfect_weight * missed).item()}

    def is_best(self, report: Report, earlier: Sequence[Report]) -> bool:
        """Only a state that has had at least half of its consistency training can be kept."""
        soonest = (self.consistency_start + self.steps) / 2 if self.settings.batch.unlabelled else 0
        rivals = [other for other in earlier if other["step"] >= soonest]
        return report["step"] >= soonest and super().is_best(report, rivals)

    def _scores(self, pairs: pd.DataFrame) -> Tensor:
        device, channels = next(self.model.parameters()).device, self.batches.channels

        def compare(given: Tensors, images: Tensor) -> Tensors:
            pair = given["reference"].expand(len(images), -1, -1, -1), images
            return {"score": self.model(*(with_channels(own, channels) for own in pair))}

        found = over_pairs(dict, compare, pairs, device, store=self.batches.store)
        return torch.from_numpy(found["score"]).clamp(0, TOP_SCORE)


def fit(recipe: ConIQARecipe, lesson: Lesson) -> Fitted:
    """Without unlabelled pairs, the rated ones also serve the consistency loss.

    The bottom-score pairs set every training target against black, white and noise.
    """
    unlabelled = lesson.unlabelled if len(lesson.unlabelled) else lesson.rated
    if "reference" not in unlabelled:
        raise InputError("ConIQA's unlabelled pairs need a column reference")
    start = load_network(lesson.start) if lesson.start else None
    recipe = recipe.replace(architecture=start.architecture) if start else recipe
    targets = pd.concat([lesson.rated, unlabelled])[["reference"]].drop_duplicates()
    bottom = targets.merge(pd.DataFrame({"distorted": DEGENERATE_KINDS}), "cross")
    pairs = Pairs(lesson.rated, bottom, unlabelled, lesson.pool if len(lesson.pool) else None)
    task = ConIQATask(recipe, pairs, lesson.seed, lesson.validation)
    task.batches.store = lesson.memo.pictures(reduced=recipe.architecture.reduce)
    if start:
        task.model = start
    outcome = train(task, recipe.optimiser, lesson.memo.compute, lesson.label)
    return Fitted(task.model, recipe.architecture, outcome.reports)


MODELS = [
    Model(metric, ConIQARecipe, fit, RECIPES, default, ConIQA.name, shipped(metric.name))
    for metric, default in {ConIQA: "small", HologramConIQA: "holograms_long"}.items()
]
