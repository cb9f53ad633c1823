"""An entry of `analyses`: the score tables that a paper's notebooks read, and where they write."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.files import write_json
from iqabook.io.table_output import TEXT_COLUMNS, read_result, write_table
from iqabook.pipeline.workspace import destination, stage_output
from iqabook.runtime.errors import InputError

TEXT = [*TEXT_COLUMNS, "dataset", "trained_on", "tested_on"]


@dataclass(frozen=True)
class Analysis:
    """`entry` names score tables, and the `folder` in results/."""

    entry: Mapping[str, str]

    def sets(self, *models: str, key: str = "scores") -> list[ScoredSet]:
        """The score tables under the key; with `models`, only those that have one of them.

        The largest comes first.
        """
        found = ScoredSet.read_all(stage_output(self.entry[key]))
        found.sort(key=lambda own: -len(own.rows))
        return [own for own in found if not models or own.experiments(*models)]

    def sets_with(self, column: str) -> list[ScoredSet]:
        """The score tables that have a column, of which there must be one."""
        if not (found := [own for own in self.sets() if column in own.columns]):
            raise InputError(f"{self.entry['scores']}: no score table has a column {column}")
        return found

    def save(self, name: str, table: pd.DataFrame, **facts: Any) -> pd.DataFrame:
        """Write a table to four decimals, with some facts in every row."""
        rounded = table.round(4).assign(**facts)
        write_table(rounded, destination(f"results/{self.entry['folder']}/tables/{name}.csv"))
        return rounded

    def save_metrics(self, values: Mapping[str, Any]) -> None:
        """For `dvc metrics show`."""
        write_json(values, destination(f"results/{self.entry['folder']}/metrics.json"))

    def table(self, name: str) -> pd.DataFrame:
        """What `save` wrote; empty if it was not asked to."""
        path = stage_output(f"results/{self.entry['folder']}/tables") / f"{name}.csv"
        return read_result(path, TEXT) if path.is_file() else pd.DataFrame()

    def figure(self, name: str) -> Path:
        """Where a figure goes."""
        return destination(f"results/{self.entry['folder']}/figures/{name}.png")
