"""dvc.yaml, the notebooks, the lock file and the library's floors agree with one another."""

import ast
import json
import re
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from iqabook.io.files import visible_files
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.profiles import profile_parameters
from iqabook.pipeline.stages import read_stages
from support import ROOT

# Between them, these profiles have every kind of stage.
STAGES = {
    name.partition("@")[0] if name[:4] != "fit@" else name: stage
    for profile in ("ship", "human", "smoke", "default")
    for name, stage in read_stages(ROOT, profile_parameters(ROOT, profile)).items()
    if stage.notebook and (name[:4] != "fit@" or profile == "default")
}
PACKAGE = ROOT / "lib/iqabook"
MODULES = [path for path in visible_files(PACKAGE) if path.suffix == ".py"]
FLOORS = [
    {"io", "imaging", "runtime"},
    {"metrics", "holography", "stimuli", "pretrained"},
    {"ratings", "datasets"},
    {"evaluation", "plots", "scoring", "training"},
    {"papers"},
    {"commands", "pipeline", "report", "widgets", "__main__"},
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


@cache
def imports_of(path):
    """The dotted names that a file imports anywhere, other than for type checking alone."""

    def names(node):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            yield from (name for child in ast.iter_child_nodes(node) for name in names(child))

    return {*names(ast.parse(code_of(path)))}


def reached(*paths):
    """The files, and the library's modules that they import, directly or through others."""
    pending, found = [*paths], set()
    while pending:
        found.add(path := pending.pop())
        for parts in (name.split(".") for name in imports_of(path)):
            files = (ROOT.joinpath("lib", *own).with_suffix(".py") for own in (parts, parts[:-1]))
            pending += [own for own in files if own not in found and own.is_file()]
    return found


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_depends_on_all_the_code_that_it_imports(name):
    stage = STAGES[name]
    deps = [ROOT / dep for dep in stage.deps]
    models = [file for dep in deps if dep.parent.name == "papers" for file in dep.glob("*.py")]
    used = reached(ROOT / stage.notebook, *models * name.startswith("fit@"))
    assert [file for file in used if not any(map(file.is_relative_to, deps))] == []
    assert "requirements.lock" in stage.deps


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_declares_what_its_notebook_reads_and_writes(name):
    stage, code = STAGES[name], code_of(ROOT / STAGES[name].notebook)
    assert Path(stage.notebook).stem == name.partition("@")[0]
    for key in {*re.findall(r'\bparameter\("([\w.]+)"\)', code)} - {"own_code"}:
        assert any(f"{key}.".startswith(f"{own}.") for own in stage.params), key
    uses = {r"stage_output\(|workspace\(\) / ": stage.deps, r"destination\(": stage.outs}
    for call, declared_paths in uses.items():
        for path in re.findall(rf'(?:{call})f?"([^"{{]+)', code):
            # A gallery depends on an experiment, and through that on its set.
            if path != "data/local/" and not (path == "build/sets/" and "gallery" in name):
                assert any(path.startswith(p) or p.startswith(path) for p in declared_paths), path
    # Such a path would neither name its stage when it is missing, nor lead to scratch/.
    assert not re.search(r'workspace\(\) / f?"(build|results)', code)


def stages_using(folder):
    return {name for name, stage in STAGES.items() if f"lib/iqabook/{folder}" in stage.deps}


def test_the_style_of_figures_and_the_commands_outdate_nothing_that_is_slow():
    drawing = {name for name in STAGES if name.startswith(("figures_", "gallery_"))}
    assert drawing <= stages_using("plots") <= {*drawing, "verdicts", "report"}
    assert stages_using("evaluation") <= {*drawing, "verdicts", "report", "scores", "score_vsm"}
    assert not stages_using("commands") | stages_using("widgets")


def test_nothing_to_the_right_of_the_score_tables_imports_torch():
    right = [
        name for name in STAGES if name.startswith(("figures_", "scores", "verdicts", "report"))
    ]
    cells = (ast.parse(code_of(ROOT / STAGES[name].notebook)).body for name in right)
    lines = {
        ast.unparse(n) for own in cells for n in own if isinstance(n, ast.Import | ast.ImportFrom)
    }
    program = "\n".join([*sorted(lines), "import sys", "print('torch' in sys.modules)"])
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


def test_every_notebook_in_git_is_a_stage():
    assert set(git("ls-files", "notebooks/*/*.ipynb").splitlines()) <= {
        own.notebook for own in STAGES.values()
    }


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
        for name in (own for own in imports_of(path) if own.startswith("iqabook.")):
            _, package, module, *_ = f"{name}.".split(".")
            assert floor(package) <= floor(own[0]), f"{path} imports {name}"
            if package == own[0] == "papers" and own[1] != "registry":
                assert module == own[1], f"{path} imports {name}"


def test_lock_pins_every_dependency_and_conda_uses_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = dict(re.findall(r"(?m)^(\S+)==(\S+)$", (ROOT / "requirements.lock").read_text()))
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier
    conda = read_yaml(ROOT / "environment.yml")["dependencies"][-1]["pip"]
    assert all(option in (ROOT / "Makefile").read_text().replace('"', "") for option in conda)
