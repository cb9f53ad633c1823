"""Checking a run's files before any long work, and pinning them in its parameters."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from iqabook.datasets.collection import pictures_digest
from iqabook.datasets.layouts.catalogue import WITH_REFERENCES, dataset_name
from iqabook.datasets.manifest import LABEL_KINDS, has_references, read_manifest
from iqabook.datasets.pinning import Pins
from iqabook.datasets.sources import Release, fetch_release
from iqabook.holography.field_files import hologram_files
from iqabook.io.files import sha256
from iqabook.io.images import find_images
from iqabook.io.tables import read_table
from iqabook.metrics.custom import source_digest
from iqabook.pipeline.graph import parameters_read
from iqabook.pipeline.parameters import Workbook
from iqabook.pipeline.workspace import read_yaml
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.paper import from_papers, joined
from iqabook.runtime.parameters import value_at

# The sections that each name a manifest, by what it lists; and those that `DATASET=` sets.
DATASETS = {"dataset": "pairs"} | joined(from_papers("manifests"))
PICTURE_SETS = [key for key, kind in DATASETS.items() if kind in ("pairs", "pictures")]
# The parameters that name a file or a folder of pictures, and where its hash goes.
PATHS = {"photographs.source": None, "report.beside": None} | joined(from_papers("paths"))
PUBLIC = re.compile(r"build/datasets/(\w+)/manifest\.csv")


def choose_dataset(values: dict[str, Any], choice: str) -> None:
    """Point the papers on plain pictures at a manifest, or at a public dataset as NAME[=FOLDER].

    A public dataset with a section `NAME.dataset` goes there alone.
    """
    name, folder = _public_choice(choice)
    if name and folder:
        values["datasets"].setdefault(name, {})["folder"] = str(Path(folder).expanduser().resolve())
    path = f"build/datasets/{name}/manifest.csv" if name else Path(choice).expanduser().resolve()
    if f"{name}.dataset" in DATASETS:
        value_at(values, f"{name}.dataset")["manifest"] = str(path)
    else:
        for key in PICTURE_SETS:
            value_at(values, key).update(values["dataset"], manifest=str(path))


def usable_stages(choices: Sequence[str], encoding: str | None = None) -> list[str]:
    """The stages that can run if a dataset has no references; else none, which stands for all."""
    for choice in choices:
        if name := _public_choice(choice)[0]:
            compares = name in WITH_REFERENCES
        else:
            with warnings.catch_warnings(action="ignore"):  # the full reading gives them
                table = read_table(Path(choice).expanduser(), ["distorted"], encoding)
            compares = has_references(table)
        if not compares:
            able, titles = from_papers("without_references"), from_papers("title")
            papers = " and ".join(titles[paper] for paper in able)
            warnings.warn(f"{choice} has no references, so only {papers} can run", stacklevel=2)
            return [stage for stages in able.values() for stage in stages]
    return []


def _public_choice(choice: str) -> tuple[str | None, str]:
    text, _, folder = choice.partition("=")
    return None if Path(choice).is_file() else dataset_name(text), folder


def pin_inputs(project: Path, values: dict[str, Any], stages: Sequence[str] = ()) -> None:
    """Make the user's paths absolute, and record hashes by which DVC sees their files change.

    Only what the `stages` need has to be there.
    """
    read = parameters_read(read_yaml(project / "dvc.yaml"), values, stages)
    pins = Pins(project, values, read, read_yaml(project / "data/sources.yaml"))
    _fetch_photographs(pins)
    _spare_photographs(pins, stages)
    sections = {key: value_at(values, key) for key in DATASETS if pins.needed(key)}
    own = [key for key in sections if not sections[key]["manifest"].startswith("build/")]
    _pin_paths(project, values, [*filter(pins.needed, PATHS), *(f"{key}.manifest" for key in own)])
    digests: dict[tuple[str, str | None], str] = {}
    # A file is read once, so its strictest reading goes first.
    for key, section in sorted(sections.items(), key=lambda item: DATASETS[item[0]] == "pictures"):
        if key in own:
            file = section["manifest"], section.get("encoding")
            digest = digests.get(file) or _manifest_digest(*file, DATASETS[key])
            section["digest"] = digests[file] = digest
        elif public := PUBLIC.fullmatch(section["manifest"]):
            section["digest"] = pins.public(public[1], references=DATASETS[key] != "pictures")

    further = values["leaderboard"]["further"] if pins.needed("leaderboard.further") else []
    for name in [*further, *([values["pool"]["anchor"]] if pins.needed("pool") else [])]:
        if name != "simulated_distortions":
            pins.public(name)
    lists = [key for keys in from_papers("public").values() for key in keys if pins.needed(key)]
    for name in [*values["datasets"], *(name for key in lists for name in value_at(values, key))]:
        pins.public(name, references=False)

    values["own_code"] = source_digest(Workbook.checked(values).metrics)
    for key, digest_key in PATHS.items():
        if digest_key and (given := value_at(values, key)):
            pictures = find_images(project / given) if pins.needed(key) else []
            files = [project / given] if (project / given).is_file() else pictures
            pins.record(digest_key, *map(sha256, files))
    for pin in from_papers("pin").values():
        pin(pins)


def _fetch_photographs(pins: Pins) -> None:
    """Where a parameter is data/local/NAME of a listed set, check that folder or fetch the set."""
    listed = pins.sources.get("photograph_sets", {})
    releases = {f"data/local/{name}": release for name, release in listed.items()}
    for key in filter(pins.needed, PATHS):
        section, _, name = key.rpartition(".")
        if (path := value_at(pins.values, key)) in releases:
            folder = fetch_release(Release.checked(releases[path]), pins.project / path)
            value_at(pins.values, section)[name] = str(folder)


def _spare_photographs(pins: Pins, stages: Sequence[str]) -> None:
    """Let the bundled photographs stand in for absent ones, where no stage is about them."""
    able = {stage for own in from_papers("without_photographs").values() for stage in own}
    source = pins.values["photographs"]["source"]
    if stages and {*stages} <= able and not (pins.project / source).exists():
        warnings.warn(f"{source} is absent, so the bundled photographs stand in", stacklevel=2)
        pins.values["photographs"]["source"] = "data/sources.yaml"


def _manifest_digest(path: str, encoding: str | None, kind: str) -> str:
    manifest = read_manifest(path, encoding, references=kind != "pictures")
    print(f"{len(manifest.pairs)} {kind}, {LABEL_KINDS[manifest.labels]} {manifest.score_column}")
    return pictures_digest(manifest.pairs, hologram_files if kind == "holograms" else None)


def _pin_paths(project: Path, values: dict[str, Any], keys: Sequence[str]) -> None:
    missing = []
    for key in keys:
        section, _, name = key.rpartition(".")
        path = value_at(values, key)
        if path is not None and not (project / path).exists():
            hint = ", or give DATASET=path/manifest.csv" if section in PICTURE_SETS else ""
            missing.append(f"{path}: set {key}{hint}")
        elif path is not None and path != "data/sources.yaml":
            value_at(values, section)[name] = str((project / path).resolve())
    if missing:
        raise InputError(f"not found (docs/datasets.md says what to get):{listing(missing)}")
