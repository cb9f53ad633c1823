"""Checking a run's files before any long work, and pinning them in its parameters."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from iqabook.datasets.collection import pictures_digest
from iqabook.datasets.manifest import LABEL_KINDS, read_manifest
from iqabook.datasets.pinning import Pins
from iqabook.datasets.sources import Release, fetch_release
from iqabook.datasets.split_lists import read_split_lists
from iqabook.holography.field_files import hologram_files
from iqabook.io.files import sha256, visible_files
from iqabook.io.images import find_images
from iqabook.io.yaml_files import read_yaml
from iqabook.metrics.custom import source_digest
from iqabook.pipeline.graph import parameters_read, read_pipeline
from iqabook.pipeline.parameters import Parameters
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.paper import from_papers, joined
from iqabook.runtime.parameters import value_at

# The parameters that name a file or a folder of pictures, and where its hash goes.
PATHS = {"photographs.source": None, "report.beside": None} | joined(from_papers("paths"))


def pin_inputs(project: Path, values: dict[str, Any], stages: Sequence[str] = ()) -> None:
    """Make the user's paths absolute, and record hashes by which DVC sees their files change.

    Only what the `stages` need has to be there.
    """
    read = parameters_read(read_pipeline(project), values, stages)
    pins = Pins(project, values, read, read_yaml(project / "data/sources.yaml"))
    _fetch_photographs(pins)
    kinds = joined(from_papers("manifests"))
    kinds |= {f"datasets.{name}": "pairs" for name in values["datasets"]}
    sections = {key: value_at(values, key) for key in kinds if pins.needed(key)}
    own = [
        k for k, v in sections.items() if not (v.get("manifest") or "build/").startswith("build/")
    ]
    _pin_paths(project, values, [*filter(pins.needed, PATHS), *(f"{key}.manifest" for key in own)])
    for key, section in sections.items():
        if key in own:
            section["digest"] = _manifest_digest(
                section["manifest"], section.get("encoding"), kinds[key]
            )
        elif section.get("pictures"):
            _pin_paths(project, values, [f"{key}.pictures"])
            pins.record(f"{key}.digest", *map(sha256, find_images(section["pictures"])))
        elif key.startswith("datasets."):
            pins.public(key.partition(".")[2], references=False)
    values["own_code"] = source_digest(
        [*Parameters.checked(values).metrics, values["saliency"] or ""]
    )
    for key, digest_key in PATHS.items():
        if digest_key and (given := value_at(values, key)):
            pictures = find_images(project / given) if pins.needed(key) else []
            files = [project / given] if (project / given).is_file() else pictures
            pins.record(digest_key, *map(sha256, files))
    for name, protocol in values["protocols"].items():
        if isinstance(lists := protocol.get("published"), str) and pins.needed(f"protocols.{name}"):
            protocol["published"] = str((project / lists).resolve())
            pins.record(f"protocols.{name}.digest", repr(read_split_lists(project / lists)))
    for key in values["experiments"]:
        if pins.needed(f"experiments.{key}"):
            _pin_recipe(pins, key)
    for pin in from_papers("pin").values():
        pin(pins)


def _pin_recipe(pins: Pins, key: str) -> None:
    """A recipe that names a checkpoint or a function of the user's is written into its row."""
    row, facts = pins.values["experiments"][key], []

    def pin(settings: dict[str, Any]) -> None:
        for name, value in settings.items():
            if isinstance(value, dict):
                pin(value)
            elif name == "saliency" and value:
                facts.append(source_digest([value]))
            elif name.endswith("checkpoint") and value and re.search(r"[./\\]", value):
                if not (path := (pins.project / value).resolve()).exists():
                    raise InputError(f"experiments.{key}: its recipe's {name} {path} is not there")
                settings[name] = str(path)
                facts.extend(map(sha256, visible_files(path) if path.is_dir() else [path]))

    if isinstance(row["recipe"], dict):
        pin(row["recipe"])
        pins.record(f"experiments.{key}.digest", *facts)


def _fetch_photographs(pins: Pins) -> None:
    """Where a parameter is data/local/NAME of a listed set, check that folder or fetch the set."""
    listed = pins.sources.get("photograph_sets", {})
    releases = {f"data/local/{name}": release for name, release in listed.items()}
    for key in filter(pins.needed, PATHS):
        section, _, name = key.rpartition(".")
        if (path := value_at(pins.values, key)) in releases:
            folder = fetch_release(Release.checked(releases[path]), pins.project / path)
            value_at(pins.values, section)[name] = str(folder)


def _manifest_digest(path: str, encoding: str | None, kind: str) -> str:
    manifest = read_manifest(path, encoding, references=kind == "holograms")
    print(f"{len(manifest.pairs)} {kind}, {LABEL_KINDS[manifest.labels]} {manifest.score_column}")
    files = hologram_files if kind == "holograms" else None
    return sha256(path)[:16] + pictures_digest(manifest.pairs, files)


def _pin_paths(project: Path, values: dict[str, Any], keys: Sequence[str]) -> None:
    missing = []
    for key in keys:
        section, _, name = key.rpartition(".")
        path = value_at(values, key)
        if path is not None and not (project / path).exists():
            hint = ", or give DATASET=path/manifest.csv" if section.startswith("datasets.") else ""
            missing.append(f"{path}: set {key}{hint}")
        elif path is not None and path != "data/sources.yaml":
            value_at(values, section)[name] = str((project / path).resolve())
    if missing:
        raise InputError(f"not found (docs/benchmark.md says what to get):{listing(missing)}")
