"""Run a notebook as a stage: `python -m iqabook.pipeline.execute notebooks/NAME.ipynb [KEY]`.

Its `parameters` cell says which keys it reads, as `name = parameter("dotted.key")`. Under a
`foreach`, `key = item("table")` is the KEY, and `parameter("table", key)` its entry. Papermill
injects the values, so the executed copy in build/notebooks records them.
"""

import ast
import atexit
import gc
import json
import logging
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from iqabook.pipeline import warm_start

# Before the slower imports. In the server, papermill is loaded.
if __name__ == "__main__" and "papermill" not in sys.modules:
    status = warm_start.run_warm(__spec__.name, sys.argv[1:])
    if status is not None:
        sys.exit(status)

from iqabook.io.files import needing_room
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import expanded, filled, notebook_stages, read_pipeline
from iqabook.pipeline.reach import parse_code
from iqabook.pipeline.recovery import (
    fingerprint,
    input_hashes,
    lasting_outputs,
    replacing,
    resumable,
)
from iqabook.pipeline.stamps import stage_stamps
from iqabook.pipeline.workspace import STAGE_VARIABLE, WORKSPACE_VARIABLE, find_project, parameter
from iqabook.runtime.errors import DiskFullError, InputError, listing
from iqabook.runtime.processes import ALLOCATOR, GC_THRESHOLD, START_UP
from iqabook.runtime.progress import INTERVAL_VARIABLE
from iqabook.runtime.resume import RESUME_VARIABLE


def parameter_keys(notebook: Path) -> dict[str, str]:
    """The key in params.yaml of each variable that the notebook's `parameters` cell assigns."""
    keys = {}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        if "parameters" in cell["metadata"].get("tags", ()):
            for statement in parse_code("".join(cell["source"]), notebook):
                match statement:
                    case ast.Assign(
                        [ast.Name(name)], ast.Call(ast.Name("parameter"), [ast.Constant(str(key))])
                    ):
                        keys[name] = key
                    case ast.Assign(
                        [ast.Name(name)], ast.Call(ast.Name("parameter"), [ast.Constant(key), _])
                    ):
                        keys[name] = f"{key!s}.${{key}}"
    return keys


def execute(notebook: Path, key: str | None = None) -> None:
    """Run `notebooks/…` from its own folder, for the workspace that is the current folder.

    Raises:
        InputError: if its code, data or parameters change meanwhile, which DVC would not notice.
    """
    root, path = find_project(Path.cwd()), notebook.as_posix()
    pipeline = expanded(read_pipeline(root), read_yaml(root / "params.yaml"))
    named = [n for n, file in notebook_stages(pipeline).items() if file == path]
    if not (name := next((n for n in named if key in (None, n.partition("@")[2])), None)):
        raise InputError("no stage in dvc.yaml runs this notebook")
    stage, executed = pipeline["stages"][name], executed_copy(root, notebook, key)

    def state() -> dict[str, Any]:
        values = read_yaml(root / "params.yaml")
        stamps = stage_stamps(root, values, path, stage["deps"])
        return input_hashes(root, stage, values) | {
            k: v for own in stamps.values() for k, v in own.items()
        }

    before = state()
    for file, due in stage_stamps(
        root, read_yaml(root / "params.yaml"), path, stage["deps"]
    ).items():
        stamped = json.loads((root / file).read_bytes()) if (root / file).is_file() else None
        if file in stage["deps"] and stamped != due:
            (root / file).unlink(missing_ok=True)  # so that DVC cannot think `stamps` up to date
            raise InputError("its code has changed since the stage `stamps` ran: run `make` again")
    digest = fingerprint(root, stage, read_yaml(root / "params.yaml"))
    with (
        needing_room(executed),
        resumable(root, name, digest) as pieces,
        replacing(root, lasting_outputs(stage), pieces / "earlier"),
    ):
        os.environ.update({RESUME_VARIABLE: str(pieces), STAGE_VARIABLE: name})
        try:
            run_notebook(root, notebook, executed)
        finally:
            after = state()
            if changed := [key for key in before | after if before.get(key) != after.get(key)]:
                for piece in pieces.glob("[0-9]*"):  # they may come from either version
                    shutil.rmtree(piece)
                raise InputError(f"these changed while it ran, so run it again:{listing(changed)}")


def executed_copy(root: Path, notebook: Path, key: str | None) -> Path:
    """Where a stage leaves its notebook with the outputs."""
    return root / "build" / notebook.with_stem(f"{notebook.stem}-{key}" if key else notebook.stem)


def run_notebook(root: Path, notebook: Path, executed: Path) -> None:
    """Run it through papermill, and leave a read-only copy with its outputs as `executed`."""
    import papermill
    from jupyter_client.manager import AsyncKernelManager
    from traitlets.config import Config

    class WarmKernels(AsyncKernelManager):
        def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
            start = warm_start.command_for("ipykernel_launcher")
            return [*start, "-f", self.connection_file, *(extra_arguments or ())]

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

    own = {"key": os.environ.get(STAGE_VARIABLE, "").partition("@")[2]}
    values = {name: parameter(filled(key, own)) for name, key in parameter_keys(notebook).items()}
    executed.parent.mkdir(parents=True, exist_ok=True)
    executed.unlink(missing_ok=True)
    sockets = tempfile.TemporaryDirectory()
    # Socket files keep the kernel off TCP, where other users of a server could listen.
    transport = {"transport": "ipc", "ip": f"{sockets.name}/kernel"} if os.name == "posix" else {}
    try:
        papermill.execute_notebook(
            root / notebook,
            executed,
            values,
            kernel_name="python3",
            kernel_manager_class=WarmKernels,
            cwd=notebook.resolve().parent,
            progress_bar=False,
            stdout_file=sys.stdout,
            stderr_file=sys.stderr,
            coalesce_streams=True,
            extra_arguments=[f"--IPKernelApp.code_to_run={START_UP}"],
            config=Config(KernelManager=transport),
        )
        executed.chmod(0o444)  # JupyterLab would save it when read, and DVC rerun the stage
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
        execute(Path(sys.argv[1]), *sys.argv[2:3])
    except InputError as fault:
        sys.exit(f"{sys.argv[1]}: {fault}")
