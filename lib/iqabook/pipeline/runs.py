"""The workspace that a profile runs in.

`runs/NAME` is a DVC project with links to the checkout's code and its own parameters, lock file,
cache and results, so a profile never overwrites the default's committed results.
"""

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from iqabook.datasets.parameters import PublicDataset
from iqabook.datasets.sources import Release, fetch_dataset, fetch_release, find_dataset
from iqabook.io.files import atomic
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.choices import keep_papers_of, usable_stages
from iqabook.pipeline.experiments import users_files
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.profiles import BENCHMARK, DEFAULT, SOURCES, profile_parameters
from iqabook.pipeline.stages import Stage, makers, named_stages, read_stages, stages_needed
from iqabook.pipeline.users_files import module_files
from iqabook.pipeline.workspace import AS_RECEIVED, link_files
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.parameters import NO_PATH, value_at

LINKED = ("lib", "notebooks", "data", "profiles", "requirements.lock")
COPIED = ("dvc.yaml", ".dvcignore")
# The parameters that dvc.yaml takes as paths, beside each dataset's manifest.
PATHS = ["photographs.source", "report.beside", "vsm.dataset.manifest", "ariqa.stimuli.panoramas"]
PATHS += ["contrique.images.textures", "contrique.images.folder"]


def prepare_run(
    project: Path,
    profile: str = DEFAULT,
    datasets: Sequence[str] = (),
    settings: Sequence[str] = (),
    name: str | None = None,
    stages: Sequence[str] = (),
) -> tuple[Path, list[str]]:
    """Check the parameters and the user's files.

    Returns:
        The workspace to run DVC in, and the stages to give it. No stages means all.
    """
    values = profile_parameters(project, profile, settings, datasets)
    in_checkout = profile == DEFAULT and not (datasets or settings or name)
    for parts in () if in_checkout else values["analyses"].values():
        parts.pop(BENCHMARK, None)  # the committed scores are the checkout's to analyse
    if unknown := [own for own in stages if not named_stages(read_stages(project, values), [own])]:
        raise InputError(f"with these parameters there is no stage {' or '.join(unknown)}")
    asked = stages or usable_stages(values, datasets) or values["stages"]
    if in_checkout:
        written = read_stages(project)
        _check_inputs(project, values, written, targets := named_stages(written, asked))
        _prepare_without_git(project)
        return _without_dead_links(project), targets
    if not re.fullmatch(r"\w[\w.-]*", name := name or profile):
        raise InputError(f"a run's name may hold letters, digits, dots and dashes, not {name!r}")
    _make_paths_absolute(project, values)
    every = read_stages(project, values)
    keep_papers_of(values, [every[own] for own in named_stages(every, asked)])
    targets = named_stages(read_stages(project, values), asked)
    _fetch_photographs(project, values, targets)
    _check_inputs(project, values, read_stages(project, values), targets)
    _write_workspace(project, folder := project / "runs" / name, values)
    return _without_dead_links(folder), targets


def _without_dead_links(root: Path) -> Path:
    """DVC stops at a link to a watched file that is gone. Without it, the stage is out of date."""
    for folder in root.glob("build/watched/*"):
        for link in (own for own in folder.iterdir() if not own.exists()):
            link.unlink()
    return root


def _make_paths_absolute(project: Path, values: dict[str, Any]) -> None:
    for key in (*PATHS, *(f"datasets.{name}.manifest" for name in values["datasets"])):
        section, _, name = key.rpartition(".")
        path = value_at(values, key) or NO_PATH
        is_own = path != SOURCES and not path.startswith("build/")
        absolute = (project / Path(path).expanduser()).resolve()
        value_at(values, section)[name] = str(absolute) if is_own else path


def _fetch_photographs(project: Path, values: dict[str, Any], targets: Sequence[str]) -> None:
    """Where the run needs data/local/NAME of a listed set, check that folder or fetch the set."""
    stages = read_stages(project, values)
    needed = {dep for stage in stages_needed(stages, targets or stages) for dep in stage.deps}
    for name, release in read_yaml(project / SOURCES)["photograph_sets"].items():
        if (local := str((project / "data/local" / name).resolve())) in needed:
            folder = fetch_release(Release.checked(release), Path(local))
            for key in (key for key in PATHS if value_at(values, key) == local):
                section, _, last = key.rpartition(".")
                value_at(values, section)[last] = str(folder)


def _check_inputs(
    project: Path, values: Mapping[str, Any], stages: Mapping[str, Stage], targets: Sequence[str]
) -> None:
    """DVC would find a missing input only when its stage comes up, which may be hours later."""
    needed = stages_needed(stages, targets or stages)
    deps = {dep for stage in needed for dep in stage.deps}
    given = sorted(dep for dep in deps if not makers(stages, dep))
    if sets := [Path(dep).name for dep in given if dep.startswith("build/sets/")]:
        raise InputError(f"no stage makes the set {' or '.join(sets)}: list it under datasets")
    if absent := [dep for dep in given if not (project / dep).exists()]:
        raise InputError(f"not found (docs/benchmark.md says what to get):{listing(absent)}")
    for key in sorted(str(own.key) for own in needed if own.name.startswith("datasets@")):
        if (entry := PublicDataset.checked(values["datasets"][key])).manifest == SOURCES:
            _check_public_dataset(project, entry.public or key, entry)


def _check_public_dataset(project: Path, name: str, entry: PublicDataset) -> None:
    """One that is on disk, or that is gated, is listed now. Downloads are left to its stage."""
    source = find_dataset(name, read_yaml(project / SOURCES)["datasets"])
    folder = project / (entry.folder or f"data/local/{name}")
    if entry.folder and not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    if folder.is_dir() or not source.files:
        fetch_dataset(name, source, folder, entry)


def _write_workspace(project: Path, folder: Path, values: dict[str, Any]) -> None:
    checked = Parameters.checked(values)

    def tracked(files: Sequence[Path], name: str) -> str:
        """One path for DVC to follow some of the user's files by."""
        if files:
            link_files(files, folder / "own" / name)
        return f"own/{name}" if files else NO_PATH

    for key, row in checked.experiments.items():
        files = users_files(row, checked.protocols[row.split], project)
        values["experiments"][key]["reads"] = tracked(files, f"experiments/{key}")
    values["own_code"] = tracked(module_files([*checked.metrics, checked.saliency]), "code")
    (folder / ".dvc").mkdir(parents=True, exist_ok=True)
    config = (project / ".dvc/config").read_text(encoding="utf-8")
    (folder / ".dvc/config").write_text(config.replace("[core]", "[core]\n    no_scm = true"))
    for file in COPIED:
        shutil.copyfile(project / file, folder / file)
    for link in LINKED:
        if not (folder / link).is_symlink():
            (folder / link).symlink_to(Path("..", "..", link), (project / link).is_dir())
    with atomic(folder / "params.yaml") as scratch:
        YAML().dump(json.loads(json.dumps(values)), scratch)  # without anchors


def _prepare_without_git(project: Path) -> None:
    """In a copy from a ZIP file, tell DVC so, and keep the results for `verify` to compare with."""
    if (project / ".git").exists() or (project / AS_RECEIVED).is_dir():
        return
    with (project / ".dvc/config.local").open("a", encoding="utf-8") as config:
        config.write("" if config.tell() else "[core]\n    no_scm = true\n")
    scratch = project / f"{AS_RECEIVED}.new"
    shutil.copytree(project / "results", scratch, dirs_exist_ok=True)
    scratch.rename(project / AS_RECEIVED)
