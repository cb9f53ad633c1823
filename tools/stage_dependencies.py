"""Derive each stage's `lib/` dependencies and parameters from its notebook, and write dvc.yaml."""

import ast
import json
from pathlib import Path

from ruamel.yaml import YAML

from iqabook.workbook.execute import parameter_keys
from iqabook.workbook.graph import stage_definitions

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = "iqabook"


def module_file(module: str) -> Path | None:
    """The file of a dotted name in lib/, or None if the name is not a module."""
    base = ROOT / "lib" / module.replace(".", "/")
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.is_file()), None)


def imported_modules(source: str) -> set[str]:
    """The package's modules that the code imports anywhere, other than for type checking."""
    names: set[str] = set()
    pending: list[ast.AST] = [ast.parse(source)]
    while pending:
        match node := pending.pop():
            case ast.If(test=ast.Name("TYPE_CHECKING")):
                continue
            case ast.Import(aliases):
                names |= {alias.name for alias in aliases}
            case ast.ImportFrom(str(module), aliases):
                names |= {module, *(f"{module}.{alias.name}" for alias in aliases)}
        pending += ast.iter_child_nodes(node)
    return {name for name in names if name.split(".")[0] == PACKAGE and module_file(name)}


def notebook_code(notebook: Path) -> str:
    """All code cells as one program."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def library_files(notebook: Path) -> list[str]:
    """The files in lib/ with code that running the notebook imports, and their templates."""
    pending, files = imported_modules(notebook_code(notebook)), set()
    while pending:
        module = pending.pop()
        file = module_file(module)
        if file is not None and file not in files:
            files.add(file)
            pending |= imported_modules(file.read_text(encoding="utf-8"))
            pending.add(module.rpartition(".")[0] or PACKAGE)
    with_code = (file for file in files if len(ast.parse(file.read_bytes()).body) > 1)
    templates = filter(Path.is_file, (file.with_suffix(".html") for file in files))
    return sorted(file.relative_to(ROOT).as_posix() for file in (*with_code, *templates))


def stage_notebook(stage: dict[str, str]) -> str:
    """The notebook that a stage's command runs."""
    return stage["cmd"].split()[-1]


def main() -> None:
    yaml = YAML()
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.width = 200
    pipeline = yaml.load(ROOT / "dvc.yaml")
    for stage in stage_definitions(pipeline).values():
        notebook = stage_notebook(stage)
        inputs = [dep for dep in stage["deps"] if not dep.startswith(("lib/", "notebooks/"))]
        stage["deps"] = [notebook, *inputs, *library_files(ROOT / notebook)]
        stage["params"] = list(parameter_keys(ROOT / notebook).values())
    yaml.dump(pipeline, ROOT / "dvc.yaml")


if __name__ == "__main__":
    main()
