"""A stage notebook's own functions, for testing them without running the stage."""

import ast
import json
from functools import cache
from pathlib import Path
from types import SimpleNamespace

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
DEFINITIONS = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef)


@cache
def definitions(notebook):
    """The imports, functions, classes and CONSTANTS of a notebook such as `vsm/simulate_vsm`."""
    path = NOTEBOOKS / f"{notebook}.ipynb"
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    kept = [own for own in ast.parse(code).body if isinstance(own, DEFINITIONS) or is_constant(own)]
    namespace = {"__name__": "__main__"}
    exec(compile(ast.Module(kept, []), path, "exec"), namespace)
    return SimpleNamespace(**namespace)


def is_constant(statement):
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return False
    target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
    return ast.unparse(target).isupper()
