"""An entry of `analyses`: the score tables that a paper's notebook reads, and where it writes."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.evaluation.score_tables import MAIN, ScoredSet
from iqabook.io.files import write_json
from iqabook.io.table_output import write_table
from iqabook.pipeline.workspace import destination, stage_output
from iqabook.runtime.errors import InputError


@dataclass(frozen=True)
class Analysis:
    """`entry` names score tables, and the `folder` in results/."""

    entry: Mapping[str, str]

    @property
    def folder(self) -> Path:
        return destination(f"results/{self.entry['folder']}")

    def sets(self, *models: str, key: str = "scores") -> list[ScoredSet]:
        """The score tables under the key; with `models`, only those that have one of them.

        The largest comes first.
        """
        found = ScoredSet.read_all(stage_output(self.entry[key]))
        found.sort(key=lambda own: -len(own.rows))
        return [own for own in found if not models or own.experiments(*models)]

    def featuring(self, model: str, key: str = "scores") -> list[tuple[ScoredSet, str]]:
        """The score tables with a main experiment of the model, each with that one's column."""
        if found := [(own, main) for own in self.sets(key=key) if (main := own.main(model))]:
            return found
        raise InputError(f"{self.entry[key]}: no experiment of {model} has arm: {MAIN}")

    def save(self, name: str, table: pd.DataFrame, **facts: Any) -> pd.DataFrame:
        """Write a table to four decimals, with some facts in every row."""
        rounded = table.round(4).assign(**facts)
        write_table(rounded, self.folder / f"tables/{name}.csv")
        return rounded

    def save_metrics(self, values: Mapping[str, Any]) -> None:
        """For `dvc metrics show`."""
        write_json(values, self.folder / "metrics.json")

    def figure(self, name: str) -> Path:
        """Where a figure goes."""
        return self.folder / f"figures/{name}.png"
