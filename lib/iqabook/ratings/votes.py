"""Ratings as a list. In a crowd's study, a stimulus × rater table would be nearly all gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

Side = Literal["stimulus", "rater"]


@dataclass(frozen=True)
class Votes:
    """Each `value`, with the positions of its `stimulus` in `stimuli` and `rater` in `raters`."""

    value: np.ndarray
    stimulus: np.ndarray
    rater: np.ndarray
    stimuli: "pd.Index[Any]"
    raters: "pd.Index[Any]"

    @classmethod
    def of(cls, ratings: "pd.DataFrame | Votes") -> "Votes":
        """From a stimulus × rater table, with NaN for gaps."""
        if isinstance(ratings, Votes):
            return ratings
        cells = ratings.to_numpy(float)
        rows, columns = np.nonzero(~np.isnan(cells))
        return cls(cells[rows, columns], rows, columns, ratings.index, ratings.columns)

    @classmethod
    def listed(cls, values: Any, stimuli: Any, raters: Any) -> Self:
        """From three columns. Gaps are dropped, and a rater's repeats of a stimulus averaged."""
        (rows, names), (columns, people) = pd.factorize(stimuli), pd.factorize(raters)
        means = pd.Series(np.asarray(values, float)).groupby([rows, columns]).mean().dropna()
        places = (means.index.get_level_values(level).to_numpy() for level in (0, 1))
        axes = pd.Index(names, name="stimulus"), pd.Index(people, name="rater")
        return cls(means.to_numpy(), next(places), next(places), *axes)

    @classmethod
    def joined(cls, parts: Sequence["Votes"]) -> "Votes":
        """Several studies' votes, matched by their names."""
        # An empty vote for each stimulus keeps the unrated ones, and the order of all.
        values = [np.r_[np.full(len(own.stimuli), np.nan), own.value] for own in parts]
        stimuli = [np.r_[own.stimuli, own.stimuli[own.stimulus]] for own in parts]
        raters = [np.r_[own.raters[[0] * len(own.stimuli)], own.raters[own.rater]] for own in parts]
        return cls.listed(*map(np.concatenate, (values, stimuli, raters)))

    def by(self, side: Side, statistic: str, values: np.ndarray | None = None, **how: Any) -> Any:
        """A Series of one of pandas' statistics, of the ratings or of other values for each."""
        names = self.stimuli if side == "stimulus" else self.raters
        groups = pd.Series(self.value if values is None else values).groupby(getattr(self, side))
        empty = 0 if statistic in ("count", "sum", "nunique") else np.nan
        found = groups.agg(statistic, **how).reindex(range(len(names)), fill_value=empty)
        return found.set_axis(names)

    def each(self, side: Side, statistic: str, values: np.ndarray | None = None, **how: Any) -> Any:
        """`by`, as an array with each rating's own."""
        return self.by(side, statistic, values, **how).to_numpy()[getattr(self, side)]

    def having(self, values: np.ndarray) -> Self:
        """With other values. NaN leaves a gap."""
        kept = ~np.isnan(values)
        return replace(
            self, value=values[kept], stimulus=self.stimulus[kept], rater=self.rater[kept]
        )

    def of_raters(self, chosen: np.ndarray) -> Self:
        """Only those of the raters that a mask chooses."""
        kept = self.having(np.where(chosen[self.rater], self.value, np.nan))
        return replace(kept, rater=chosen.cumsum()[kept.rater] - 1, raters=self.raters[chosen])
