"""papermill for a stage, as `NOTEBOOK EXECUTED [-r key KEY]`, with two things that DVC does not do.

DVC records a stage's inputs when it ends, so the stage fails here if they change while it runs. And
DVC deletes a stage's outputs before it starts, so unfinished work is kept in build/resume.
"""

import argparse
import hashlib
import json
import logging
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from iqabook.io.files import sha256
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.stages import read_stages
from iqabook.pipeline.workspace import (
    STAGE_VARIABLE,
    WATCHED,
    WORKSPACE_VARIABLE,
    checkout,
    files_in,
)
from iqabook.runtime.errors import DiskFullError, InputError, listing
from iqabook.runtime.parameters import value_at
from iqabook.runtime.resume import RESUME_VARIABLE
from iqabook.runtime.threads import ALLOCATOR, START_UP


def inputs(root: Path, name: str) -> dict[str, Any]:
    """The hash of each file that a stage depends on, and the value of each of its parameters."""
    stage, values = read_stages(root)[name], read_yaml(root / "params.yaml")
    hashes = {str(file): sha256(file) for file in files_in(root / dep for dep in stage.deps)}
    return hashes | {key: value_at(values, key) for key in stage.params}


def pieces_folder(root: Path, name: str, given: dict[str, Any]) -> Path:
    """Where a stage keeps its unfinished work. What it began with other inputs is deleted."""
    digest = hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:16]
    folder = root / "build/resume" / name / digest
    for other in {*folder.parent.glob("*")} - {folder}:
        shutil.rmtree(other)
    return folder


def run_papermill(root: Path, notebook: str, executed: str, parameters: dict[str, str]) -> None:
    """Run a notebook on the library that DVC hashed, whichever copy of it is installed."""
    # jsonschema would spend two seconds of every stage on a grammar that notebooks never use.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    import papermill
    from traitlets.config import Config

    logging.getLogger("papermill").setLevel(logging.ERROR)
    paths = [str(root / "lib"), os.environ.get("PYTHONPATH"), str(checkout(root))]
    os.environ.update(ALLOCATOR | os.environ, PYTHONPATH=os.pathsep.join(filter(None, paths)))
    (root / executed).parent.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory() as sockets:
            # Socket files keep the kernel off TCP, where other users of a server could listen. At
            # its end it would wait for joblib's helper process, which in turn waits for it.
            kernel = {"transport": "ipc", "ip": f"{sockets}/kernel", "shutdown_wait_time": 0.6}
            papermill.execute_notebook(
                root / notebook,
                root / executed,
                parameters,
                kernel_name="python3",
                cwd=checkout(root),
                progress_bar=False,
                request_save_on_cell_execute=False,
                stdout_file=sys.stdout,
                stderr_file=sys.stderr,
                extra_arguments=["--log-level=CRITICAL", f"--IPKernelApp.code_to_run={START_UP}"],
                config=Config(KernelManager=kernel),
            )
    except papermill.PapermillExecutionError as error:
        is_the_users = error.ename in (InputError.__name__, DiskFullError.__name__)
        raise InputError(error.evalue if is_the_users else f"{error}\nSee {executed}") from None


def run_stage(root: Path, name: str, *arguments: Any) -> None:
    """`run_papermill`, for the stage that DVC has started in the workspace `root`."""
    before = inputs(root, name)
    pieces = pieces_folder(root, name, before)
    os.environ.update({WORKSPACE_VARIABLE: str(root), RESUME_VARIABLE: str(pieces)})
    try:
        run_papermill(root, *arguments)
    finally:
        watched = json.loads(path.read_bytes()) if (path := pieces / WATCHED).is_file() else {}
        before |= watched
        after = inputs(root, name) | {own: sha256(own) for own in watched if os.path.isfile(own)}
        if changed := [key for key in before | after if before.get(key) != after.get(key)]:
            shutil.rmtree(pieces, ignore_errors=True)  # they may come from either version
            raise InputError(f"these changed while it ran, so run it again:{listing(changed)}")
    shutil.rmtree(pieces.parent, ignore_errors=True)


if __name__ == "__main__":
    exec(START_UP)
    parser = argparse.ArgumentParser()
    parser.add_argument("notebooks", nargs=2)
    parser.add_argument("-r", nargs=2, action="append", default=[])
    given = parser.parse_args()
    try:
        run_stage(Path.cwd(), os.environ[STAGE_VARIABLE], *given.notebooks, dict(given.r))
    except InputError as fault:
        sys.exit(f"{os.environ[STAGE_VARIABLE]}: {fault}")
