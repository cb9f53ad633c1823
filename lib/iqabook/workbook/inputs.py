"""Checking a run's files before any long work, and pinning them in its parameters."""

import hashlib
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from iqabook.datasets.layouts.catalogue import WITH_REFERENCES, dataset_name
from iqabook.datasets.manifest import LABEL_KINDS, has_references, read_manifest
from iqabook.datasets.released_scores import Release, fetch_release
from iqabook.datasets.sources import fetch_dataset, find_dataset
from iqabook.datasets.split_lists import read_split_lists
from iqabook.datasets.survey import pictures_digest
from iqabook.errors import InputError, listing
from iqabook.files import sha256
from iqabook.holography.field_files import hologram_files
from iqabook.images import find_images
from iqabook.metrics.custom import source_digest
from iqabook.models.vaeqa.released import DOWNLOADS, locate
from iqabook.parameters.vaeqa import OWN_SETS, Data
from iqabook.parameters.workbook import Workbook
from iqabook.tables import read_table
from iqabook.workbook.graph import parameters_read, value_at
from iqabook.workbook.workspace import read_yaml

# The sections that each name a manifest.
PICTURE_SETS = ("dataset", "contrique.dataset", "vaeqa.dataset")
DATASETS = (*PICTURE_SETS, "cfiqa.dataset", "ariqa.dataset", "vsm.dataset")
WITHOUT_REFERENCES = ["figures_contrique"]
PUBLIC = re.compile(r"build/datasets/(\w+)/manifest\.csv")


def choose_dataset(values: dict[str, Any], choice: str) -> None:
    """Point the papers on plain pictures at a manifest, or at a public dataset as NAME[=FOLDER].

    CFIQA and ARIQA go to the stages of their own paper.
    """
    name, folder = _public_choice(choice)
    if name and folder:
        values["datasets"][name] = {"folder": str(Path(folder).expanduser().resolve())}
    path = f"build/datasets/{name}/manifest.csv" if name else Path(choice).expanduser().resolve()
    if f"{name}.dataset" in DATASETS:
        value_at(values, f"{name}.dataset")["manifest"] = str(path)
    else:
        values["dataset"]["manifest"] = str(path)
        for paper in ("contrique", "vaeqa"):
            values[paper]["dataset"] = dict(values["dataset"])


def usable_stages(choices: Sequence[str], encoding: str | None = None) -> list[str]:
    """CONTRIQUE's stages if a chosen dataset has no references; else none, which stands for all."""
    for choice in choices:
        if name := _public_choice(choice)[0]:
            compares = name in WITH_REFERENCES
        else:
            with warnings.catch_warnings(action="ignore"):  # the full reading gives them
                table = read_table(Path(choice).expanduser(), ["distorted"], encoding)
            compares = has_references(table)
        if not compares:
            warnings.warn(f"{choice} has no references, so only CONTRIQUE runs", stacklevel=2)
            return WITHOUT_REFERENCES
    return []


def _public_choice(choice: str) -> tuple[str | None, str]:
    text, _, folder = choice.partition("=")
    return None if Path(choice).is_file() else dataset_name(text), folder


def pin_inputs(project: Path, values: dict[str, Any], stages: Sequence[str] = ()) -> None:
    """Make the user's paths absolute, and record hashes by which DVC sees their files change.

    Only what the `stages` need has to be there.
    """
    read = parameters_read(read_yaml(project / "dvc.yaml"), values, stages)

    def needed(key: str) -> bool:
        return any(f"{key}.".startswith(f"{other}.") for other in read)

    sections = {key: value_at(values, key) for key in DATASETS if needed(key)}
    own = [key for key in sections if not sections[key]["manifest"].startswith("build/")]
    paths = ["photographs.source", "ariqa.stimuli.panoramas", "confusion.rcf_checkpoint"]
    paths += ["contrique.images.textures", "contrique.images.folder", "contrique.checkpoint"]
    paths += ["vaeqa.data.split_files", "vaeqa.vae.folder", "report.beside"]
    paths += [] if values["vaeqa"]["vae"]["checkpoint"] in DOWNLOADS else ["vaeqa.vae.checkpoint"]
    _pin_paths(project, values, [*filter(needed, paths), *(f"{key}.manifest" for key in own)])
    digests: dict[tuple[str, str | None], str] = {}
    for key in sorted(
        own, key=lambda key: key == "contrique.dataset"
    ):  # the strictest reading first
        file = sections[key]["manifest"], sections[key].get("encoding")
        if file not in digests:
            manifest = read_manifest(*file, references=key != "contrique.dataset")
            kind = f"{LABEL_KINDS[manifest.labels]} {manifest.score_column}"
            print(f"{len(manifest.pairs)} pairs, {kind}")
            files = hologram_files if key == "vsm.dataset" else None
            digests[file] = pictures_digest(manifest.pairs, files)
        sections[key]["digest"] = digests[file]

    sources = read_yaml(project / "data/sources.yaml")
    public = {key: m[1] for key in sections if (m := PUBLIC.fullmatch(sections[key]["manifest"]))}
    crossed = Data.checked(values["vaeqa"]["data"]).names if needed("vaeqa.data") else []
    crossed = [name for name in crossed if name not in OWN_SETS]
    ranked = values["leaderboard"]["further"] if needed("leaderboard.further") else []
    ranked = [name for name in ranked if name != "simulated_distortions"]
    for name in [*crossed, *ranked, *(public[key] for key in public if key != "contrique.dataset")]:
        find_dataset(name, sources["datasets"])
        if name not in WITH_REFERENCES:
            raise InputError(f"{name} has no references, which only CONTRIQUE can do without")
    further = [
        *crossed,
        *ranked,
        *(values["contrique"]["public"] if needed("contrique.public") else []),
    ]
    values["datasets"] = {name: {} for name in [*public.values(), *further]} | values["datasets"]
    for name, entry in values["datasets"].items():
        _pin_public(project, name, entry, sources["datasets"])
    for key, name in public.items():
        sections[key]["digest"] = values["datasets"][name].get("digest")
    if values["recomputed"]["papers"] and needed("recomputed.folder"):
        _pin_release(project, values["recomputed"], Release.checked(sources["cfiqa_release"]))
    if needed("contrique.images"):
        _pin_folders(values["contrique"]["images"], ("textures", "folder"))
    if needed("vaeqa.vae"):
        _pin_folders(values["vaeqa"]["vae"], ["folder"])
    if needed("vaeqa.data"):
        _pin_vaeqa(values["vaeqa"]["data"], [values["datasets"][name] for name in crossed])
    values["own_code"] = _own_digest(Workbook.checked(values))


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


def _own_digest(workbook: Workbook) -> str | None:
    code = source_digest([*workbook.metrics, workbook.confusion.saliency or ""])
    checkpoints = [workbook.confusion.rcf_checkpoint, workbook.contrique.checkpoint]
    vae = workbook.vaeqa.vae.checkpoint
    if vae and vae not in DOWNLOADS and Path(vae).exists():
        checkpoints.append(str(locate(vae, Path())))
    weights = [sha256(path)[:16] for path in checkpoints if path and Path(path).is_file()]
    return " ".join(filter(None, [code, *weights])) or None


def _pin_folders(section: dict[str, Any], keys: Sequence[str]) -> None:
    if paths := [path for key in keys if section[key] for path in find_images(section[key])]:
        section["digest"] = hashlib.sha256("".join(map(sha256, paths)).encode()).hexdigest()


def _pin_vaeqa(data: dict[str, Any], datasets: Sequence[dict[str, Any]]) -> None:
    lists = read_split_lists(Path(data["split_files"])) if data["split_files"] else {}
    if lists or datasets:
        content = repr([lists, *(entry.get("digest") for entry in datasets)])
        data["digest"] = hashlib.sha256(content.encode()).hexdigest()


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
