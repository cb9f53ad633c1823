"""Training CFIQA's and ARIQA's heads."""

from functools import partial
from pathlib import Path

import pandas as pd
from torch import Tensor

from iqabook.io.checkpoints import describe_checkpoint, load_checkpoint, shipped
from iqabook.papers.cfiqa.distances import distances
from iqabook.papers.cfiqa.features import model_input
from iqabook.papers.cfiqa.head import CFIQAHead, mirrored
from iqabook.papers.cfiqa.metric import ARIQA, CFIQA
from iqabook.papers.cfiqa.parameters import Architecture, CFIQARecipe
from iqabook.papers.cfiqa.task import CFIQATask
from iqabook.ratings.opinion import unit_quality
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model

RECIPES = Path(__file__).with_name("recipes")
# The paper's raters answer from 0 to 10.
RAW_TOP = 10


def fit(recipe: CFIQARecipe, lesson: Lesson, *, background: bool = False) -> Fitted:
    """The last step is kept. Any pool counts as the rated pairs do."""
    shape = recipe.model_dump(include={*Architecture.model_fields})
    start = _head(lesson.start) if lesson.start else None
    design = start.architecture if start else Architecture(**shape, background=background)
    parts = [part for part in (lesson.rated, lesson.pool) if len(part)]
    pairs = pd.concat(parts, join="inner", ignore_index=True)
    raw = "raw_mos" in pairs and pairs["raw_mos"].max() <= RAW_TOP
    quality = pairs["raw_mos"] / RAW_TOP if raw else unit_quality(pairs["mos"])
    groups = pairs["distorted" if recipe.rank_within == "mixture" else "source"]
    views = _views(pairs, design, recipe.saliency, lesson.memo)
    task = CFIQATask(design, recipe, views, quality, groups, lesson.seed)
    if start:
        task.model = start
    return Fitted(task.trained(lesson.memo.compute, lesson.label), design, task.reports)


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's distances, with the saliency that the head was trained with."""
    head, recipe = _head(checkpoint), describe_checkpoint(checkpoint).get("recipe", {})
    saliency = recipe.get("settings", {}).get("saliency")
    found = head(_views(pairs, head.architecture, saliency, memo))
    if head.architecture.anchored:
        copies = pairs.assign(distorted=pairs["reference"])
        found = mirrored(found, head(_views(copies, head.architecture, saliency, memo)))
    return pd.DataFrame({"distance": found.detach().numpy()})


def _head(path: Path) -> CFIQAHead:
    kind = describe_checkpoint(path)["model"]
    return load_checkpoint(path, kind, lambda stored: CFIQAHead(Architecture.checked(stored)))


def _views(pairs: pd.DataFrame, design: Architecture, saliency: str | None, memo: Memo) -> Tensor:
    options = {"saliency": saliency, "rcf_checkpoint": design.rcf_checkpoint}
    found = distances(pairs, design.networks, design.size, memo, search=False, **options)
    return model_input(found, design)


_head_model = partial(Model, recipe=CFIQARecipe, score=score, on_features=True)
CFIQA_MODEL = _head_model(CFIQA, fit=fit, recipes=RECIPES / "cfiqa", shipped=shipped("cfiqa"))
ARIQA_MODEL = _head_model(
    ARIQA, fit=partial(fit, background=True), recipes=RECIPES / "ariqa", shipped=shipped("ariqa")
)
