"""An experiment: one row of the table `experiments`, and where its stage leaves its files."""

import json
import shutil
from pathlib import Path
from typing import Any

from pydantic import NonNegativeInt, PositiveInt

from iqabook.datasets.manifest import read_pairs
from iqabook.datasets.sets import describe_set
from iqabook.pipeline.workspace import compute_settings, destination, stage_output, workspace
from iqabook.runtime.parameters import Section
from iqabook.training.fit import Sources
from iqabook.training.memo import Memo
from iqabook.training.model import Model, model_papers
from iqabook.training.recipes import recipe_names

NONE, SHIPPED = "none", "shipped"


class Experiment(Section):
    """A model that is trained by a recipe, and tested on each split of a dataset.

    Attributes:
        recipe: one of the model's, a file in profiles/, or what such a file would hold.
        split: an entry of `protocols`.
        seed: one, or several to train with each.
        start: another experiment to carry on from, or `shipped`.
        learns_from: a rated set that trains in place of the dataset's other scenes.
        pool: a rated set that trains beside them.
        unlabelled: a set of pairs or pictures.
        budget: use only so many ratings.
        frozen: train nothing, and score with the start's checkpoints, one for each seed.
        details: keep the model's further scores, such as each crop's, or the named ones.
        ranked: whether it is on the leaderboard; by default, if its column has the model's name.
        digest: a hash of the files that the recipe names, which `make` fills in.
    """

    model: str
    recipe: str | dict[str, Any]
    dataset: str
    split: str
    seed: NonNegativeInt | tuple[NonNegativeInt, ...] = 0
    start: str = NONE
    learns_from: str = NONE
    pool: str = NONE
    unlabelled: str = NONE
    budget: PositiveInt | None = None
    frozen: bool = False
    details: bool | tuple[str, ...] = False
    ranked: bool | None = None
    digest: str | None = None

    @property
    def seeds(self) -> list[int]:
        return [self.seed] if isinstance(self.seed, int) else [*dict.fromkeys(self.seed)]

    @property
    def sets(self) -> list[str]:
        """All that it reads."""
        named = self.dataset, self.learns_from, self.pool, self.unlabelled
        return [name for name in named if name != NONE]

    def recipe_in(self, root: Path, model: Model) -> str | Path | dict[str, Any]:
        """The recipe, with a file's path starting in the workspace."""
        is_file = isinstance(self.recipe, str) and self.recipe not in recipe_names(model)
        return root / str(self.recipe) if is_file else self.recipe

    def sources(self, model: Model, split: str, seed: int) -> Sources:
        """What earlier stages have made for one of its trainings."""
        named = {"rated": self.learns_from, "pool": self.pool, "unlabelled": self.unlabelled}
        folders = {k: stage_output(f"build/sets/{v}") for k, v in named.items() if v != NONE}
        given: dict[str, Any] = {role: read_pairs(folder) for role, folder in folders.items()}
        if "rated" in folders:
            given["description"] = describe_set(folders["rated"])
        if self.start == SHIPPED:
            given["start"] = model.shipped
        elif self.start != NONE:
            earlier = trained(self.start)
            own = (split, seed), (split, earlier[0][1]), (earlier[0][0], seed), earlier[0]
            which = next(key for key in own if key in earlier)
            which = earlier[self.seeds.index(seed)] if self.frozen else which
            given["start"] = checkpoint(self.start, *which)
            given["start_saw"] = read_pairs(given["start"].with_suffix(""))
        return Sources(**given, budget=self.budget)


def column_name(key: str) -> str:
    """An experiment's column in its dataset's score table: its name up to the first dash."""
    return key.partition("-")[0]


def file_name(split: str, seed: int) -> str:
    """Of one training's checkpoint. The folder of the same stem lists what it learnt from."""
    return f"{split}-seed-{seed}.safetensors"


def made_by(key: str) -> dict[str, Any]:
    """The record of an experiment that has run."""
    return dict(json.loads(stage_output(f"build/fits/{key}/record.json").read_bytes()))


def trained(key: str) -> list[tuple[str, int]]:
    """The split and the seed of each of an experiment's checkpoints."""
    return [(split, seed) for split, seed in made_by(key)["checkpoints"]]


def checkpoint(key: str, *which: Any) -> Path:
    """An experiment's checkpoint for a split and a seed, or else its first."""
    return stage_output(f"build/fits/{key}") / file_name(*which or trained(key)[0])


def shared_work(key: str, model: str) -> Memo:
    """The memo of the model's paper. That of any other version of its code is deleted."""
    code = json.loads((workspace() / f"build/stamps/experiments/{key}").read_bytes())["code"]
    folder = destination("build/memo") / model_papers()[model] / code
    for other in {*folder.parent.glob("*")} - {folder}:
        shutil.rmtree(other)
    return Memo(folder, compute_settings())
