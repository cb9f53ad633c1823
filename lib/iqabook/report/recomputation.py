"""Making a run's tables again from its score tables, by the notebooks of the `evaluate_` stages."""

import contextlib
import io
import json
import os
import shutil
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from iqabook.io.files import copy_file, visible_files
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import expanded, notebook_stages, read_pipeline
from iqabook.pipeline.workspace import STAGE_VARIABLE, WORKSPACE_VARIABLE
from iqabook.runtime.errors import InputError

PREFIX = "evaluate_"


class Recomputation:
    """A scratch workspace with the parameters of the workspace `root`."""

    def __init__(self, root: Path, scratch: Path) -> None:
        values = read_yaml(root / "params.yaml")
        values["compute"] = {"workers": 1}
        self.root, self.scratch, self.pipeline = (
            root,
            scratch,
            expanded(read_pipeline(root), values),
        )
        self._made: dict[Any, dict[str, bytes]] = {}
        scratch.mkdir(exist_ok=True)
        YAML().dump(values, scratch / "params.yaml")
        copy_file(root / "dvc.yaml", scratch / "dvc.yaml")
        shutil.copytree(root / "data/published", scratch / "data/published")

    def tables(self, results: Path, faults: list[str]) -> dict[str, bytes]:
        """By name, the content of all that follows from the score tables in a folder of results."""
        made: dict[str, bytes] = {}
        for stage, notebook in notebook_stages(self.pipeline).items():
            if stage.startswith(PREFIX) and (inputs := dict(self._scores(stage, results))):
                key = stage, *((name, path.read_bytes()) for name, path in inputs.items())
                try:
                    if key not in self._made:
                        self._made[key] = self._run(stage, notebook, inputs)
                    made |= self._made[key]
                except (InputError, KeyError, ValueError) as error:
                    faults.append(f"{stage}: cannot be made again from the scores: {error}")
        return made

    def _scores(self, stage: str, results: Path) -> Iterator[tuple[str, Path]]:
        deps = (own for own in self.pipeline["stages"][stage]["deps"] if own.startswith("results/"))
        for path in (results / own.removeprefix("results/") for own in deps):
            files = visible_files(path) if path.is_dir() else [path, path.with_suffix(".json")]
            yield from (
                (own.relative_to(results).as_posix(), own) for own in files if own.is_file()
            )

    def _run(self, stage: str, notebook: str, inputs: Mapping[str, Path]) -> dict[str, bytes]:
        import matplotlib.pyplot as plt

        shutil.rmtree(folder := self.scratch / "results", ignore_errors=True)
        for name, path in inputs.items():
            copy_file(path, folder / name)
        cells = json.loads((self.root / notebook).read_bytes())["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        before, figures = dict(os.environ), {*plt.get_fignums()}
        os.environ.update({WORKSPACE_VARIABLE: str(self.scratch), STAGE_VARIABLE: stage})
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                exec(compile(code, notebook, "exec"), {})
        finally:
            os.environ.clear()
            os.environ.update(before)
            for number in {*plt.get_fignums()} - figures:
                plt.close(number)
        made = {own.relative_to(folder).as_posix(): own for own in visible_files(folder)}
        return {name: path.read_bytes() for name, path in made.items() if name not in inputs}
