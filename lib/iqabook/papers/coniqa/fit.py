"""Training ConIQA."""

from pathlib import Path

import pandas as pd

from iqabook.io.checkpoints import shipped
from iqabook.papers.coniqa.batches import Pairs
from iqabook.papers.coniqa.metric import ConIQA, load_network
from iqabook.papers.coniqa.parameters import ConIQARecipe
from iqabook.papers.coniqa.task import ConIQATask
from iqabook.runtime.errors import InputError
from iqabook.stimuli.degenerate import DEGENERATE_KINDS
from iqabook.training.loop import train
from iqabook.training.model import Fitted, Lesson, Model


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
    if start:
        task.model = start
    outcome = train(task, recipe.optimiser, lesson.memo.compute, lesson.label)
    return Fitted(task.model, recipe.architecture, outcome.reports)


MODEL = Model(
    ConIQA, ConIQARecipe, fit, Path(__file__).with_name("recipes"), shipped=shipped("coniqa")
)
