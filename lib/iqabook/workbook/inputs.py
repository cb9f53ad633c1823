"""Checking a run's files before any long work, and pinning them in its parameters."""

import hashlib
import warnings
from pathlib import Path
from typing import Any

from iqabook.datasets.layouts.catalogue import WITH_REFERENCES, dataset_name
from iqabook.datasets.manifest import LABEL_KINDS, read_manifest
from iqabook.datasets.released_scores import Release, fetch_release
from iqabook.datasets.sources import fetch_dataset, find_dataset
from iqabook.datasets.survey import pictures_digest
from iqabook.errors import InputError, listing
from iqabook.workbook.workspace import read_yaml


def choose_dataset(values: dict[str, Any], choice: str) -> None:
    """Point `dataset.manifest` at a manifest, or at a public dataset given as NAME[=FOLDER]."""
    text, _, folder = choice.partition("=")
    name = None if Path(choice).is_file() else dataset_name(text)
    if name is None:
        values["dataset"]["manifest"] = str(Path(choice).expanduser().resolve())
        return
    if name not in WITH_REFERENCES:
        raise InputError(f"{name} has no references, and the pipeline's models need them")
    place = {"folder": str(Path(folder).expanduser().resolve())} if folder else {}
    values["datasets"] = values["datasets"] | {name: values["datasets"].get(name, {}) | place}
    values["dataset"]["manifest"] = f"build/datasets/{name}/manifest.csv"


def pin_inputs(project: Path, values: dict[str, Any]) -> None:
    """Make the user's paths absolute, and record hashes by which DVC sees their files change."""
    photographs, dataset = values["photographs"], values["dataset"]
    missing = []
    if not (project / photographs["source"]).exists():
        missing.append(f"the photographs {photographs['source']}: set photographs.source")
    elif (project / photographs["source"]).is_dir():
        photographs["source"] = str((project / photographs["source"]).resolve())
    own_ratings = not dataset["manifest"].startswith("build/")
    if own_ratings and not (project / dataset["manifest"]).is_file():
        missing.append(
            f"the manifest {dataset['manifest']}: give DATASET=path/manifest.csv, or one of "
            f"{', '.join(WITH_REFERENCES)} as NAME or NAME=FOLDER"
        )
    if missing:
        raise InputError(f"not found (docs/datasets.md says what to get):{listing(missing)}")
    if own_ratings:
        dataset["manifest"] = str((project / dataset["manifest"]).resolve())
        manifest = read_manifest(dataset["manifest"], dataset.get("encoding"))
        kind = LABEL_KINDS[manifest.labels]
        print(f"{len(manifest.pairs)} pairs, {kind} {manifest.score_column}")
        dataset["digest"] = pictures_digest(manifest.pairs)
    sources = read_yaml(project / "data/sources.yaml")
    for name, entry in values["datasets"].items():
        _pin_public(project, name, entry, sources["datasets"])
    if values["recomputed"]["papers"]:
        _pin_release(project, values["recomputed"], Release.checked(sources["cfiqa_release"]))


def _pin_public(project: Path, name: str, entry: dict[str, Any], sources: dict[str, Any]) -> None:
    """What is on disk, or gated, is checked now. Downloads are left to the fetch stage."""
    source = find_dataset(name, sources)
    folder = (project / (entry.get("folder") or f"data/local/{name}")).resolve()
    if entry.get("folder") and not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    if folder.is_dir() or not source.files:
        pairs = fetch_dataset(name, source, folder)
        content = pairs.to_csv() + pictures_digest(pairs)
        entry.update(folder=str(folder), digest=hashlib.sha256(content.encode()).hexdigest())


def _pin_release(project: Path, settings: dict[str, Any], release: Release) -> None:
    folder = (project / settings["folder"]).resolve()
    try:
        settings["folder"] = str(fetch_release(release, folder))
    except InputError as error:
        if folder.is_dir():
            raise
        # Nothing else needs these files, so a machine without a network can still run the rest.
        warnings.warn(
            f"the published tables are not recomputed in this run: {error}. Or set "
            "recomputed.folder to a clone of the authors' repository",
            stacklevel=2,
        )
        settings["papers"] = []
