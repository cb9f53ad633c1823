"""Columns of a score table against its ratings, over all the seeds that they were trained with."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd

from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.score_tables import ScoredSet


class Comparison:
    """A `Benchmark` of each experiment's first seed. Its tables gain the figures of the others.

    Args:
        names: the columns. Those with other splits than the first's are left out. A mapping gives
            each the name that the tables show.
        rows: a mask of the pairs that count.
        pooled: take all splits' test pairs together, and not split by split.
        options: as `Benchmark` takes them.

    Attributes:
        tested: `split`, `scene`, `mos`, and the scores by which higher is better.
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
        seeded = {shown[name]: _by_seed(scored, name) for name in shown}
        self._counts = {name: len(own) for name, own in seeded.items() if own}
        self._benchmarks = []
        for seed in range(max(self._counts.values(), default=1)):
            chosen = {[*seeded[new][seed:], old][0]: new for old, new in shown.items()}
            own = scored.tested(chosen).rename(columns=chosen)
            own = own if rows is None else own[rows[own.index].to_numpy()]
            folds = None if pooled else own["split"]
            options["resamples"] = 0 if seed else options.get("resamples", 1000)
            benchmark = Benchmark(own["mos"], own[self.names], own["scene"], folds, **options)
            self._benchmarks.append(benchmark)
            if not seed:
                self.tested, self.by_fold = own, self._benchmarks[0].by_fold

    def table(self) -> pd.DataFrame:
        """`Benchmark.table`, with `srcc_seed_1` and so on."""
        table, *others = (benchmark.table() for benchmark in self._benchmarks)
        for seed, other in enumerate(others, 1):
            table[f"srcc_seed_{seed}"] = other["srcc"].where(
                np.array([self._has(seed, n) for n in self.names])
            )
        return table

    def comparisons(
        self, featured: str | None = None, figure: Literal["srcc", "plcc"] = "srcc"
    ) -> pd.DataFrame:
        """`Benchmark.comparisons`, with `difference_seed_1` and so on."""
        table, *others = (own.comparisons(None, featured, figure) for own in self._benchmarks)
        for seed, other in enumerate(others, 1):
            known = [self._has(seed, *pair) for pair in table[["metric", "rival"]].to_numpy()]
            table[f"difference_seed_{seed}"] = other["difference"].where(np.array(known, bool))
        return table

    def _has(self, seed: int, *names: str) -> bool:
        """Whether all that depend on a seed were trained with so many, and there is one."""
        return min((self._counts[n] for n in names if n in self._counts), default=0) > seed


def _by_seed(scored: ScoredSet, column: str) -> list[str]:
    """The column under each of its seeds; none if it learns nothing."""
    name, dot, detail = column.partition(".")
    seeds = scored.record(column).get("seeds", [])
    return [f"{name}#{seed}{dot}{detail}" if n else column for n, seed in enumerate(seeds)]
