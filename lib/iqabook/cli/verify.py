"""Compare regenerated results with the committed ones. The exit status is 1 if any differ."""

import argparse
import io
import subprocess
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path

from iqabook.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--run", metavar="NAME", help="compare runs/NAME with results/NAME")
    parser.add_argument("--results", type=Path, help="a folder of regenerated results")
    text = "default: the last commit"
    parser.add_argument("--against", default="HEAD", metavar="REVISION|FOLDER", help=text)
    parser.add_argument("--tolerances", type=Path, help="default: the checkout's tolerances.yaml")


def main(options: argparse.Namespace) -> int:
    if find_spec("ruamel") is None:
        raise InputError('verify needs the workbook extra: pip install -e ".[workbook]"')
    from iqabook._retired.audit import Audit
    from iqabook.pipeline.workspace import find_project, read_yaml

    project = find_project(Path.cwd())
    root = project / "runs" / options.run if options.run else project
    found = options.results or root / "results"
    if not found.is_dir():
        raise InputError(f"{found}: no such folder; run the pipeline first")
    tolerances = read_yaml(options.tolerances or project / "tolerances.yaml") or {}
    if options.run:  # a file that the user gives may name the run's tables as they are
        own = {
            k.partition("/")[2]: v for k, v in tolerances.items() if k.startswith(options.run + "/")
        }
        tolerances = own or (tolerances if options.tolerances else {})
    with tempfile.TemporaryDirectory() as scratch:
        expected = Path(options.against)
        if not expected.is_dir():
            kept = Path("results", options.run or "")
            expected = _committed(project, options.against, kept, Path(scratch))
        audit = Audit(expected, found)
        if not audit.wanted:
            raise InputError(f"{options.against} holds no results to compare with")
        # Only some of a named run's files are committed.
        audit.check_files(extra_allowed=bool(options.run))
        audit.check_values(tolerances)
        audit.check_coherence(root if (root / "params.yaml").is_file() else project)
    if not options.results:
        audit.faults += _not_regenerated(root, audit.wanted & audit.present)
    print(*audit.notes, *audit.faults, audit.summary, sep="\n")
    if audit.faults:
        print("The results do not verify.")
    return 1 if audit.faults else 0


def _committed(project: Path, revision: str, folder: Path, scratch: Path) -> Path:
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


def _not_regenerated(root: Path, files: set[str]) -> list[str]:
    """In a fresh clone the results are the committed files themselves, which proves nothing."""
    from iqabook.pipeline.graph import makers, notebook_stages
    from iqabook.pipeline.workspace import read_yaml

    pipeline = read_yaml(root / "dvc.yaml")
    making = {name for file in files for name in makers(pipeline, f"results/{file}")}
    return [
        f"{name}: this stage has not run here, so its results were not regenerated"
        for name, notebook in notebook_stages(pipeline).items()
        if name in making and not (root / "build" / notebook).is_file()
    ]
