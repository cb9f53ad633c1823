"""The first stage: a stamp of the code that each other stage runs, for DVC to depend on.

A stamp hashes the syntax that the stage reaches, so comments and other code leave it as it is.
"""

import hashlib
import json
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from iqabook.io.files import sha256, visible_files, write_json
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import notebook_stages, read_pipeline
from iqabook.pipeline.reach import paper_names, reached
from iqabook.runtime.errors import InputError
from iqabook.runtime.paper import declared

LOCK = "requirements.lock"
EXPERIMENTS, TABLES = "build/stamps/experiments/", "build/stamps/tables/"


def stamp_path(notebook: str) -> str:
    """`build/stamps/PAPER/STAGE` for `notebooks/PAPER/STAGE.ipynb`."""
    return f"build/stamps/{notebook.removeprefix('notebooks/').removesuffix('.ipynb')}"


def stamp(root: Path, notebook: str) -> dict[str, str]:
    """Hashes by name: of the notebook, the code it reaches, the records it reads, and the lock."""
    found = reached(root, notebook) | {LOCK: _versions(root)}
    return {name: _hash(found[name]) for name in sorted(found)}


def experiment_stamps(root: Path, rows: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """By path, hashes of the `code` of each row's paper, of `fit`, and of the row's `recipe`."""
    papers, code, stamps = root / "lib/iqabook/papers", {}, {}
    models = declared("models", papers)
    for key, row in rows.items():
        if not (paper := next((own for own in models if row["model"] in models[own]), None)):
            raise InputError(f"experiments.{key}: no model is named {row['model']}")
        if paper not in code:
            names = paper_names({paper: models[paper]})
            code[paper] = _hash([reached(root, None, names), _versions(root)])
        # Models of one paper may each have a recipe of this name.
        files = sorted((papers / paper).glob(f"recipes/**/{_file_name(row['recipe'])}"))
        if not files and isinstance(row["recipe"], str):
            files = [root / row["recipe"]]
            if not (files[0].is_file() and row["recipe"].startswith("profiles/")):
                raise InputError(
                    f"experiments.{key}: {row['recipe']} is neither a recipe of {row['model']} "
                    "nor a file in profiles/"
                )
        own = [file for file in files if file.parent.name == row["model"]] or files
        stamps[EXPERIMENTS + key] = {"code": code[paper], "recipe": _hash([*map(read_yaml, own)])}
    return stamps


def stage_stamps(
    root: Path, values: Mapping[str, Any], notebook: str, deps: Sequence[str]
) -> dict[str, dict[str, str]]:
    """By path, what the stamps of one stage should hold."""
    rows = {k: v for k, v in values.get("experiments", {}).items() if EXPERIMENTS + k in deps}
    return {stamp_path(notebook): stamp(root, notebook)} | experiment_stamps(root, rows)


def _file_name(recipe: object) -> str:
    return f"{recipe}.yaml" if isinstance(recipe, str) and recipe.isidentifier() else ".none"


def _versions(root: Path) -> str:
    lock = (root / LOCK).read_text(encoding="utf-8") if (root / LOCK).is_file() else ""
    return " ".join(sorted(re.sub("#.*", "", lock).split()))


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def main(root: Path) -> None:
    """Write every stamp, and what the rows with no start or no further set depend on."""
    staged = notebook_stages(read_pipeline(root)).values()
    # All notebooks, since DVC cannot rerun this when dvc.yaml makes one of them a stage.
    for path in (p.as_posix() for p in visible_files("notebooks") if p.suffix == ".ipynb"):
        try:
            write_json(stamp(root, path), stamp_path(path))
        except ValueError as fault:
            if path in staged:
                raise InputError(f"{path}: {fault}") from fault
    values = read_yaml(root / "params.yaml")
    rows = values.get("experiments", {})
    stamps: dict[str, Any] = experiment_stamps(root, rows)
    for dataset in values.get("baselines", ()):
        own = [key for key, row in rows.items() if row["dataset"] == dataset]
        stamps[TABLES + dataset] = {"experiments": own}
    weights = {path.name: sha256(path) for path in visible_files(root / "lib/iqabook/weights")}
    stamps |= {"build/sets/none": {}, "build/fits/none": {}, "build/fits/shipped": weights}
    for path, content in stamps.items():
        write_json(content, path)


if __name__ == "__main__":
    try:
        main(Path.cwd())
    except InputError as fault:
        sys.exit(str(fault))
