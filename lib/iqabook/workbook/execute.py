"""Run a notebook as a stage: `python -m iqabook.workbook.execute notebooks/NAME.ipynb`.

Its `parameters` cell says which keys it reads, as `name = parameter("dotted.key")`. Papermill
injects their values, so the executed copy in build/notebooks records them.
"""

import ast
import json
import logging
import os
import sys
import tempfile
from pathlib import Path

from iqabook.errors import InputError
from iqabook.progress import INTERVAL_VARIABLE
from iqabook.workbook.workspace import WORKSPACE_VARIABLE, find_project, parameter


def parameter_keys(notebook: Path) -> dict[str, str]:
    """The key in params.yaml of each variable that the notebook's `parameters` cell assigns."""
    keys = {}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        if "parameters" in cell["metadata"].get("tags", ()):
            for statement in ast.parse("".join(cell["source"])).body:
                match statement:
                    case ast.Assign(
                        [ast.Name(name)], ast.Call(ast.Name("parameter"), [ast.Constant(str(key))])
                    ):
                        keys[name] = key
    return keys


def execute(notebook: Path) -> None:
    """Run `notebooks/…` from its own folder, for the workspace that is the current folder."""
    import papermill
    from traitlets.config import Config

    root = find_project(Path.cwd())
    os.environ[WORKSPACE_VARIABLE] = str(root)
    os.environ[INTERVAL_VARIABLE] = "1" if sys.stderr.isatty() else "15"
    # The code that DVC hashed is the code that runs, whichever copy is installed.
    # The checkout comes last, for the modules of users' own metrics.
    library = root / "lib"
    given = filter(None, [os.environ.get("PYTHONPATH")])
    search_path = [str(library), *given, str(library.resolve().parent)]
    os.environ["PYTHONPATH"] = os.pathsep.join(search_path)
    logging.getLogger("papermill.translators").setLevel(logging.ERROR)  # asks for Black otherwise

    executed = root / "build" / notebook
    executed.parent.mkdir(parents=True, exist_ok=True)
    sockets = tempfile.TemporaryDirectory()
    # Socket files keep the kernel off TCP, where other users of a server could listen.
    transport = {"transport": "ipc", "ip": f"{sockets.name}/kernel"} if os.name == "posix" else {}
    try:
        papermill.execute_notebook(
            root / notebook,
            executed,
            {name: parameter(key) for name, key in parameter_keys(notebook).items()},
            kernel_name="python3",
            cwd=notebook.resolve().parent,
            progress_bar=False,
            stdout_file=sys.stdout,
            stderr_file=sys.stderr,
            coalesce_streams=True,
            config=Config(KernelManager=transport),
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == InputError.__name__:
            raise InputError(error.evalue) from error
        sys.exit(f"{error}\nThe notebook as far as it ran: {executed}")
    finally:
        sockets.cleanup()


if __name__ == "__main__":
    # jsonschema would spend seconds of every stage on a grammar for URIs that notebooks never use.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        execute(Path(sys.argv[1]))
    except InputError as fault:
        sys.exit(f"{sys.argv[1]}: {fault}")
