"""BRISQUE, which CONTRIQUE is compared with."""

import math
from pathlib import Path

import pandas as pd
import torch
from pydantic import PositiveInt
from torch import Tensor, nn

from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import NoReferenceMetric
from iqabook.metrics.natural_statistics import brisque_features
from iqabook.papers.contrique.parameters import Regression
from iqabook.runtime.parameters import Section
from iqabook.training.features import NO_REFERENCE, Extractor
from iqabook.training.linear import fit_svr
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model

RECIPES = Path(__file__).with_name("recipes") / "brisque"
BRISQUE_FEATURES = 36


class Support(Section):
    """The number of a regressor's support `vectors`."""

    vectors: PositiveInt


class SupportVectors(nn.Module):
    """Σ aᵢ·exp(−γ‖s·x + o − vᵢ‖²) + b, from N×36 features x to N scores."""

    def __init__(self, design: Support) -> None:
        super().__init__()
        count, width = design.vectors, BRISQUE_FEATURES
        shapes = {
            "s": [width],
            "o": [width],
            "b": [],
            "gamma": [],
            "a": [count],
            "v": [count, width],
        }
        for name, shape in shapes.items():
            self.register_buffer(name, torch.zeros(shape))

    def forward(self, features: Tensor) -> Tensor:
        own = dict(self.named_buffers())
        scaled = features.to(own["s"].dtype) * own["s"] + own["o"]
        gaps = (scaled[:, None] - own["v"]).square().sum(2)
        return (-own["gamma"] * gaps).exp() @ own["a"] + own["b"]


class NaturalStatistics(Extractor):
    """BRISQUE's features."""

    key, compares = "brisque", False

    def forward(self, maps: Tensor, reference: Tensor | None) -> dict[str, Tensor]:
        return {NO_REFERENCE: brisque_features(maps)}


class BRISQUE(NoReferenceMetric):
    """As with its authors' model, lower is better: 0 to 100 over the ratings it was fitted to."""

    name, higher_is_better, range = "brisque", False, (-math.inf, math.inf)
    minimum_size = NaturalStatistics.minimum_size
    citation = "Mittal, Moorthy and Bovik, IEEE Transactions on Image Processing, 2012"

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.regressor = load_checkpoint(
            weights, self.name, lambda stored: SupportVectors(Support.checked(stored))
        )

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(brisque_features(images))


def fit(recipe: Regression, lesson: Lesson) -> Fitted:
    """A regressor is fitted anew, whatever the start."""
    scaler, svr = fit_svr(*NaturalStatistics().rows(lesson, NO_REFERENCE))
    design = Support(vectors=len(svr.support_))
    # From opinion of 1 to 5 to a score of 100 to 0.
    state = {"a": -25 * svr.dual_coef_[0], "b": 25 * (5 - svr.intercept_[0]), "gamma": svr.gamma}
    state |= {"s": scaler.scale_, "o": scaler.min_, "v": svr.support_vectors_}
    regressor = SupportVectors(design)
    regressor.load_state_dict({name: torch.tensor(own) for name, own in state.items()})
    return Fitted(regressor, design)


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    features = torch.from_numpy(NaturalStatistics().of(pairs, memo)[NO_REFERENCE])
    return pd.DataFrame(BRISQUE(checkpoint).regressor(features).numpy())


MODEL = Model(BRISQUE, Regression, fit, RECIPES, score=score, on_features=True)
