"""Fitting the probes."""

from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import torch
from pydantic import PositiveFloat

from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.papers.probes import contrast
from iqabook.papers.probes.guard import guarded
from iqabook.papers.probes.model import (
    Blind,
    ChannelDistances,
    ChannelStatistics,
    Compared,
    FullReferenceProbe,
    Probe,
    Probed,
)
from iqabook.training.features import FULL_REFERENCE, NO_REFERENCE, linear_layer
from iqabook.training.linear import SceneRidge
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model, Recipe
from iqabook.training.probes import DISTANCES, fit_weighting

RECIPES = Path(__file__).with_name("recipes")

Design = TypeVar("Design", bound=Probed)


class ProbeRecipe(Probed, Recipe):
    """A start brings its own architecture."""

    def unused(self, given: Collection[str]) -> set[str]:
        return {*Compared.model_fields, *Blind.model_fields} if "start" in given else set()


class WeightingRecipe(Compared, ProbeRecipe):
    """`penalty` weighs the mean square of the weights' logs against the mean squared error."""

    penalty: PositiveFloat


class RidgeRecipe(Blind, ProbeRecipe):
    """The networks, and the regression on their statistics."""

    ridge: SceneRidge


def fit_full_reference(recipe: WeightingRecipe, lesson: Lesson) -> Fitted:
    """The weights shrink towards those of a start."""
    design = _design(Compared, recipe, lesson)
    prior = FullReferenceProbe(lesson.start).regressor if lesson.start else None
    extractor = ChannelDistances(design)
    features, pairs = extractor.examples(lesson.all_rated, FULL_REFERENCE, lesson.memo)
    distances = features[:, : DISTANCES * extractor.channels]
    fitted = fit_weighting(distances, pairs, recipe.penalty, prior)
    if design.guard:
        fitted = guarded(fitted, features, design.guard, prior)
    return Fitted(fitted, design)


def fit(recipe: RidgeRecipe, lesson: Lesson) -> Fitted:
    """The weights shrink towards those of a start."""
    design = _design(Blind, recipe, lesson)
    prior = Probe(lesson.start).regressor.weight[0].numpy() if lesson.start else None
    features = ChannelStatistics(design)
    examples = features.examples(lesson.all_rated, NO_REFERENCE, lesson.memo)
    return Fitted(linear_layer(*recipe.ridge.fit(*examples, prior, features.costs)), design)


def score(kind: Any, checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    metric = kind(checkpoint)
    (features,) = metric.features.of(pairs, memo).values()
    return pd.DataFrame(metric.regressor(torch.from_numpy(features)).numpy())


def _design(kind: type[Design], recipe: Probed, lesson: Lesson) -> Design:
    if lesson.start:
        return kind.checked(describe_checkpoint(lesson.start)["architecture"])
    return kind.checked(recipe.model_dump(include={*kind.model_fields}))


def _model(metric: Any, recipe: type[Recipe], fit: Any) -> Model:
    recipes, weights, scores = RECIPES / metric.name, shipped(metric.name), partial(score, metric)
    return Model(metric, recipe, fit, recipes, shipped=weights, score=scores, on_features=True)


MODELS = [
    _model(FullReferenceProbe, WeightingRecipe, fit_full_reference),
    _model(Probe, RidgeRecipe, fit),
    contrast.MODEL,
]
