"""The paper's controls: the plain distance in a network's taps, or in its best five layers."""

import math
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import torch
from torch import Tensor, nn

from iqabook.datasets.layouts.confusion import further_views
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.papers.cfiqa.model import PLAIN, Distances, load_backbone, unit_features
from iqabook.papers.cfiqa.parameters import DistanceRecipe
from iqabook.pretrained.backbones import TAPS
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model

RECIPES = Path(__file__).with_name("recipes") / "feature_distance"


class Choice(nn.Module):
    """The `layers` that are averaged, and the `scale` that lets folds' distances be pooled."""

    layers: Tensor
    scale: Tensor

    def __init__(self, design: DistanceRecipe) -> None:
        super().__init__()
        self.design = design
        self.register_buffer("layers", torch.zeros(design.layers or 1, dtype=torch.long))
        self.register_buffer("scale", torch.ones(()))

    def forward(self, found: dict[str, Tensor], view: str) -> Tensor:
        """N distances, from what `Distances` gives."""
        if not self.design.layers:
            return found[view][:, PLAIN].sum(1) / len(TAPS[self.design.backbone])
        return found[f"{view}/layers"][:, self.layers].mean(1) / self.scale


class FeatureDistance(Metric):
    """The squared distance of unit features: summed over channels, and averaged over the rest."""

    name, higher_is_better, range, minimum_size = "feature_distance", False, (0.0, math.inf), 32
    citation = "The baselines of Duan et al., arXiv:2204.04900, 2022"

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.choice = _choice(weights)
        self.backbone = load_backbone(self.choice.design.backbone)

    def prepare(self, reference: Tensor) -> list[Tensor]:
        design = self.choice.design
        maps = unit_features(self.backbone, reference, design.size, every_layer=bool(design.layers))
        return [own for n, own in enumerate(maps) if not design.layers or n in self.choice.layers]

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        both = zip(prepared, self.prepare(distorted), strict=True)
        gaps = [(x - y).square().sum(1).mean((1, 2)) for x, y in both]
        return torch.stack(gaps).mean(0) / self.choice.scale


def best_layers(distances: Tensor, opinion: Sequence[float], count: int = 5) -> list[int]:
    """For "Baseline+": the columns of N×L distances that fall most steadily with opinion."""
    table = pd.DataFrame(distances.numpy())
    srcc = table.corrwith(pd.Series(list(opinion)), method="spearman")
    return sorted(srcc.nsmallest(count).index)


def fit(recipe: DistanceRecipe, lesson: Lesson) -> Fitted:
    """Choose the layers whose distances fall most steadily with opinion, if any are asked for."""
    choice = Choice(recipe)
    if recipe.layers:
        found = _distances(lesson.rated, recipe, lesson.memo)
        chosen = best_layers(found["reference/layers"], [*lesson.rated["mos"]], recipe.layers)
        choice.layers = torch.tensor(chosen)
        choice.scale = choice(found, "reference").mean()
    return Fitted(choice, recipe)


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The distance, and for AR scenes those of their `further_views`."""
    choice = _choice(checkpoint)
    found = _distances(pairs, choice.design, memo)
    scores = {"distance": choice(found, "reference")}
    if views := further_views(pairs):
        scores["background"] = choice(found, "background")
        shown = _distances(views["displayed"], choice.design, memo)
        scores["displayed"] = choice(shown, "reference")
    return pd.DataFrame(scores)


def _choice(path: PathLike) -> Choice:
    kind = FeatureDistance.name
    return load_checkpoint(path, kind, lambda stored: Choice(DistanceRecipe.checked(stored)))


def _distances(pairs: pd.DataFrame, design: DistanceRecipe, memo: Memo) -> dict[str, Tensor]:
    return Distances(design.backbone, design.size, search=design.learns).of(pairs, memo)


MODEL = Model(FeatureDistance, DistanceRecipe, fit, RECIPES, score=score, on_features=True)
