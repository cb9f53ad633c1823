"""A row of the table `experiments`."""

from typing import Any

from pydantic import NonNegativeInt, PositiveInt

from iqabook.runtime.parameters import NO_PATH, Section

# DVC has no optional dependency, so the stage `placeholders` makes an empty set and an empty fit.
NONE, SHIPPED = "none", "shipped"
EVERY_PAPER = "."
MAIN = "main"


class Experiment(Section):
    """A model that is trained by a recipe, and tested on each split of a dataset.

    Attributes:
        recipe: one of the model's, a file, or what such a file would hold.
        set: the settings that differ from the recipe's.
        split: an entry of `protocols`.
        seed: one, or several to train with each.
        start: another experiment to carry on from, or `shipped`.
        learns_from: a rated set that trains in place of the dataset's other scenes.
        pool: a rated set that trains beside them.
        unlabelled: a set of pairs or pictures.
        budget: use only so many ratings.
        every: train and test on every n-th pair of the dataset alone.
        curve: also train the first split for half and twice the steps, to show if it has converged.
        frozen: train nothing, and score with the start's checkpoints, one for each seed.
        details: keep the model's further scores, such as each crop's, or the named ones.
        ranked: whether it is on the leaderboard.
        arm: what it is in its paper's comparison. The `main` one stands for its model.
        paper_size: whether it has the size and the schedule that the paper gives.
        paper: the folder of papers/ that its stage depends on.
        reads: the file or folder that holds the user's own files which it names.
    """

    model: str
    recipe: str | dict[str, Any]
    set: dict[str, Any] = {}  # noqa: RUF012
    dataset: str
    split: str
    seed: NonNegativeInt | tuple[NonNegativeInt, ...] = 0
    start: str = NONE
    learns_from: str = NONE
    pool: str = NONE
    unlabelled: str = NONE
    budget: PositiveInt | None = None
    every: PositiveInt = 1
    curve: bool = False
    frozen: bool = False
    details: bool | tuple[str, ...] = False
    ranked: bool | None = None
    arm: str | None = None
    paper_size: bool = False
    paper: str = EVERY_PAPER
    reads: str = NO_PATH

    @property
    def seeds(self) -> list[int]:
        return [self.seed] if isinstance(self.seed, int) else [*dict.fromkeys(self.seed)]

    @property
    def sets(self) -> list[str]:
        """All the sets that it reads."""
        named = self.dataset, self.learns_from, self.pool, self.unlabelled
        return [name for name in named if name != NONE]


def column_name(key: str) -> str:
    """An experiment's column in its dataset's score table: its name up to the first dash."""
    return key.partition("-")[0]
