"""The definitions that some code reaches, followed by name through a checkout's modules.

A function, a class or an assignment counts only where something uses it. Any other statement at the
top of a module counts wherever the module is imported. Docstrings and comments never count.
"""

import ast
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from iqabook._moves import current_name
from iqabook.runtime.errors import InputError
from iqabook.runtime.paper import declared

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
EVERYTHING = ""
# Any other may register what it decorates, and so use it.
HARMLESS_DECORATORS = {"cache", "contextmanager", "dataclass", "lru_cache", "no_grad"}


@dataclass(frozen=True)
class Statement:
    """Its syntax, the dotted names that it uses and imports, and the records' fields it reads."""

    syntax: str
    uses: frozenset[str]
    imports: tuple[str, ...]
    fields: tuple[str, ...]


@dataclass(frozen=True)
class Source:
    """A file's statements by the name that each binds, or under None; and its imports by alias."""

    statements: dict[str | None, list[Statement]]
    aliases: dict[str, str]
    unused: tuple[str, ...]


def reached(root: Path, notebook: str | None, names: Iterable[str] = ()) -> dict[str, str]:
    """By file, the syntax that a whole notebook or some dotted names lead to."""
    folders = [*([(root / notebook).parent] if notebook else []), root / "lib"]
    pending: list[tuple[Path, str, str | None]] = []
    pending += [(root / notebook, "", EVERYTHING)] if notebook else []
    pending += [entry for name in names for entry in _located(name, folders)]
    found: dict[str, set[str]] = defaultdict(set)
    fields: set[str] = set()
    seen, sources = set(), {}
    while pending:
        if (entry := pending.pop()) in seen:
            continue
        seen.add(entry)
        file, package, rest = entry
        if file not in sources:
            sources[file] = _source(file, file.read_bytes(), package)
        source, key, wanted = sources[file], file.relative_to(root).as_posix(), []
        name, _, below = (rest or "").partition(".")
        chosen = source.statements.get(None if rest is None else name, [])
        if name in source.aliases:
            wanted.append(".".join(filter(None, [source.aliases[name], below])))
            found[key].add(f"{name} = {source.aliases[name]}")
        elif rest is not None and not chosen:  # all of it, or a name that it makes on demand
            chosen = [own for statements in source.statements.values() for own in statements]
            wanted += source.unused
        for statement in chosen:
            found[key].add(statement.syntax)
            known = (own for own in statement.uses if own.partition(".")[0] in _names(source))
            pending += [(file, package, own) for own in known]
            wanted += statement.imports
            for field in {*statement.fields} - fields:
                fields.add(field)
                by_paper = declared(field, root / "lib/iqabook/papers")
                found[f"Paper.{field}"].add(repr(by_paper))
                wanted += paper_names(by_paper)
        if package and chosen and (page := file.with_suffix(".html")).is_file():
            found[page.relative_to(root).as_posix()].add(page.read_text(encoding="utf-8"))
        pending += [entry for own in {*wanted} for entry in _located(own, folders)]
    return {key: "\n".join(sorted(parts)) for key, parts in found.items()}


def paper_names(by_paper: dict[str, object]) -> list[str]:
    """The dotted names of the code in one field of the papers' records."""
    return [
        f"iqabook.papers.{paper}{module}.{name}"
        for paper, value in by_paper.items()
        for module, name in re.findall(r"'(\.[\w.]+):(\w+)'", repr(value))
    ]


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


def _names(source: Source) -> set[str | None]:
    return source.statements.keys() | source.aliases.keys()


def _located(name: str, folders: list[Path]) -> list[tuple[Path, str, str | None]]:
    """Each file that importing a name runs, with its package; and the last with the name's rest."""
    if name.startswith("iqabook._moves"):  # it only leads to modules, which are followed themselves
        return []
    parts, files = current_name(name).split("."), []
    for depth in range(1, len(parts) + 1):
        for base in (folder.joinpath(*parts[:depth]) for folder in folders):
            options = {base / "__init__.py": depth, base.with_suffix(".py"): depth - 1}
            files += [(f, ".".join(parts[:n]), depth) for f, n in options.items() if f.is_file()]
    last = [(file, package, ".".join(parts[depth:])) for file, package, depth in files[-1:]]
    return [*((file, package, None) for file, package, _ in files), *last]


@lru_cache(maxsize=1000)
def _source(file: Path, content: bytes, package: str) -> Source:
    cells = [{"cell_type": "code", "source": content.decode("utf-8-sig")}]
    cells = json.loads(content)["cells"] if file.suffix == ".ipynb" else cells
    texts = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    tree = ast.Module([line for text in texts for line in parse_code(text, file)], [])
    statements: dict[str | None, list[Statement]] = defaultdict(list)
    aliases: dict[str, str] = {}
    imported: dict[str, str] = {}
    for node in tree.body[ast.get_docstring(tree) is not None :]:
        match node:
            case ast.If(ast.Compare(ast.Name("__name__"))) if file.suffix == ".py":
                continue
            case ast.Import() | ast.ImportFrom() | ast.If(ast.Name("TYPE_CHECKING")):
                for alias, target, full in _imports(node, package):
                    aliases[alias], imported[full] = target, alias
            case _:
                statement = _statement(node, package)
                for name in _bound(node) if file.suffix == ".py" else [None]:
                    statements[name].append(statement)
    # In a notebook, and among the statements that give one name its value, the order matters.
    ordered = {
        name: [replace(own, syntax=f"{name} {n}: {own.syntax}") for n, own in enumerate(listed)]
        for name, listed in statements.items()
    }
    used = {
        use.partition(".")[0] for listed in ordered.values() for own in listed for use in own.uses
    }
    unused = (name.removesuffix(".*") for name, alias in imported.items() if alias not in used)
    return Source(ordered, aliases, tuple(unused))


def _imports(tree: ast.AST, package: str) -> Iterator[tuple[str, str, str]]:
    """Each alias, the dotted name that it stands for, and the one that is imported."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                own = copy(node)
                own.names = [alias]
                full, *top = imported_names(own, package)
                target = top[0] if top and not alias.asname else full
                yield alias.asname or alias.name.partition(".")[0], target, full


def _bound(node: ast.stmt) -> list[str | None]:
    """The names that a statement gives a value; None if it may do anything else."""
    if isinstance(node, DEFINITIONS):
        marks = (ast.unparse(own).partition("(")[0].split(".")[-1] for own in node.decorator_list)
        return [node.name, *([] if {*marks} <= HARMLESS_DECORATORS else [None])]
    if isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        parts = [own for target in targets for own in getattr(target, "elts", [target])]
        return [own.id if isinstance(own, ast.Name) else None for own in parts]
    return [None]


def _statement(tree: ast.stmt, package: str) -> Statement:
    uses, fields, inner = set(), [], set()
    for node in ast.walk(tree):
        match node:
            case ast.ClassDef() | ast.FunctionDef() | ast.AsyncFunctionDef():
                node.body = node.body[ast.get_docstring(node) is not None :]
            case ast.Call(ast.Name("from_papers"), [ast.Constant(str(field))]):
                fields.append(field)
            case ast.Attribute() | ast.Name() if id(node) not in inner:
                parts, base = [], node
                while isinstance(base, ast.Attribute):
                    parts.append(base.attr)
                    inner.add(id(base := base.value))  # type: ignore[assignment]
                if isinstance(base, ast.Name):
                    uses.add(".".join([base.id, *reversed(parts)]))
    imports = (full for _, _, full in _imports(tree, package))
    return Statement(ast.dump(tree), frozenset(uses), tuple(imports), tuple(fields))
