"""Each paper's main table as it was printed, with our figures beside it."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from pydantic import Field

from iqabook.io.table_output import read_result
from iqabook.plots.names import display_name
from iqabook.runtime.parameters import Section


class Column(Section):
    """The `value` of some `rows` in `tables`, by their `key`. data/published/papers.yaml has them.

    Attributes:
        names: what the printed table calls the keys that differ.
    """

    title: str
    tables: tuple[str, ...]
    rows: str | None = None
    key: str = "metric"
    value: str = "srcc"
    names: dict[str, str] = Field(default_factory=dict)

    def cells(self, folders: Mapping[str, Path]) -> "pd.Series[str]":
        """As text. Each table's path starts with one of the `folders`, and it may be absent."""
        paths = [folders[own.partition("/")[0]] / own.partition("/")[2] for own in self.tables]
        if not (found := [read_result(path) for path in paths if path.is_file()]):
            return pd.Series(dtype=str)
        table = pd.concat(found).query(self.rows) if self.rows else pd.concat(found)
        values = table.set_index(self.key)[self.value].rename(self.names).dropna()
        values = values[~values.index.duplicated()]
        return values.map("{:.3f}".format if values.dtype.kind == "f" else str)


class MainTable(Section):
    """It has the rows of its first column, which is the paper's, and any `more`."""

    caption: str
    corner: str = "Method"
    columns: tuple[Column, ...]
    more: tuple[str, ...] = ()

    def text(self, printed: Path, human: Path, run: Path) -> pd.DataFrame:
        """From the folders of printed figures, of results on human ratings and of this run's."""
        folders = {"printed": printed, "human": human, "run": run}
        sets = read_result(human / "leaderboard/leaderboard.csv").drop_duplicates("dataset")
        subsets = sets["dataset"].map(display_name) + ", " + sets["extent"]
        named = dict(zip(sets["dataset"], subsets, strict=True))
        found = [(own.title, own.cells(folders)) for own in self.columns]
        columns = {title.format_map(named): cells for title, cells in found if len(cells)}
        table = pd.DataFrame(columns).reindex([*found[0][1].index, *self.more]).fillna("")
        return table.rename(index=display_name).rename_axis(self.corner).reset_index()
