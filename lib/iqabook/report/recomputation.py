"""Making a run's tables again from its score tables, by the stages' own notebooks."""

import contextlib
import io
import json
import os
import shutil
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from unittest.mock import patch

from iqabook.io.files import copy_file, write_json
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.stages import Stage, read_stages
from iqabook.pipeline.workspace import STAGE_VARIABLE, WORKSPACE_VARIABLE, files_in
from iqabook.runtime.errors import InputError

# Tags the cell by whose end a notebook has written all that follows from the score tables.
TAG = "tables-done"
Cell = dict[str, Any]


def table_cells(notebook: Path) -> list[Cell]:
    """The code cells up to the one with the `TAG`; none if there is no such cell."""
    cells = [c for c in json.loads(notebook.read_bytes())["cells"] if c["cell_type"] == "code"]
    ends = [n for n, cell in enumerate(cells, 1) if TAG in cell["metadata"].get("tags", ())]
    return cells[: max(ends, default=0)]


class Recomputation:
    """A scratch workspace with the parameters of the workspace `root`."""

    def __init__(self, root: Path, scratch: Path) -> None:
        self.root, self.scratch, self.stages = root, scratch, read_stages(root)
        self._made: dict[Any, dict[str, bytes]] = {}
        values = read_yaml(root / "params.yaml") | {"compute": {"workers": 1}}
        write_json(values, scratch / "params.yaml")
        copy_file(root / "dvc.yaml", scratch / "dvc.yaml")
        shutil.copytree(root / "data/published", scratch / "data/published")

    def tables(self, results: Path, faults: list[str]) -> dict[str, bytes]:
        """By name, the content of all that follows from the score tables in a folder of results."""
        made: dict[str, bytes] = {}
        for stage in self.stages.values():
            cells = table_cells(self.root / stage.notebook) if stage.notebook else []
            if cells and (scores := _scores(stage, results)):
                key = stage.name, *((name, path.read_bytes()) for name, path in scores.items())
                try:
                    if key not in self._made:
                        self._made[key] = self._run(stage, cells, scores)
                    made |= self._made[key]
                except (InputError, KeyError, ValueError) as error:
                    faults.append(f"{stage.name}: cannot be made again from the scores: {error}")
        return made

    def _run(self, stage: Stage, cells: list[Cell], scores: Mapping[str, Path]) -> dict[str, bytes]:
        shutil.rmtree(folder := self.scratch / "results", ignore_errors=True)
        for name, path in scores.items():
            copy_file(path, folder / name)
        variables: dict[str, Any] = {}
        with (
            patch.dict(
                os.environ, {WORKSPACE_VARIABLE: str(self.scratch), STAGE_VARIABLE: "verify"}
            ),
            contextlib.redirect_stdout(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
        ):
            for cell in cells:
                exec("".join(cell["source"]), variables)
                if "parameters" in cell["metadata"].get("tags", ()):
                    variables["key"] = stage.key
        made = {own.relative_to(folder).as_posix(): own for own in files_in([folder])}
        return {name: path.read_bytes() for name, path in made.items() if name not in scores}


def _scores(stage: Stage, results: Path) -> dict[str, Path]:
    """The score tables and records that a stage reads, as far as the folder has them."""
    deps = [own.removeprefix("results/") for own in stage.deps if own.startswith("results/")]
    paths = (own for dep in deps for own in (results / dep, (results / dep).with_suffix(".json")))
    files = files_in(path for path in paths if path.exists())
    return {file.relative_to(results).as_posix(): file for file in files}
