"""Training CFIQA's and ARIQA's heads on stored distances, with two pathways through one head."""

from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from numpy.typing import ArrayLike
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.papers.cfiqa import baseline
from iqabook.papers.cfiqa.model import (
    ARIQA,
    CFIQA,
    CFIQAHead,
    head_input,
    load_head,
    mirrored,
)
from iqabook.papers.cfiqa.parameters import Architecture, CFIQARecipe, Training
from iqabook.ratings.opinion import unit_quality
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.seeds import generator_for, items_for_step
from iqabook.training.loop import train
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model
from iqabook.training.task import Task, Tensors, seeded

RECIPES = Path(__file__).with_name("recipes")
# The paper's raters answer from 0 to 10.
RAW_TOP = 10


def rivals(groups: ArrayLike) -> np.ndarray:
    """P×2 rows that are ranked against each other: each two of a group.

    Stimuli that are alone in their group are chained to one another.
    """
    members = pd.Series(np.asarray(groups)).groupby(np.asarray(groups)).indices.values()
    alone = [rows[0] for rows in members if len(rows) == 1]
    pairs = [pair for rows in members for pair in combinations(rows, 2)]
    pairs += zip(alone, np.roll(alone, 1), strict=True)
    if len(np.asarray(groups)) < 2:
        raise InputError("training needs at least two stimuli")
    return np.array(pairs)


class CFIQATask(Task):
    """L = w_S·(L_S1 + L_S2) + w_R·L_R, all cross-entropies.

    Args:
        views: N×V×2×ΣC pooled distances.
        quality: N opinion scores from 0 to 1. The ranking target is (y₁ − y₂ + 1) / 2.
        groups: what two stimuli must share to be ranked: a mixture, a scene or a reference.
    """

    model: CFIQAHead
    reports: pd.DataFrame

    def __init__(
        self,
        architecture: Architecture,
        settings: Training,
        views: Tensor,
        quality: ArrayLike,
        groups: ArrayLike,
        seed: int,
    ) -> None:
        self.settings, self.views, self.seed = settings, views, seed
        self.quality = torch.tensor(np.asarray(quality), dtype=torch.float32).clamp(0, 1)
        self.pairs = rivals(groups)
        self.steps = settings.optimiser.total_steps(len(self.pairs), settings.batch_size)
        self.rows = 2 * settings.batch_size
        with seeded(seed):
            self.model = CFIQAHead(architecture)
        self.model.calibrate(views)

    def __getitem__(self, step: int) -> Tensors:
        chosen = items_for_step(len(self.pairs), self.settings.batch_size, step, self.seed)
        random = generator_for(self.seed, "order", step)
        rows = random.permuted(self.pairs[chosen], axis=1).T.ravel()
        return {"views": self.views[rows], "quality": self.quality[rows]}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        found, quality = self.share.across(self.model, batch["views"]), batch["quality"]
        terms = {}
        if weight := self.settings.score_weight:
            terms["score"] = 2 * weight * cross_entropy(self.model.score_logit(found), quality)
        if weight := self.settings.ranking_weight:
            first, second = quality.chunk(2)
            logits = self.model.ranking_logit(*found.chunk(2))
            terms["ranking"] = weight * cross_entropy(logits, (first - second + 1) / 2)
        return terms

    def trained(self, compute: Compute, label: str | None = None) -> CFIQAHead:
        """The head after the last step, with its scale taken anew from the training stimuli.

        Its distances keep the spread that they had at the start, so that the heads of different
        folds can be pooled.
        """
        self.model.calibrate(self.views)
        spread = self.model.spread
        # The head is so small that a GPU would only add waiting.
        on_cpu = compute.replace(device="cpu", precision="float32")
        self.reports = train(self, self.settings.optimiser, on_cpu, label).reports
        self.model.calibrate(self.views)
        self.model.rescale(spread / self.model.spread)
        return self.model.requires_grad_(False)


def fit(metric: type[CFIQA], recipe: CFIQARecipe, lesson: Lesson) -> Fitted:
    """The last step is kept. Any pool counts as the rated pairs do."""
    shape = recipe.model_dump(include={*Architecture.model_fields})
    start = load_head(lesson.start, metric.name) if lesson.start else None
    design = start.architecture if start else Architecture(**shape, background=metric is ARIQA)
    parts = [part for part in (lesson.rated, lesson.pool) if len(part)]
    pairs = pd.concat(parts, join="inner", ignore_index=True)
    raw = "raw_mos" in pairs and pairs["raw_mos"].max() <= RAW_TOP
    quality = pairs["raw_mos"] / RAW_TOP if raw else unit_quality(pairs["mos"])
    groups = pairs["distorted" if recipe.rank_within == "mixture" else "source"]
    views = head_input(pairs, design, recipe.saliency, lesson.memo)
    task = CFIQATask(design, recipe, views, quality, groups, lesson.seed)
    if start:
        task.model = start
    return Fitted(task.trained(lesson.memo.compute, lesson.label), design, task.reports)


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's distances, with the saliency that the head was trained with."""
    about = describe_checkpoint(checkpoint)
    head = load_head(checkpoint, about["model"])
    saliency = about.get("recipe", {}).get("settings", {}).get("saliency")
    found = head(head_input(pairs, head.architecture, saliency, memo))
    if head.architecture.anchored is True:
        copies = pairs.assign(distorted=pairs["reference"])
        found = mirrored(found, head(head_input(copies, head.architecture, saliency, memo)))
    return pd.DataFrame({"distance": found.detach().numpy()})


def _model(metric: type[CFIQA]) -> Model:
    own = partial(fit, metric)
    recipes, weights = RECIPES / metric.name, shipped(metric.name)
    return Model(
        metric, CFIQARecipe, own, recipes, "halved", shipped=weights, score=score, on_features=True
    )


MODELS = [_model(CFIQA), _model(ARIQA), baseline.MODEL]
