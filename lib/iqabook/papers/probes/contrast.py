"""A control that knows almost nothing: MDSI, and whether the contrast has risen or fallen."""

import math
from pathlib import Path

import pandas as pd
import torch
from torch import Tensor, nn

from iqabook.imaging.colour import with_channels
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.gradient import MDSI
from iqabook.runtime.parameters import Section
from iqabook.training.features import FULL_REFERENCE, Extractor, linear_layer
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model, Recipe

RECIPES = Path(__file__).with_name("recipes") / "mdsi_contrast"


class TwoClues(Extractor):
    """MDSI, and the log of the ratio of the two grey pictures' deviations."""

    key = "mdsi and contrast"

    def forward(self, maps: Tensor, reference: Tensor | None) -> dict[str, Tensor]:
        pair = [maps if reference is None else reference.expand(len(maps), -1, -1, -1), maps]
        before, after = (with_channels(own, 1).flatten(1).std(1) + 1e-3 for own in pair)
        return {FULL_REFERENCE: torch.stack([MDSI()(*pair), (after / before).log()], 1)}


class MDSIWithContrast(Metric):
    """A straight line in `TwoClues`, from about 1 to 5."""

    name, higher_is_better, range = "mdsi_contrast", True, (-math.inf, math.inf)
    citation, minimum_size = "This workbook's control", TwoClues.minimum_size

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.regressor = load_checkpoint(weights, self.name, lambda _: nn.Linear(2, 1))
        self.requires_grad_(False)

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        clues = TwoClues()(distorted, prepared)[FULL_REFERENCE]
        return self.regressor(clues.to(self.regressor.weight.dtype))[:, 0]


def fit(recipe: Recipe, lesson: Lesson) -> Fitted:
    """By least squares, whatever the start."""
    from sklearn.linear_model import LinearRegression

    features, pairs = TwoClues().examples([lesson.rated, lesson.pool], FULL_REFERENCE, lesson.memo)
    line = LinearRegression().fit(features, pairs["mos"])
    return Fitted(linear_layer(line.coef_, float(line.intercept_)), Section())


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    features = torch.from_numpy(TwoClues().of(pairs, memo)[FULL_REFERENCE])
    return pd.DataFrame(MDSIWithContrast(checkpoint).regressor(features).numpy())


MODEL = Model(MDSIWithContrast, Recipe, fit, RECIPES, score=score, on_features=True)
