"""dvc.yaml, the notebooks, the lock file and the library's floors agree with one another."""

import ast
import json
import re
import subprocess
import tomllib
from dataclasses import fields
from functools import cache
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from iqabook._moves import current_name
from iqabook.io.files import visible_files
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import notebook_stages, stage_definitions
from iqabook.pipeline.reach import imported_names, parse_code
from iqabook.pipeline.stamps import stamp
from iqabook.runtime.paper import RETIRED_FIELDS, Paper, declared, from_papers
from stage_dependencies import fill_in
from support import ROOT

PIPELINE = read_yaml(ROOT / "dvc.yaml")
STAGES, NOTEBOOKS = stage_definitions(PIPELINE), notebook_stages(PIPELINE)
PACKAGE = ROOT / "lib/iqabook"
MODULES = [path for path in visible_files(PACKAGE) if path.suffix == ".py"]
FLOORS = [
    {"io", "imaging", "runtime", "_moves"},
    {"metrics", "holography", "stimuli", "pretrained"},
    {"ratings", "datasets"},
    {"evaluation", "plots", "training"},
    {"papers"},
    {"api", "cli", "pipeline", "report", "widgets", "workbook", "_retired", "__main__"},
]
# These only offer the public names, whose homes load on first use.
FACADES = {PACKAGE / "__init__.py", PACKAGE / "holography/__init__.py"}


def git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=ROOT, encoding="utf-8")


def code_of(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return text
    cells = json.loads(text)["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def imports_of(path):
    names = imported_names(ast.Module(parse_code(code_of(path), path), []), with_lazy=True)
    return {name for name in names if name.startswith("iqabook.")}


def test_make_deps_has_nothing_to_add():
    filled_in = read_yaml(ROOT / "dvc.yaml")
    fill_in(filled_in, ROOT)
    assert filled_in == PIPELINE, "run `make deps`"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_stage_declares_what_its_notebook_reads_and_writes(name):
    stage, code = STAGES[name], code_of(ROOT / NOTEBOOKS[name])
    assert Path(NOTEBOOKS[name]).stem == name
    assert set(re.findall(r'\bparameter\("(.+?)"\)', code)) <= set(stage["params"])
    made = [*stage["outs"], *stage.get("metrics", [])]
    made = [entry if isinstance(entry, str) else next(iter(entry)) for entry in made]
    uses = {r"stage_output\(|workspace\(\) / ": stage["deps"], r"destination\(": made}
    for call, declared_paths in uses.items():
        for path in re.findall(rf'(?:{call})f?"([^"{{]+)', code):
            # A gallery depends on an experiment, and through that on its set.
            if path != "data/local/" and not (path == "build/sets/" and "gallery" in name):
                assert any(path.startswith(p) or p.startswith(path) for p in declared_paths), path
    # Such a path would neither name its stage when it is missing, nor lead to scratch/.
    assert not re.search(r'workspace\(\) / f?"(build|results)', code)


@cache
def stamps():
    return {name: stamp(ROOT, notebook) for name, notebook in NOTEBOOKS.items()}


def stages_using(pattern):
    return {name for name, own in stamps().items() if any(re.search(pattern, key) for key in own)}


def test_style_reaches_only_figures_and_metrics_reach_no_training():
    drawing = {"report", *(name for name in STAGES if name.startswith(("figures_", "gallery_")))}
    assert stages_using(r"plots/|plots\.py|Paper\.(colours|names)") == drawing
    assert "baselines" in (scoring := stages_using("metrics/ssim.py"))
    assert not scoring & {"fit", "train_deepcgh", "holograms", "scores"}


def test_the_reading_of_users_tables_reaches_no_rendering_and_no_evaluation():
    using = stages_using("io/tables.py")
    assert "datasets" in using
    assert not using & {"train_deepcgh", "weights", "photographs"}


def test_a_papers_model_reaches_no_other_papers_stages():
    for paper in declared("title"):
        using = stages_using(f"papers/{paper}/(network|head|task|metric|similarity)")
        folders = {Path(NOTEBOOKS[name]).parent.name for name in using}
        assert paper in folders
        assert folders <= {paper}


def test_every_notebook_in_git_is_a_stage():
    assert set(git("ls-files", "notebooks/*/*.ipynb").splitlines()) <= set(NOTEBOOKS.values())


@pytest.mark.parametrize("path", git("ls-files", "notebooks/*/*.ipynb").splitlines())
def test_notebook_is_clean_as_git_has_it(path):
    """The working copy may hold the outputs of a run in JupyterLab."""
    notebook = nbformat.reads(git("show", f":./{path}"), nbformat.NO_CONVERT)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert notebook.metadata.kernelspec.name == "python3"
    assert not any(cell.outputs or cell.execution_count for cell in code), "clear its outputs"
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in code) == 1
    assert notebook.cells[0].source.splitlines()[0].endswith("?")


def floor(package):
    return next(level for level, packages in enumerate(FLOORS) if package in packages)


def test_imports_run_downward_and_no_paper_imports_another():
    for path in set(MODULES) - FACADES:
        own = path.relative_to(PACKAGE).with_suffix("").parts
        for name in imports_of(path):
            _, package, module, *_ = f"{name}.".split(".")
            assert floor(package) <= floor(own[0]), f"{path} imports {name}"
            if package == own[0] == "papers":
                assert module == own[1], f"{path} imports {name}"


def test_shared_code_names_no_paper():
    papers = declared("title")
    names = re.compile("(?<![a-z])" + f"({'|'.join([*papers, 'ariqa', 'vae.qa'])})", re.IGNORECASE)
    notebooks = [ROOT / p for p in NOTEBOOKS.values() if re.search("/(leaderboard|report)/", p)]
    # The help of `fit` lists the models.
    naming = {PACKAGE / name for name in ("_moves.py", "api/fitting.py", "cli/fit.py")}
    for path in {*MODULES, *notebooks} - FACADES - naming:
        if path.parent.name not in (*papers, "_retired"):
            assert not names.search(code_of(path)), path


@pytest.mark.parametrize("field", [f.name for f in fields(Paper) if f.name not in RETIRED_FIELDS])
def test_each_field_of_the_records_is_used_and_loads(field):
    assert from_papers(field).keys() == declared(field).keys() != set()


def test_the_project_uses_no_old_import_path():
    files = git("ls-files", "*.py", "notebooks/*.ipynb", ":!tests/test_retired.py").splitlines()
    for path in filter(Path.is_file, (ROOT / file for file in files)):
        assert [name for name in imports_of(path) if current_name(name) != name] == [], path


def test_lock_pins_every_dependency_and_conda_uses_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = dict(re.findall(r"(?m)^(\S+)==(\S+)$", (ROOT / "requirements.lock").read_text()))
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier
    conda = read_yaml(ROOT / "environment.yml")["dependencies"][-1]["pip"]
    assert all(option in (ROOT / "Makefile").read_text().replace('"', "") for option in conda)
