"""Fitting the table of experiments to what a run asks for: other datasets, or only some stages."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from iqabook.datasets.layouts.catalogue import WITH_REFERENCES, dataset_name
from iqabook.datasets.manifest import has_references, manifest_name
from iqabook.io.tables import read_table
from iqabook.pipeline.rows import column_name
from iqabook.pipeline.stages import Stage
from iqabook.training.model import find_model, model_papers

# The public datasets of one paper, each with the simulated set that stands in for it.
STAND_INS = {"cfiqa": "simulated_cfiqa", "ariqa": "simulated_ariqa"}
# The folder of our own models, which are the controls of every paper.
CONTROLS = "probes"
# The only paper that needs no references.
BLIND_STAGES = ["figures_contrique"]


def public_choice(choice: str) -> tuple[str | None, str]:
    """The public dataset and the folder in NAME[=FOLDER]; None for a manifest."""
    text, _, folder = choice.partition("=")
    return None if Path(choice).is_file() else dataset_name(text), folder


def is_study(choice: str) -> bool:
    """Whether it is one paper's own dataset, for which the default has a simulated stand-in."""
    return public_choice(choice)[0] in STAND_INS


def manifest_key(path: str | Path, taken: Iterable[str] = ()) -> str:
    """The name under `datasets` of a user's manifest."""
    name = re.sub(r"[^\w-]+", "_", manifest_name(Path(path))).lstrip("-") or "own"
    reserved = re.match("simulated_|none$|pool|holograms$|(textured_)?leaves$|folder$", name)
    return f"own_{name}" if reserved or name in taken else name


def choose_dataset(values: dict[str, Any], choice: str, encoding: str | None = None) -> None:
    """Put a manifest, or a public dataset as NAME[=FOLDER], in place of `replaced_by_dataset`.

    A paper's own dataset replaces only its stand-in.
    """
    name, folder = public_choice(choice)
    olds = [STAND_INS[name]] if name in STAND_INS else [*values["replaced_by_dataset"]]
    if name:
        entry = values["datasets"].setdefault(name, {})
        entry |= {"folder": str(Path(folder).expanduser().resolve())} if folder else {}
    else:
        path = Path(choice).expanduser().resolve()
        encoding = encoding or _encoding(values)
        name = manifest_key(path, values["datasets"].keys() - {*olds})
        values["datasets"][name] = {"manifest": str(path), "encoding": encoding}
    for old in (own for own in olds if own != name and own in values["baselines"]):
        _replace(values, old, name)
    values["replaced_by_dataset"] = values["replaced_by_dataset"] if is_study(choice) else [name]
    if not compares(choice, encoding):
        rows = values["experiments"].items()
        needing = (k for k, row in rows if "reference" in find_model(row["model"]).columns)
        _drop(values, [key for key in needing if values["experiments"][key]["dataset"] == name])


def compares(choice: str, encoding: str | None = None) -> bool:
    """Whether a dataset has references."""
    if name := public_choice(choice)[0]:
        return name in WITH_REFERENCES
    with warnings.catch_warnings(action="ignore"):  # the full reading gives them
        return has_references(read_table(Path(choice).expanduser(), ["distorted"], encoding))


def usable_stages(values: Mapping[str, Any], choices: Sequence[str]) -> list[str]:
    """The stages that can run if a dataset has no references; else none, which stands for all."""
    for choice in (own for own in choices if not compares(own, _encoding(values))):
        warnings.warn(f"{choice} has no references, so only CONTRIQUE can run", stacklevel=2)
        return BLIND_STAGES
    return []


def keep_papers_of(values: dict[str, Any], targets: Iterable[Stage]) -> None:
    """If the stages are all some papers' own, leave out the other papers' rows and their data."""
    rows, papers = values["experiments"], {*model_papers().values()} - {CONTROLS}
    wanted = {
        rows[own.key]["paper"]
        if own.name == f"fit@{own.key}"
        else Path(own.notebook or "").parent.name
        for own in targets
    }
    if wanted and wanted <= papers:
        _drop(values, [key for key, row in rows.items() if row["paper"] in papers - wanted])
        left = {row["dataset"] for row in rows.values() if row["paper"] in wanted}
        _drop(values, [key for key, row in rows.items() if row["dataset"] not in left])
        for name in values["baselines"].keys() - {row["dataset"] for row in rows.values()}:
            del values["baselines"][name]


def _encoding(values: Mapping[str, Any]) -> str | None:
    entries = (values["datasets"].get(name, {}) for name in values["replaced_by_dataset"])
    return next((entry["encoding"] for entry in entries if entry.get("encoding")), None)


def _replace(values: dict[str, Any], old: str, new: str) -> None:
    rows, baselines = values["experiments"], values["baselines"]
    taken = {column_name(key) for key, row in rows.items() if row["dataset"] == new}
    _drop(values, [k for k in rows if rows[k]["dataset"] == old and column_name(k) in taken])
    for row in rows.values():
        row |= {role: new for role in ("dataset", "learns_from") if row[role] == old}
    _drop(values, [key for key, row in rows.items() if row["dataset"] == row["learns_from"]])
    baselines[new] = [*dict.fromkeys([*baselines.get(new, ()), *baselines.pop(old)])]
    if all(pool["anchor"] != old for pool in values["pools"].values()):
        values["datasets"].pop(old, None)
    for entry in (own for parts in values["analyses"].values() for own in parts.values()):
        files = f"results/scores/{old}.csv", f"results/scores/{new}.csv"
        entry |= {key: files[1] for key, path in entry.items() if path == files[0]}


def _drop(values: dict[str, Any], keys: Sequence[str]) -> None:
    """Take out some rows, those that start from them, and their galleries."""
    if keys:
        rows = values["experiments"]
        for key in keys:
            rows.pop(key, None)
        values["galleries"] = {
            k: [n for n in v if n in rows] for k, v in values["galleries"].items()
        }
        _drop(values, [key for key, row in rows.items() if row["start"] in keys])
