"""Fitting the probes."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import torch
from pydantic import PositiveFloat

from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.papers.probes.metric import ChannelDistances, FullReferenceProbe, Probe, Probed
from iqabook.papers.probes.statistics import ChannelStatistics
from iqabook.training.features import FULL_REFERENCE, NO_REFERENCE, linear_layer
from iqabook.training.linear import SceneRidge
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model, Recipe
from iqabook.training.probes import fit_weighting

RECIPES = Path(__file__).with_name("recipes")


class WeightingRecipe(Probed, Recipe):
    """`penalty` weighs the mean square of the weights' logs against the mean squared error."""

    penalty: PositiveFloat


class RidgeRecipe(Probed, Recipe):
    """A backbone, and the regression on its statistics."""

    ridge: SceneRidge


def fit_full_reference(recipe: WeightingRecipe, lesson: Lesson) -> Fitted:
    """The weights shrink towards those of a start."""
    design, prior = (
        _design(recipe, lesson),
        FullReferenceProbe(lesson.start).regressor if lesson.start else None,
    )
    examples = ChannelDistances(design.backbone).examples(
        _rated(lesson), FULL_REFERENCE, lesson.memo
    )
    return Fitted(fit_weighting(*examples, recipe.penalty, prior), design)


def fit(recipe: RidgeRecipe, lesson: Lesson) -> Fitted:
    """The weights shrink towards those of a start."""
    design = _design(recipe, lesson)
    prior = Probe(lesson.start).regressor.weight[0].numpy() if lesson.start else None
    examples = ChannelStatistics(design.backbone).examples(
        _rated(lesson), NO_REFERENCE, lesson.memo
    )
    return Fitted(linear_layer(*recipe.ridge.fit(*examples, prior)), design)


def score(kind: Any, checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    metric = kind(checkpoint)
    (features,) = metric.features.of(pairs, memo).values()
    return pd.DataFrame(metric.regressor(torch.from_numpy(features)).numpy())


def _design(recipe: Probed, lesson: Lesson) -> Probed:
    if lesson.start:
        return Probed.checked(describe_checkpoint(lesson.start)["architecture"])
    return Probed(backbone=recipe.backbone)


def _rated(lesson: Lesson) -> list[pd.DataFrame]:
    """No setting is chosen on the validation scenes, so they train too."""
    return [lesson.rated, lesson.pool, lesson.validation]


def _model(kind: Any, recipe: type[Recipe], fit: Any) -> Model:
    options = {"shipped": shipped(kind.name), "score": partial(score, kind), "on_features": True}
    return Model(kind, recipe, fit, RECIPES / kind.name, **options)  # type: ignore[arg-type]


FULL_REFERENCE_MODEL = _model(FullReferenceProbe, WeightingRecipe, fit_full_reference)
MODEL = _model(Probe, RidgeRecipe, fit)
