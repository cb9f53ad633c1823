"""Columns of a score table against its ratings, with intervals that cover the luck of training."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.jackknife import p_values, q_values
from iqabook.evaluation.rules import doubt, student_half_width
from iqabook.evaluation.score_tables import ScoredSet


class Comparison:
    """A `Benchmark` for each training seed, whose figures are averaged.

    A half h of an interval over scenes grows in two ways. Where each split is trained with a seed
    of its own, it is at least Student's for the mean over the splits; for splits that share test
    scenes the two add in squares. Where an experiment has several seeds, Student's for their mean
    is added in squares, which is Banerjee's bound. benchmarks/trained_intervals.py checks both.

    Args:
        names: the columns. Those with other splits than the first's are left out. A mapping gives
            each the name that the tables show.
        rows: a mask of the pairs that count.
        pooled: take all splits' test pairs together, and not split by split.
        options: as `Benchmark` takes them.

    Attributes:
        tested: `split`, `scene`, `mos`, and the first seed's scores, by which higher is better.
        doubts: by name, any `doubt` about a column's training.
    """

    def __init__(
        self,
        scored: ScoredSet,
        names: Iterable[str] | Mapping[str, str],
        rows: "pd.Series[bool] | None" = None,
        *,
        pooled: bool = False,
        **options: Any,
    ) -> None:
        shown = names if isinstance(names, Mapping) else {name: name for name in names}
        shown = {name: shown[name] for name in scored.comparable(shown)}
        self.names = [*shown.values()]
        self._columns = (
            {new: old for old, new in shown.items()} if isinstance(names, Mapping) else {}
        )
        seeded = {shown[name]: _by_seed(scored, name) for name in shown}
        self._records = {new: scored.record(old) for old, new in shown.items()}
        self.doubts = pd.Series({name: doubt(own) for name, own in self._records.items()})
        self._seeds = {name: len(own) for name, own in seeded.items() if own}
        self._shared = {name for name, own in self._records.items() if own.get("shared")}
        self._benchmarks = []
        for seed in range(max(self._seeds.values(), default=1)):
            chosen = {[*seeded[new][seed:], old][0]: new for old, new in shown.items()}
            own = scored.tested(chosen).rename(columns=chosen)
            own = own if rows is None else own[rows[own.index].to_numpy()]
            folds = None if pooled else own["split"]
            options["resamples"] = 0 if seed else options.get("resamples", 1000)
            benchmark = Benchmark(own["mos"], own[self.names], own["scene"], folds, **options)
            self._benchmarks.append(benchmark)
            if not seed:
                self.tested, self.by_fold = own, benchmark.by_fold

    def table(self) -> pd.DataFrame:
        """`Benchmark.table`. `seeds` counts the trainings that SRCC's interval covers."""
        tables = [benchmark.table() for benchmark in self._benchmarks]
        table = pd.DataFrame(
            [
                pd.concat([own.loc[name] for own in tables[: self._count(name)]], axis=1).mean(
                    axis=1
                )
                for name in self.names
            ],
            tables[0].index,
        )
        for figure in ("srcc", "plcc", "rmse"):
            for side in (f"{figure}_low", f"{figure}_high"):
                table[side] += table[figure] - tables[0][figure]
        members, bounds = [[name] for name in self.names], ["srcc_low", "srcc_high"]
        by_seed, by_fold = [own["srcc"] for own in tables], self._folds("srcc")[self.names]
        below, above = (
            self._widened((table[side] - table["srcc"]).abs(), members, by_seed, by_fold)
            for side in bounds
        )
        table[bounds] = np.stack([table["srcc"] - below, table["srcc"] + above], 1)
        correlations = table.filter(regex="^(srcc|plcc)_(low|high)").clip(-1, 1)
        return table.assign(**correlations, seeds=[*map(self._trainings, members)])

    def comparisons(
        self, featured: str | None = None, figure: Literal["srcc", "plcc"] = "srcc"
    ) -> pd.DataFrame:
        """`Benchmark.comparisons`, with `seeds` as in `table`, and any `doubt` about a side.

        Where the names are not the score table's, `column` and `rival_column` give those.
        """
        tables = [own.comparisons(None, featured, figure) for own in self._benchmarks]
        table, folds = tables[0], self._folds(figure)
        members = table[["metric", "rival"]].to_numpy().tolist()
        by_seed = [own["difference"] for own in tables]
        by_fold = folds[table["metric"]] - folds[table["rival"]].to_numpy()
        half = self._widened(table["high"] - table["difference"], members, by_seed, by_fold)
        mean = self._known(members, by_seed).mean(axis=1)
        p = pd.Series(p_values(mean, half, table["sources"]), table.index)
        table = table.assign(difference=mean, low=mean - half, high=mean + half, p=p, q=q_values(p))
        doubts = [self.doubts[a] or doubt(self._records[b], is_rival=True) for a, b in members]
        table = table.assign(seeds=[*map(self._trainings, members)], doubt=doubts)
        sides = {"column": "metric", "rival_column": "rival"} if self._columns else {}
        return table.assign(**{new: table[old].map(self._columns) for new, old in sides.items()})

    def _folds(self, figure: str) -> pd.DataFrame:
        return self.by_fold.pivot(index="fold", columns="metric", values=figure)

    def _count(self, *names: str) -> int:
        """How many seeds all those have that have several."""
        return min((n for name in names if (n := self._seeds.get(name, 1)) > 1), default=1)

    def _known(self, members: Sequence[list[str]], by_seed: list[Any]) -> pd.DataFrame:
        """A row for each figure, and a column for each seed that it has."""
        counts = np.array([self._count(*names) for names in members], int)
        values = pd.DataFrame(np.stack(by_seed, 1))
        return values.where(np.arange(len(by_seed)) < counts[:, None])

    def _widened(
        self, half: Any, members: Sequence[list[str]], by_seed: list[Any], by_fold: pd.DataFrame
    ) -> np.ndarray:
        once = [any(self._seeds.get(name) == 1 for name in names) for names in members]
        splits = student_half_width(by_fold.T).to_numpy() * once * (len(by_fold) > 2)
        apart = self.tested.groupby("scene")["split"].nunique().max() == 1
        half = (np.maximum if apart else np.hypot)(half.to_numpy(), splits)
        return np.asarray(np.hypot(half, student_half_width(self._known(members, by_seed))))

    def _trainings(self, names: list[str]) -> float:
        """Of the one that has the fewest; NaN if none of them is trained."""
        splits = self.by_fold["fold"].nunique()
        counts = (
            seeds if seeds > 1 or name in self._shared or splits < 3 else splits
            for name in names
            if (seeds := self._seeds.get(name))
        )
        return min(counts, default=np.nan)


def _by_seed(scored: ScoredSet, column: str) -> list[str]:
    """The column under each of its seeds; none if it learns nothing."""
    name, dot, detail = column.partition(".")
    seeds = scored.record(column).get("seeds", [])
    return [f"{name}#{seed}{dot}{detail}" if n else column for n, seed in enumerate(seeds)]
