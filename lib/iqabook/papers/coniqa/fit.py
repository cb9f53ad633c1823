"""Training ConIQA."""

from functools import partial
from pathlib import Path

import pandas as pd
import torch

from iqabook.evaluation.scoring import blaming
from iqabook.io.checkpoints import shipped
from iqabook.io.images import as_unit_range
from iqabook.papers.coniqa.batches import Pairs
from iqabook.papers.coniqa.metric import ConIQA, load_network
from iqabook.papers.coniqa.parameters import ConIQARecipe
from iqabook.papers.coniqa.task import ConIQATask
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.workers import parallel_map, table_jobs
from iqabook.stimuli.degenerate import DEGENERATE_KINDS
from iqabook.training.loop import train
from iqabook.training.memo import Memo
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
    task.batches.store = lesson.memo.pictures(reduced=recipe.architecture.reduce)
    if start:
        task.model = start
    outcome = train(task, recipe.optimiser, lesson.memo.compute, lesson.label)
    return Fitted(task.model, recipe.architecture, outcome.reports)


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, of the reduced pictures that training has left in the memo."""
    work, jobs = partial(_score, checkpoint, memo), table_jobs(pairs, pairs["reference"])
    return pd.concat(parallel_map(work, jobs, "scoring", memo.compute, "device")).loc[pairs.index]


@torch.no_grad()
def _score(checkpoint: Path, memo: Memo, pairs: pd.DataFrame) -> pd.DataFrame:
    metric, scores = ConIQA(checkpoint).to(pick_device(memo.compute.device)), {}
    store = memo.pictures(reduced=metric.network.architecture.reduce)
    for reference, scene in pairs.groupby("reference"):
        with blaming(str(reference)):
            against = metric.against(as_unit_range(store[str(reference)]))
            for row, path in scene["distorted"].items():
                scores[row] = against(as_unit_range(store[path])).item()
    return pd.Series(scores).to_frame(ConIQA.name)


RECIPES = Path(__file__).with_name("recipes")
MODEL = Model(ConIQA, ConIQARecipe, fit, RECIPES, shipped=shipped("coniqa"), score=score)
