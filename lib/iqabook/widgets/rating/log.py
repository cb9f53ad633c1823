"""A study's file of ratings, to which several raters may add at once."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

import pandas as pd

from iqabook.io.files import needing_room
from iqabook.io.table_output import as_csv, read_result, write_table
from iqabook.runtime.errors import InputError

# The pipeline deletes and rewrites what lies in these folders of a workspace.
REGENERATED = ("build", "results", "runs")


def is_regenerated(path: Path) -> bool:
    """Whether a run of the pipeline may delete the file."""
    folders = path.resolve().parents
    return any(f.name in REGENERATED and (f.parent / "dvc.yaml").is_file() for f in folders)


class RatingLog:
    """A CSV file with a row per rating and these `columns`. Rows are only ever added."""

    def __init__(self, path: Path, columns: list[str]) -> None:
        if is_regenerated(path):
            raise InputError(f"{path}: `dvc repro` may delete that; keep ratings in data/local")
        self.path, self.columns = path, columns

    def read(self) -> pd.DataFrame:
        """All ratings so far, as text."""
        if not self.path.is_file() or not self.path.stat().st_size:
            return pd.DataFrame(columns=self.columns)
        try:
            rows = read_result(self.path, self.columns)
        except ValueError as error:
            raise InputError(f"{self.path}: not as the rating tool wrote it: {error}") from error
        if list(rows.columns) != self.columns:
            raise InputError(
                f"{self.path} has other columns than this study's, which are "
                f"{', '.join(self.columns)}: name a new file"
            )
        return rows

    def gain(self, column: str) -> None:
        """Give a file of an earlier release the last of the `columns`, with empty cells."""
        with suppress(InputError):
            if len(rows := RatingLog(self.path, self.columns[:-1]).read()):
                write_table(rows.assign(**{column: ""}), self.path)

    def add(self, rows: pd.DataFrame) -> None:
        """Append one rater's rows, but for those given in another tab, and wait for the disk."""
        with needing_room(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b", buffering=0) as stream:
                fcntl.flock(stream, fcntl.LOCK_EX)
                known, size = self.read(), stream.seek(0, os.SEEK_END)
                answered = known["stimulus"][known["rater"].isin(rows["rater"])]
                text = as_csv(rows[~rows["stimulus"].isin(answered)][self.columns])
                if size:  # an editor may have dropped the last line's end
                    ended = os.pread(stream.fileno(), 1, size - 1) == b"\n"
                    text = ("" if ended else "\n") + text.partition("\n")[2]
                rest = text.encode()
                try:
                    while rest:
                        rest = rest[stream.write(rest) :]
                    os.fsync(stream.fileno())
                except OSError:
                    stream.truncate(size)  # half a row would spoil the next
                    raise
