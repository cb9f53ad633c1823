"""A rated dataset with its splits, and the parts of it that train, validate and test."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from iqabook.datasets.manifest import LABEL_KINDS
from iqabook.ratings.opinion import FivePointScale
from iqabook.runtime.seeds import generator_for


@dataclass(frozen=True)
class RatedSet:
    """Pairs, their splits, and where their labels came from.

    Attributes:
        pairs: as `Manifest.pairs`.
        roles: a row per `split` and `source`, with its `role`.
        description: `name`, `labels` (human or model), `score_column` and `digest`.
    """

    pairs: pd.DataFrame
    roles: pd.DataFrame
    description: dict[str, Any]

    @property
    def splits(self) -> list[str]:
        """The splits' names."""
        return list(dict.fromkeys(self.roles["split"]))

    @property
    def score_column(self) -> str:
        """`mos` or `dmos`: the column of `pairs` that holds the dataset's own scores."""
        return str(self.description["score_column"])

    @property
    def caption(self) -> str:
        """The data and the kind of its labels, for the face of a figure or a table."""
        kind = LABEL_KINDS[self.description["labels"]]
        return f"{self.description['name']}, {len(self.pairs)} pairs, {kind}"

    def sources(self, split: str, *roles: str) -> set[str]:
        """The source pictures that have one of the roles in the split."""
        chosen = (self.roles["split"] == split) & self.roles["role"].isin(roles)
        return set(self.roles["source"][chosen])

    def scale(self, split: str) -> FivePointScale:
        """The map to the scale of 1 to 5, fitted on the split's training pairs alone."""
        training = self.pairs["source"].isin(self.sources(split, "train"))
        return FivePointScale.fitted(self.pairs[self.score_column][training], self.score_column)

    def part(self, split: str, role: str) -> pd.DataFrame:
        """The pairs with a role in the split, with `mos` on the scale of 1 to 5.

        `std` and `sem` are on that scale too.
        """
        pairs = self.pairs[self.pairs["source"].isin(self.sources(split, role))]
        scale = self.scale(split)
        spreads = {name: pairs[name] * scale.stretch for name in ("std", "sem") if name in pairs}
        return pairs.assign(mos=scale(pairs[self.score_column]), **spreads)

    def provenance(self, split: str) -> dict[str, Any]:
        """What the checkpoint of a model that was trained on the split says of its data."""
        tested, scale = sorted(self.sources(split, "test")), vars(self.scale(split))
        return self.description | {"split": split, "test_sources": tested, "scale": scale}

    def with_validation(self, share: float, seed: int) -> Self:
        """The same tests. A split without validation pictures gives up a share of its training."""
        roles = self.roles.copy()
        for split in self.splits:
            training = roles.index[(roles["split"] == split) & (roles["role"] == "train")]
            if not self.sources(split, "validation") and len(training) > 1:
                drawn = generator_for(seed, "validation", split).permutation(training)
                roles.loc[drawn[: max(1, round(share * len(training)))], "role"] = "validation"
        return type(self)(self.pairs, roles, self.description)


def no_pairs() -> pd.DataFrame:
    """A table of pairs without a row."""
    return pd.DataFrame(columns=["reference", "distorted", "source", "mos"])


def visible_alone(pairs: pd.DataFrame) -> pd.DataFrame:
    """Without the pairs marked `needs_reference`, whose damage no picture alone gives away.

    If every pair is marked, all are kept.
    """
    marked = pairs.get("needs_reference", pd.Series(False, pairs.index)).astype(str) == "True"
    return pairs if marked.all() else pairs[~marked]
