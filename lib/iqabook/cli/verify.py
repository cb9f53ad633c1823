"""Compare regenerated results with the committed ones. The exit status is 1 if any differ."""

import argparse
import io
import os
import subprocess
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from iqabook.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--run", metavar="NAME", help="compare runs/NAME with results/NAME")
    parser.add_argument("--results", type=Path, help="a folder of regenerated results")
    text = "default: the last commit"
    parser.add_argument("--against", default="HEAD", metavar="REVISION|FOLDER", help=text)
    text = "also hold every cell against the committed one, by a file of an earlier release"
    parser.add_argument("--tolerances", type=Path, metavar="FILE", help=text)


def main(options: argparse.Namespace) -> int:
    if find_spec("papermill") is None:
        raise InputError('verify needs the workbook extra: pip install -e ".[workbook]"')
    os.environ["MPLBACKEND"] = "agg"
    from iqabook.pipeline.workspace import find_project
    from iqabook.report.verify import Verification

    project = find_project(Path.cwd())
    root = project / "runs" / options.run if options.run else project
    found = options.results or root / "results"
    if not found.is_dir():
        raise InputError(f"{found}: no such folder; run the pipeline first")
    with tempfile.TemporaryDirectory() as name:
        scratch, expected = Path(name), Path(options.against)
        if not expected.is_dir():
            expected = _committed(
                project, options.against, Path("results", options.run or ""), scratch
            )
        workspace = root if (root / "params.yaml").is_file() else project
        check = Verification(expected, found, workspace, scratch, part=bool(options.run))
        if not check.wanted:
            raise InputError(f"{options.against} holds no results to compare with")
        check.run()
        if options.tolerances:
            from iqabook._retired.audit import tolerance_faults

            check.faults += tolerance_faults(expected, found, options.tolerances, options.run)
    if not options.results:
        check.faults += _not_regenerated(
            root, check.recomputation.pipeline, check.wanted & check.present
        )
    print(*check.notes, *check.faults, check.summary, sep="\n")
    print(f"The results {'do not verify' if check.faults else 'verify'}.")
    return 1 if check.faults else 0


def _committed(project: Path, revision: str, folder: Path, scratch: Path) -> Path:
    from iqabook.pipeline.workspace import AS_RECEIVED

    if revision == "HEAD" and not (project / ".git").exists():
        if not (project / AS_RECEIVED).is_dir():
            raise InputError("this copy has no git history to compare with, and `make` has not run")
        return project / AS_RECEIVED / folder.relative_to("results")
    command = ["git", "archive", "--end-of-options", revision, folder.as_posix()]
    done = subprocess.run(command, cwd=project, capture_output=True)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip()
        raise InputError(
            f"{revision} is no folder, and git has no {folder} under that name: {cause}"
        )
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(scratch, filter="data")
    return scratch / folder


def _not_regenerated(root: Path, pipeline: dict[str, Any], files: set[str]) -> list[str]:
    """In a fresh clone the results are the committed files themselves, which proves nothing."""
    from iqabook.pipeline.execute import executed_copy
    from iqabook.pipeline.graph import makers, notebook_stages

    making = {name for file in files for name in makers(pipeline, f"results/{file}")}
    return [
        f"{name}: this stage has not run here, so its results were not regenerated"
        for name, notebook in notebook_stages(pipeline).items()
        if name in making
        and not executed_copy(root, Path(notebook), name.partition("@")[2]).is_file()
    ]
