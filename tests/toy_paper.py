"""A sixth paper, added to a checkout as docs/architecture.md describes."""

TRAINING = """
from pathlib import Path

import torch

from iqabook.scoring.pairs import score_pairs
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.metrics.base import Metric
from iqabook.runtime.parameters import Section
from iqabook.training.model import Fitted, Model, Recipe


class ToyRecipe(Recipe):
    powers: tuple[float, ...]


class Architecture(Section):
    power: float


class Toy(Metric):
    name, higher_is_better, range, citation = "toy", False, (0.0, 1.0), "A. Toy, 2026"

    def __init__(self, weights=None, power=None):
        super().__init__()
        self.power = power or describe_checkpoint(weights)["architecture"]["power"]

    def compare(self, prepared, distorted):
        return (prepared - distorted).abs().pow(self.power).mean((1, 2, 3))


def fit(recipe, lesson):
    metrics = {power: Toy(power=power) for power in recipe.powers}
    scores = score_pairs(lesson.rated, metrics, torch.device("cpu"), None)
    power = scores.corrwith(lesson.rated["mos"], method="spearman").idxmin()
    return Fitted(metrics[power], Architecture(power=power))


MODELS = [Model(Toy, ToyRecipe, fit, Path(__file__).with_name("recipes"))]
"""
FILES = {"__init__.py": "MODEL_NAMES = ['toy']\n", "training.py": TRAINING}
FILES["recipes/small.yaml"] = "validation: 0\npowers: [0.5, 1, 2]\n"
ROW = {"model": "toy", "recipe": "small", "dataset": "simulated_cgh", "split": "once"}


def add_toy_paper(checkout):
    (package := checkout / "lib/iqabook/papers/toy").joinpath("recipes").mkdir(parents=True)
    for name, text in FILES.items():
        (package / name).write_text(text)
