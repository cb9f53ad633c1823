"""The first stage: a stamp of the code that each other stage runs, for DVC to depend on.

A stamp hashes syntax trees, so comments, docstrings, prose and saved outputs leave it as it is.
"""

import ast
import hashlib
import json
import re
import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from iqabook._moves import current_name
from iqabook.io.files import visible_files, write_json
from iqabook.pipeline.graph import notebook_stages, read_pipeline
from iqabook.runtime.errors import InputError
from iqabook.runtime.paper import declared

LOCK = "requirements.lock"


def stamp_path(notebook: str) -> str:
    """`build/stamps/PAPER/STAGE` for `notebooks/PAPER/STAGE.ipynb`."""
    return f"build/stamps/{notebook.removeprefix('notebooks/').removesuffix('.ipynb')}"


def stamp(root: Path, notebook: str) -> dict[str, str]:
    """Hashes by name: of the notebook, all that it imports, the records it reads, and the lock."""
    lock = (root / LOCK).read_text(encoding="utf-8") if (root / LOCK).is_file() else ""
    found = {LOCK: " ".join(sorted(re.sub("#.*", "", lock).split()))}
    folders, seen = [(root / notebook).parent, root / "lib"], set()
    pending = [(root / notebook, "", False)]
    while pending:
        if (entry := pending.pop()) in seen:
            continue
        seen.add(entry)
        file, package, with_lazy = entry
        syntax, imports, fields = _read(file, file.read_bytes(), package, with_lazy)
        found[file.relative_to(root).as_posix()], names = syntax, [*imports]
        if (page := file.with_suffix(".html")).is_file() and package:
            found[page.relative_to(root).as_posix()] = page.read_text(encoding="utf-8")
        for field in fields:
            by_paper = declared(field, root / "lib/iqabook/papers")
            found[f"Paper.{field}"] = repr(by_paper)
            for paper, value in by_paper.items():
                modules = re.findall(r"'(\.[\w.]+):\w+'", repr(value))
                names += [f"iqabook.papers.{paper}{module}" for module in modules]
        # The table of moves only leads to modules, which are followed themselves.
        for name in (name for name in names if not name.startswith("iqabook._moves")):
            pending += _modules(current_name(name), folders)
    return {name: hashlib.sha256(found[name].encode()).hexdigest()[:16] for name in sorted(found)}


def imported_names(node: ast.AST, package: str = "", *, with_lazy: bool = False) -> Iterator[str]:
    """The dotted names that are imported anywhere; under TYPE_CHECKING only `with_lazy`."""
    match node:
        case ast.If(test=ast.Name("TYPE_CHECKING")) if not with_lazy:
            return
        case ast.Import(aliases):
            yield from (name for a in aliases for name in (a.name, a.name.partition(".")[0]))
        case ast.ImportFrom(module, aliases, level):
            base = [package.rsplit(".", level - 1)[0] if level else None, module]
            yield from (".".join(filter(None, [*base, alias.name])) for alias in aliases)
    for child in ast.iter_child_nodes(node):
        yield from imported_names(child, package, with_lazy=with_lazy)


def parse_code(text: str, file: Path) -> list[ast.stmt]:
    """The statements of a module, or of a cell, which may hold IPython's magics."""
    try:
        return ast.parse(text).body
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager
    try:
        return ast.parse(TransformerManager().transform_cell(text)).body
    except SyntaxError as error:
        raise InputError(f"{file}: {error.msg}: {(error.text or '').strip()}") from error


def _modules(name: str, folders: list[Path]) -> list[tuple[Path, str, bool]]:
    """The files that importing a name runs, each with its package, and whether it is the last.

    A package that is asked for by itself also offers the names that it loads on first use.
    """
    files = []
    for depth in range(1, len(parts := name.split(".")) + 1):
        for base in (folder.joinpath(*parts[:depth]) for folder in folders):
            options = {base / "__init__.py": depth, base.with_suffix(".py"): depth - 1}
            files += [(file, ".".join(parts[:n])) for file, n in options.items() if file.is_file()]
    return [(*found, found == files[-1] and found[0].stem == "__init__") for found in files]


@lru_cache(maxsize=1000)
def _read(file: Path, content: bytes, package: str, lazy: bool) -> tuple[str, set[str], set[str]]:
    """The syntax without docstrings, the imported names, and the fields of records it reads."""
    cells = [{"cell_type": "code", "source": content.decode("utf-8-sig")}]
    cells = json.loads(content)["cells"] if file.suffix == ".ipynb" else cells
    sources = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    tree = ast.Module([line for source in sources for line in parse_code(source, file)], [])
    fields = set()
    for node in ast.walk(tree):
        match node:
            case ast.Module() | ast.ClassDef() | ast.FunctionDef() | ast.AsyncFunctionDef():
                node.body = node.body[ast.get_docstring(node) is not None :]
            case ast.Call(ast.Name("from_papers"), [ast.Constant(str(field))]):
                fields.add(field)
    return ast.dump(tree), {*imported_names(tree, package, with_lazy=lazy)}, fields


if __name__ == "__main__":
    staged = notebook_stages(read_pipeline(Path.cwd())).values()
    # All notebooks, since DVC cannot rerun this when dvc.yaml makes one of them a stage.
    for path in (p.as_posix() for p in visible_files("notebooks") if p.suffix == ".ipynb"):
        try:
            write_json(stamp(Path.cwd(), path), stamp_path(path))
        except ValueError as fault:
            if path in staged:
                sys.exit(f"{path}: {fault}")
