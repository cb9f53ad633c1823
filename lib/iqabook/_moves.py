"""The table of moves: where each import path of an earlier release leads today.

The project itself uses only the new paths.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Old module: new module. The modules of a package follow it, and may then move again.
MODULES = {
    "archives": "io.archives",
    "checkpoints": "io.checkpoints",
    "cluster": "runtime.cluster",
    "colour": "imaging.colour",
    "datasets.layouts.confusion": "papers.cfiqa.layouts",
    "datasets.released_scores": "papers.cfiqa.released_scores",
    "datasets.saliency_maps": "papers.cfiqa.saliency_maps",
    "datasets.split_lists": "papers.vaeqa.split_lists",
    "datasets.studies": "papers.cfiqa.studies",
    "datasets.survey": "datasets.collection",
    "decoding": "io.decoding",
    "devices": "runtime.devices",
    "downloads": "io.downloads",
    "errors": "runtime.errors",
    "evaluation.fusion": "papers.cfiqa.tables",
    "evaluation.opinion": "datasets.opinion",
    "evaluation.printed": "papers.cfiqa.tables",
    "evaluation.ratings": "datasets.opinion",
    "evaluation.selection": "papers.vsm.selection",
    "evaluation.splits": "datasets.splits",
    "files": "io.files",
    "filters": "imaging.filters",
    "holography.compression": "papers.vsm.stimuli",
    "holography.constructions": "papers.vsm.constructions",
    "holography.factors": "papers.vsm.factors",
    "holography.gerchberg_saxton": "holography.iterative",
    "holography.measures": "papers.vsm.measures",
    "holography.novo_cgh": "holography.iterative",
    "holography.similarity": "papers.vsm.similarity",
    "images": "io.images",
    "metrics.no_reference": "metrics.base",
    "metrics.vsi": "metrics.fsim",
    "models.cfiqa": "papers.cfiqa",
    "models.coniqa": "papers.coniqa",
    "models.contrique": "papers.contrique",
    "models.deep_cgh": "training.deep_cgh",
    "models.vaeqa": "papers.vaeqa",
    "papers.cfiqa.extraction": "papers.cfiqa.features",
    "papers.coniqa.folded": "papers.coniqa.metric",
    "papers.coniqa.losses": "papers.coniqa.task",
    "papers.contrique.views": "papers.contrique.task",
    "papers.vaeqa.inference": "papers.vaeqa.metric",
    "parameters.base": "runtime.parameters",
    "parameters.cfiqa": "papers.cfiqa.parameters",
    "parameters.compute": "runtime.parameters",
    "parameters.coniqa": "papers.coniqa.parameters",
    "parameters.contrique": "papers.contrique.parameters",
    "parameters.data": "datasets.parameters",
    "parameters.holography": "holography.parameters",
    "parameters.leaderboard": "workbook.parameters",
    "parameters.training": "training.parameters",
    "parameters.vaeqa": "papers.vaeqa.parameters",
    "parameters.vsm": "papers.vsm.parameters",
    "parameters.workbook": "workbook.parameters",
    "plots.confusion": "papers.cfiqa.plots",
    "plots.contrique": "papers.contrique.plots",
    "plots.leaderboard": "plots.agreement",
    "plots.opinion": "papers.coniqa.plots",
    "plots.training": "papers.coniqa.plots",
    "plots.vaeqa": "papers.vaeqa.plots",
    "plots.vsm": "papers.vsm.plots",
    "processes": "runtime.processes",
    "progress": "runtime.progress",
    "pyramids": "imaging.pyramids",
    "registry": "papers.registry",
    "result_paths": "plots.style",
    "resume": "runtime.resume",
    "sampling": "runtime.seeds",
    "seeds": "runtime.seeds",
    "stimuli.deep_scenes": "papers.vsm.stimuli",
    "stimuli.display_distortions": "papers.cfiqa.stimuli",
    "stimuli.panoramas": "papers.cfiqa.stimuli",
    "stimuli.scene_statistics": "papers.contrique.scene_statistics",
    "stimuli.screen_content": "papers.cfiqa.stimuli",
    "store": "io.images",
    "table_output": "io.table_output",
    "tables": "io.tables",
    "training.share": "training.task",
    "training.state": "training.steps",
    "workbook.provenance": "workbook.report",
    "workers": "runtime.workers",
}
# Names that were renamed or left their module, under that module's new path.
NAMES = {
    "datasets.parameters.Recomputed": "papers.cfiqa.parameters.Recomputed",
    "holography.parameters.DeepCGHTraining": "training.deep_cgh.DeepCGHTraining",
    "papers.cfiqa.released_scores.Release": "datasets.sources.Release",
    "papers.cfiqa.released_scores.fetch_release": "datasets.sources.fetch_release",
    "papers.cfiqa.studies.Study": "papers.cfiqa.studies.ConfusionStudy",
    "workbook.rating.session.Study": "workbook.rating.session.RatingStudy",
}
EMPTIED_PACKAGES = ("iqabook.models", "iqabook.parameters")
PREFIX = "iqabook."


def current_name(name: str) -> str:
    """Today's dotted path of a module, or of a name in one."""
    if not name.startswith(PREFIX):
        return name
    path = name.removeprefix(PREFIX)
    while old := next((key for key in MODULES if f"{path}.".startswith(f"{key}.")), None):
        path = MODULES[old] + path.removeprefix(old)
    return PREFIX + NAMES.get(path, path)


def _old_names(module: str) -> list[str]:
    return [old.rpartition(".")[2] for old in NAMES if PREFIX + old.rpartition(".")[0] == module]


class _Alias:
    """Gives the new module itself, so that its classes and settings exist only once."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(current_name(module.__name__))


class _WithOldNames(SourceFileLoader):
    """Loads a module that also answers to its entries in `NAMES`."""

    def exec_module(self, module: ModuleType) -> None:
        def moved(name: str) -> Any:
            if name == "__all__":
                return [*(key for key in vars(module) if key[0] != "_"), *_old_names(self.name)]
            if (new := current_name(old := f"{module.__name__}.{name}")) == old:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, _, attribute = new.rpartition(".")
            return getattr(import_module(home), attribute)

        super().exec_module(module)
        vars(module)["__getattr__"] = moved


class Finder:
    """Serves the table to `import`, from the front of `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in EMPTIED_PACKAGES:
            return ModuleSpec(name, None, is_package=True)
        if current_name(name) != name:
            return ModuleSpec(name, _Alias())  # type: ignore[arg-type]
        if _old_names(name) and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _WithOldNames(name, spec.origin)
            return spec
        return None
