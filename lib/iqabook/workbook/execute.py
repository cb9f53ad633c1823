"""Run a notebook as a stage: `python -m iqabook.workbook.execute notebooks/NAME.ipynb`.

Its `parameters` cell says which keys it reads, as `name = parameter("dotted.key")`. Papermill
injects their values, so the executed copy in build/notebooks records them.
"""

import ast
import atexit
import gc
import json
import logging
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml

from iqabook.errors import DiskFullError, InputError
from iqabook.files import needing_room
from iqabook.processes import ALLOCATOR, GC_THRESHOLD, START_UP
from iqabook.progress import INTERVAL_VARIABLE
from iqabook.resume import RESUME_VARIABLE
from iqabook.workbook.graph import stage_definitions
from iqabook.workbook.recovery import fingerprint, lasting_outputs, replacing, resumable
from iqabook.workbook.workspace import WORKSPACE_VARIABLE, find_project, parameter, read_yaml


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
    root = find_project(Path.cwd())
    name, stage = _stage(root, notebook)
    digest = fingerprint(root, stage, read_yaml(root / "params.yaml"))
    with (
        needing_room(root / "build" / notebook),
        resumable(root, name, digest) as pieces,
        replacing(root, lasting_outputs(stage), pieces / "earlier"),
    ):
        os.environ[RESUME_VARIABLE] = str(pieces)
        _run_notebook(root, notebook)


def _stage(root: Path, notebook: Path) -> tuple[str, Any]:
    # The parser that reads parameters would take a second over this long file.
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    for name, stage in stage_definitions(
        yaml.load((root / "dvc.yaml").read_bytes(), loader)
    ).items():
        if stage["cmd"].split()[-1] == notebook.as_posix():
            return name, stage
    raise InputError("no stage in dvc.yaml runs this notebook")


def _run_notebook(root: Path, notebook: Path) -> None:
    import papermill
    from traitlets.config import Config

    os.environ[WORKSPACE_VARIABLE] = str(root)
    os.environ[INTERVAL_VARIABLE] = "1" if sys.stderr.isatty() else "15"
    os.environ.update(ALLOCATOR | os.environ)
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
            extra_arguments=[f"--IPKernelApp.code_to_run={START_UP}"],
            config=Config(KernelManager=transport),
        )
    except papermill.PapermillExecutionError as error:
        if error.ename in (InputError.__name__, DiskFullError.__name__):
            raise InputError(error.evalue) from error
        sys.exit(f"{error}\nThe notebook as far as it ran: {executed}")
    finally:
        sockets.cleanup()


if __name__ == "__main__":
    gc.set_threshold(GC_THRESHOLD)
    atexit.register(gc.freeze)
    # jsonschema would spend seconds of every stage on a grammar for URIs that notebooks never use.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        execute(Path(sys.argv[1]))
    except InputError as fault:
        sys.exit(f"{sys.argv[1]}: {fault}")
