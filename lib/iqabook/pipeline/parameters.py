"""All of params.yaml, for checking it before a long run. Stages import only their own sections."""

from collections import Counter
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Self

from pydantic import NonNegativeInt, PositiveInt, StringConstraints, model_validator

from iqabook.datasets.parameters import Photographs, Pool, Protocol, PublicDataset, Raters, Union
from iqabook.holography.parameters import DeepCGHTraining, Holograms, Screen
from iqabook.papers.cfiqa.parameters import ARIQASection, CFIQASection, Recomputed
from iqabook.papers.contrique.parameters import CONTRIQUESection
from iqabook.papers.vaeqa.parameters import Leaves
from iqabook.papers.vsm.parameters import VSMParameters
from iqabook.pipeline.rows import NONE, SHIPPED, Experiment, column_name
from iqabook.runtime.parameters import Compute, Section

# It becomes the name of a stage, of a folder and of a part of a dotted key.
Name = Annotated[str, StringConstraints(pattern=r"^\w[\w-]*$")]


class Report(Section):
    """A folder of another run's results, whose verdicts stand `beside` this run's."""

    beside: str


class Parameters(Section):
    """The whole file, which explains each section."""

    seed: NonNegativeInt
    compute: Compute
    row: dict[str, Any] = {}  # noqa: RUF012
    experiments: dict[Name, Experiment]
    protocols: dict[Name, Protocol]
    baselines: dict[Name, tuple[str, ...]]
    analyses: dict[str, dict[Name, dict[str, str]]]
    galleries: dict[str, tuple[str, ...]]
    datasets: dict[Name, PublicDataset]
    replaced_by_dataset: tuple[str, ...]
    pools: dict[Name, Pool]
    unions: dict[Name, Union]
    rated_leaves: dict[Name, Leaves]
    photographs: Photographs
    saliency: str | None
    timed: bool
    own_code: str
    display: Screen
    deepcgh: DeepCGHTraining
    holograms: Holograms
    cfiqa: CFIQASection
    ariqa: ARIQASection
    vsm: VSMParameters
    contrique: CONTRIQUESection
    recomputed: Recomputed
    raters: Raters
    resamples: PositiveInt
    report: Report
    stages: tuple[str, ...]

    @model_validator(mode="after")
    def _rows_fit_together(self) -> Self:
        rows = self.experiments
        for key, row in rows.items():
            for name, table in {row.split: "protocols", row.dataset: "baselines"}.items():
                if name not in getattr(self, table):
                    raise ValueError(f"experiments.{key}: list {name} under {table}")
            if row.start not in (*rows, NONE, SHIPPED):
                raise ValueError(
                    f"experiments.{key}: there is no experiment {row.start} to start from"
                )
            if row.frozen and not self._repeats(row):
                raise ValueError(
                    f"experiments.{key}: a frozen row needs a start with its model and settings, "
                    "whose dataset is its learns_from, and which has a training for each seed"
                )
            if key in (NONE, SHIPPED, "baselines") or not row.seeds:
                raise ValueError(f"experiments.{key}: needs another name, or a seed")
        columns = Counter((row.dataset, column_name(key)) for key, row in rows.items())
        columns.update((dataset, n) for dataset, own in self.baselines.items() for n in {*own})
        if twice := [f"{name} on {dataset}" for (dataset, name), n in columns.items() if n > 1]:
            raise ValueError(f"names up to the first dash must differ: {', '.join(twice)}")
        if absent := {key for own in self.galleries.values() for key in own} - {*rows}:
            raise ValueError(f"galleries: there is no experiment {', '.join(sorted(absent))}")
        try:
            TopologicalSorter({key: [row.start] for key, row in rows.items()}).prepare()
        except CycleError as error:
            raise ValueError(f"{' and '.join(error.args[1][1:])} start in a circle") from None
        return self

    def _repeats(self, row: Experiment) -> bool:
        if (start := self.experiments.get(row.start)) is None or start.split not in self.protocols:
            return False
        enough = len(row.seeds) <= self.protocols[start.split].count * len(start.seeds)
        said, done = (
            (row.model, row.recipe, row.set, row.learns_from),
            (start.model, start.recipe, start.set, start.dataset),
        )
        return enough and said == done

    @property
    def metrics(self) -> tuple[str, ...]:
        """Every baseline that some stage scores."""
        teachers = (pool.teachers for pool in self.pools.values())
        return tuple({name: 0 for own in (*self.baselines.values(), *teachers) for name in own})
