"""What a paper gives `fit` for each of its models, and what it gets from it.

A paper has `MODEL_NAMES` in its `__init__.py`, and the `MODELS` themselves in its `training.py`.
"""

import pkgutil
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd
from pydantic import Field

from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Optimiser, Section

if TYPE_CHECKING:  # recipes are checked without torch
    from torch import nn

    from iqabook.training.memo import Memo

PAPERS = Path(__file__).parents[1] / "papers"


class Recipe(Section):
    """Every setting of one model's training.

    Attributes:
        validation: the share of the training scenes that choose the checkpoint or the penalty,
            where the split sets none aside.
    """

    validation: float = Field(0, ge=0, lt=1)

    @property
    def learns(self) -> bool:
        """Whether it needs any ratings."""
        return True

    @property
    def shares_training(self) -> bool:
        """Whether the splits of one seed share a trained part, and so its luck."""
        return False

    @property
    def departures(self) -> list[str]:
        """What it does that its paper's method does not, apart from being smaller or shorter."""
        return []

    @property
    def descent(self) -> Optimiser | None:
        """The optimiser whose steps make it learn; None for a model that is solved for at once."""
        return getattr(self, "optimiser", None)

    def with_descent(self, optimiser: Optimiser) -> Self:
        """A copy with another `descent`."""
        return self.replace(optimiser=optimiser)

    def unused(self, given: Collection[str]) -> set[str]:
        """The dotted keys that have no effect, if these of start, pool and unlabelled are given."""
        return set()


@dataclass(frozen=True)
class Lesson:
    """All that a paper's `fit` may learn from. No table shows a test scene, and any may be empty.

    Attributes:
        rated, validation: pairs with `mos` from 1 to 5.
        pool: further rated pairs, on the same scale.
        unlabelled: pairs or single pictures.
        start: the checkpoint to carry on from.
        seed: of this split.
        shared_seed: of work that needs no ratings, which all splits can then share.
        label: of the progress bar; None shows none.
    """

    rated: pd.DataFrame
    validation: pd.DataFrame
    pool: pd.DataFrame
    unlabelled: pd.DataFrame
    start: Path | None
    seed: int
    shared_seed: int
    memo: "Memo"
    label: str | None

    @property
    def all_rated(self) -> list[pd.DataFrame]:
        """For a model that chooses no setting on the validation scenes, so that they train too."""
        return [self.rated, self.pool, self.validation]

    @property
    def pictures(self) -> list[str]:
        """The undistorted pictures of `unlabelled`."""
        return [*self.unlabelled.get("reference", self.unlabelled["distorted"]).unique()]


@dataclass(frozen=True)
class Fitted:
    """A trained network, what builds it, and the reports of its training."""

    network: "nn.Module"
    architecture: Section
    history: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True)
class Model:
    """A quality model that can be trained.

    Attributes:
        metric: its `Metric` class, which is built from a checkpoint.
        recipe: the schema of the files in the folder `recipes`.
        default: the recipe for training from no start. With a start it is `finetune`.
        kind: its checkpoints' name for it, if that is not the metric's.
        shipped: its weights in the package.
        score: from a checkpoint, pairs and a `Memo` to a table whose first column holds the
            metric's scores, if that can be had faster or with more details than from the metric.
        on_features: it learns from features that all splits share, so they take turns.
    """

    metric: Any
    recipe: type[Recipe]
    fit: Callable[[Any, Lesson], Fitted]
    recipes: Path
    default: str = "small"
    kind: str | None = None
    shipped: Path | None = None
    score: Callable[[Path, pd.DataFrame, "Memo"], pd.DataFrame] | None = None
    on_features: bool = False

    @property
    def name(self) -> str:
        return str(self.metric.name)

    @property
    def columns(self) -> list[str]:
        """The pictures that each row of its manifests must name."""
        behind = ["background"] * ("background" in self.metric.extras)
        return [*["reference"] * self.metric.needs_reference, "distorted", *behind]


def model_papers() -> dict[str, str]:
    """The folder in papers/ of each model, by name."""
    papers = [entry.name for entry in pkgutil.iter_modules([PAPERS]) if entry.ispkg]
    return {
        name: paper
        for paper in papers
        for name in getattr(import_module(f"iqabook.papers.{paper}"), "MODEL_NAMES", ())
    }


def find_model(name: str) -> Model:
    """The named model. Only its own paper's code is loaded."""
    if name not in (papers := model_papers()):
        raise InputError(f"no model named {name!r} can be fitted; there are {', '.join(papers)}")
    models: list[Model] = import_module(f"iqabook.papers.{papers[name]}.training").MODELS
    return {model.name: model for model in models}[name]
