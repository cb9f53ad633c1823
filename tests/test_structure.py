"""dvc.yaml, the notebooks, the lock file and the library's floors agree with one another."""

import re
import tomllib

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from iqabook.workbook.execute import parameter_keys
from iqabook.workbook.graph import stage_definitions
from iqabook.workbook.workspace import read_yaml
from stage_dependencies import (
    imported_modules,
    library_files,
    notebook_code,
    stage_notebook,
)
from support import ROOT

STAGES = stage_definitions(read_yaml(ROOT / "dvc.yaml"))
NOTEBOOKS = sorted(ROOT.glob("notebooks/*/*.ipynb"))
FLOORS = [
    {"metrics", "holography", "stimuli"},
    {"models", "evaluation", "plots", "datasets", "training"},
    {"cli", "workbook", "registry", "__main__"},
]


@pytest.mark.parametrize("name", STAGES)
def test_stage_lists_exactly_what_its_notebook_imports_and_reads(name):
    stage = STAGES[name]
    notebook = stage_notebook(stage)
    listed = [dep for dep in stage["deps"] if dep.startswith("lib/")]
    assert notebook in stage["deps"]
    assert listed == library_files(ROOT / notebook), "run `make deps`"
    code = notebook_code(ROOT / notebook)
    assert stage["params"] == list(parameter_keys(ROOT / notebook).values()), "run `make deps`"
    assert stage["params"] == re.findall(r'\bparameter\("(.+?)"\)', code)
    for path in re.findall(r'(?:stage_output\(|workspace\(\) / )"(.+?)"', code):
        declared = [*stage["deps"], *stage["outs"], *stage.get("metrics", [])]
        paths = [entry if isinstance(entry, str) else next(iter(entry)) for entry in declared]
        assert any(path.startswith(entry) or entry.startswith(path) for entry in paths), path


def stages_using(prefix):
    return {n for n, stage in STAGES.items() if any(d.startswith(prefix) for d in stage["deps"])}


def test_style_reaches_only_figures_and_metrics_reach_no_training():
    assert stages_using("lib/iqabook/plots/") == {n for n in STAGES if n.startswith("figures_")}
    assert all(
        n.startswith(("score_", "figures_")) for n in stages_using("lib/iqabook/metrics/ssim.py")
    )


def test_every_notebook_is_a_stage():
    assert sorted(ROOT / stage_notebook(stage) for stage in STAGES.values()) == NOTEBOOKS


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_is_clean(path):
    notebook = nbformat.read(path, nbformat.NO_CONVERT)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert notebook.metadata.kernelspec.name == "python3"
    assert not any(cell.outputs or cell.execution_count for cell in code)
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in code) == 1
    assert notebook.cells[0].source.splitlines()[0].endswith("?")


def floor(module):
    part = module.split(".")[1]
    return next((level for level, parts in enumerate(FLOORS, 1) if part in parts), 0)


def test_imports_run_downward():
    for path in (ROOT / "lib/iqabook").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT / "lib").with_suffix("").parts)
        for imported in imported_modules(path.read_text(encoding="utf-8")) - {"iqabook"}:
            assert floor(imported) <= floor(module), f"{module} imports {imported}"


def test_lock_pins_every_dependency_and_conda_uses_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = dict(re.findall(r"(?m)^(\S+)==(\S+)$", (ROOT / "requirements.lock").read_text()))
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier
    conda = read_yaml(ROOT / "environment.yml")["dependencies"][-1]["pip"]
    assert " ".join(conda) in (ROOT / "Makefile").read_text().replace('"', "")
