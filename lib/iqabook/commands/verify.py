"""Holding regenerated results against the committed ones."""

import io
import subprocess
import tarfile
import tempfile
import warnings
from importlib.util import find_spec
from pathlib import Path

from iqabook.runtime.errors import InputError


def verify(
    *,
    run: str | None = None,
    results: Path | None = None,
    against: str = "HEAD",
    tolerances: Path | None = None,
) -> int:
    """Compare regenerated results with the committed ones. The exit status is 1 if any differ.

    Args:
        run: compare runs/RUN with results/RUN.
        results: a folder of regenerated results.
        against: a revision or a folder; by default the last commit.
        tolerances: this file is not read, since the tolerances are fixed.
    """
    if find_spec("papermill") is None:
        raise InputError('verify needs the workbook extra: pip install -e ".[workbook]"')
    from iqabook.pipeline.workspace import find_project
    from iqabook.report.verification import Verification

    if tolerances:
        warnings.warn(f"{tolerances} is not read: the tolerances are fixed", stacklevel=2)
    project = find_project(Path.cwd())
    root = project / "runs" / run if run else project
    found = Path(results or root / "results")
    if not found.is_dir():
        raise InputError(f"{found}: no such folder; run the pipeline first")
    with tempfile.TemporaryDirectory() as name:
        scratch, expected = Path(name), Path(against)
        if not expected.is_dir():
            expected = _committed(project, against, Path("results", run or ""), scratch)
        workspace = root if (root / "params.yaml").is_file() else project
        check = Verification(expected, found, workspace, scratch, part=bool(run))
        if not check.wanted:
            raise InputError(f"{against} holds no results to compare with")
        check.run()
    if not results:
        check.require_a_run()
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
