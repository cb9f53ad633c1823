"""The table of moves: where each import path of an earlier release leads today.

The project itself uses only the new paths.
"""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

# Old module: new module. The modules of a package follow it, and may then move again.
MODULES = {
    "archives": "io.archives",
    "checkpoints": "io.checkpoints",
    "cluster": "runtime.cluster",
    "colour": "imaging.colour",
    "datasets.holograms": "holography.sets",
    "datasets.layouts.confusion": "papers.cfiqa.layouts",
    "datasets.opinion": "ratings.opinion",
    "datasets.rating_columns": "ratings.columns",
    "datasets.rating_counts": "ratings.counts",
    "datasets.rating_exports": "ratings.exports",
    "datasets.rating_tables": "ratings.tables",
    "datasets.released_scores": "papers.cfiqa.released_scores",
    "datasets.saliency_maps": "evaluation.saliency_maps",
    "datasets.score_tables": "evaluation.score_columns",
    "datasets.simulated_raters": "ratings.simulated_raters",
    "datasets.studies": "_retired.studies",
    "datasets.survey": "datasets.collection",
    "decoding": "io.decoding",
    "devices": "runtime.devices",
    "downloads": "io.downloads",
    "errors": "runtime.errors",
    "evaluation.contestants": "_retired.contestants",
    "evaluation.fusion": "papers.cfiqa.tables",
    "evaluation.opinion": "ratings.opinion",
    "evaluation.printed": "papers.cfiqa.tables",
    "evaluation.probes": "_retired.linear_probes",
    "evaluation.ratings": "ratings.opinion",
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
    "papers.cfiqa.cross_validation": "_retired.cross_validation",
    "papers.cfiqa.extraction": "papers.cfiqa.features",
    "papers.cfiqa.leaderboard": "_retired.cfiqa_leaderboard",
    "papers.cfiqa.saliency_maps": "evaluation.saliency_maps",
    "papers.cfiqa.studies": "_retired.studies",
    "papers.coniqa.folded": "papers.coniqa.metric",
    "papers.coniqa.leaderboard": "_retired.coniqa_leaderboard",
    "papers.coniqa.losses": "papers.coniqa.task",
    "papers.contrique.extraction": "_retired.extraction",
    "papers.contrique.leaderboard": "_retired.contrique_leaderboard",
    "papers.contrique.views": "papers.contrique.task",
    "papers.vaeqa.inference": "papers.vaeqa.metric",
    "papers.vaeqa.inputs": "_retired.vaeqa_inputs",
    "papers.vaeqa.leaderboard": "_retired.vaeqa_leaderboard",
    "papers.vaeqa.split_lists": "datasets.split_lists",
    "parameters.base": "runtime.parameters",
    "parameters.cfiqa": "papers.cfiqa.parameters",
    "parameters.compute": "runtime.parameters",
    "parameters.coniqa": "papers.coniqa.parameters",
    "parameters.contrique": "papers.contrique.parameters",
    "parameters.data": "datasets.parameters",
    "parameters.holography": "holography.parameters",
    "parameters.leaderboard": "pipeline.parameters",
    "parameters.training": "training.parameters",
    "parameters.vaeqa": "papers.vaeqa.parameters",
    "parameters.vsm": "papers.vsm.parameters",
    "parameters.workbook": "pipeline.parameters",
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
    "training.contest": "_retired.contest",
    "training.share": "training.task",
    "training.state": "training.steps",
    "workbook.audit": "_retired.audit",
    "workbook.book": "report.book",
    "workbook.chapters": "report.chapters",
    "workbook.coherence": "_retired.coherence",
    "workbook.execute": "pipeline.execute",
    "workbook.explorer": "widgets.explorer",
    "workbook.findings": "report.findings",
    "workbook.graph": "pipeline.graph",
    "workbook.inputs": "pipeline.inputs",
    "workbook.parameters": "pipeline.parameters",
    "workbook.pictures": "widgets.pictures",
    "workbook.preview": "pipeline.preview",
    "workbook.profiles": "pipeline.profiles",
    "workbook.provenance": "report.page",
    "workbook.rating": "widgets.rating",
    "workbook.recovery": "pipeline.recovery",
    "workbook.report": "report.page",
    "workbook.safe_dvc": "pipeline.safe_dvc",
    "workbook.stamps": "pipeline.stamps",
    "workbook.verification": "_retired.verification",
    "workbook.warm_start": "pipeline.warm_start",
    "workbook.workspace": "pipeline.workspace",
    "workers": "runtime.workers",
}
# Names that were renamed or left their module, under that module's new path.
NAMES = {
    "plots.agreement.name_nearby": "_retired.point_names.name_nearby",
    "plots.agreement.OFFSETS": "_retired.point_names.OFFSETS",
    "evaluation.regression.fit_probe": "_retired.linear_probes.fit_probe",
    "report.findings.strongest": "_retired.strongest.strongest",
    "metrics.base.RANGE_TOLERANCE": "metrics.inputs.RANGE_TOLERANCE",
    "ratings.tables.CHOICES": "ratings.other_data.CHOICES",
    "ratings.tables.SIDES": "ratings.other_data.SIDES",
    "cli.score.build_metrics": "api.metric_columns.build_metrics",
    "cli.score.TABLE_SUFFIXES": "api.scoring.TABLE_SUFFIXES",
    "papers.coniqa.plots.opinion_histograms": "plots.agreement.opinion_histograms",
    "pipeline.inputs.choose_dataset": "_retired.translation.choose_dataset",
    "pipeline.inputs.usable_stages": "pipeline.choices.usable_stages",
    "pipeline.profiles.ADDED": "_retired.translation.ADDED",
    "pipeline.stamps.imported_names": "pipeline.reach.imported_names",
    "pipeline.stamps.parse_code": "pipeline.reach.parse_code",
    "papers.coniqa.parameters.Training": "_retired.sections.ConIQATraining",
    "papers.contrique.parameters.Training": "_retired.sections.ContrastiveTraining",
    "papers.vaeqa.parameters.Training": "_retired.sections.HeadTraining",
    "training.parameters.Teaching": "_retired.sections.Teaching",
    "papers.coniqa.batches.TrainingPairs": "_retired.training_pairs.TrainingPairs",
    "papers.cfiqa.inputs.networks": "_retired.cfiqa_inputs.networks",
    "papers.vaeqa.encoders.probe_features": "_retired.probe_features.probe_features",
    "runtime.parameters.with_changes": "_retired.sections.with_changes",
    "pipeline.parameters.Workbook": "_retired.workbook.Workbook",
    "papers.coniqa.parameters.Consistency": "_retired.sections.Consistency",
    "papers.coniqa.parameters.ConIQAParameters": "_retired.sections.ConIQAParameters",
    "papers.cfiqa.parameters.Confusion": "_retired.sections.Confusion",
    "papers.cfiqa.parameters.StudyParameters": "_retired.sections.StudyParameters",
    "papers.cfiqa.parameters.CFIQAParameters": "_retired.sections.CFIQAParameters",
    "papers.cfiqa.parameters.ARIQAParameters": "_retired.sections.ARIQAParameters",
    "papers.cfiqa.parameters.Rated": "_retired.sections.Rated",
    "papers.contrique.parameters.CONTRIQUEParameters": "_retired.sections.CONTRIQUEParameters",
    "papers.vaeqa.parameters.OWN_SETS": "_retired.sections.OWN_SETS",
    "papers.vaeqa.parameters.Transfer": "_retired.sections.Transfer",
    "papers.vaeqa.parameters.Data": "_retired.sections.Data",
    "papers.vaeqa.parameters.Pretraining": "_retired.sections.Pretraining",
    "papers.vaeqa.parameters.VAEQAParameters": "_retired.sections.VAEQAParameters",
    "pipeline.parameters.Leaderboard": "_retired.sections.Leaderboard",
    "pipeline.parameters.Shipped": "_retired.sections.Shipped",
    "_retired.studies.WEIGHT_RANGES": "papers.cfiqa.tables.WEIGHT_RANGES",
    "cli.output.check_output": "io.files.check_output",
    "io.tables.read_result": "io.table_output.read_result",
    "io.tables.TEXT_COLUMNS": "io.table_output.TEXT_COLUMNS",
    "io.tables.GUARDED": "io.table_output.GUARDED",
    "datasets.parameters.Recomputed": "papers.cfiqa.parameters.Recomputed",
    "holography.parameters.DeepCGHTraining": "training.deep_cgh.DeepCGHTraining",
    "papers.cfiqa.released_scores.Release": "datasets.sources.Release",
    "papers.cfiqa.released_scores.fetch_release": "datasets.sources.fetch_release",
    "_retired.studies.Study": "_retired.studies.ConfusionStudy",
    "widgets.rating.session.Study": "widgets.rating.session.RatingStudy",
}
EMPTIED_PACKAGES = ("iqabook.models", "iqabook.parameters", "iqabook.workbook")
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


def _imported(module: str, old: str) -> ModuleType:
    if module.startswith(f"{PREFIX}_retired."):
        advice = "docs/api.md lists the public names"
        warnings.warn(
            f"{old} is retired, and kept for old programs; {advice}", DeprecationWarning, 3
        )
    return import_module(module)


class _Alias:
    """Gives the new module itself, so that its classes and settings exist only once."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = _imported(current_name(module.__name__), module.__name__)

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        call = f"import runpy; runpy.run_module({current_name(name)!r}, None, '__main__', True)"
        return compile(call, name, "exec")


class _WithOldNames(SourceFileLoader):
    """Loads a module that also answers to its entries in `NAMES`."""

    def exec_module(self, module: ModuleType) -> None:
        def moved(name: str) -> Any:
            if name == "__all__":
                return [*(key for key in vars(module) if key[0] != "_"), *_old_names(self.name)]
            if (new := current_name(old := f"{module.__name__}.{name}")) == old:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, _, attribute = new.rpartition(".")
            return getattr(_imported(home, old), attribute)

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
