"""Compare regenerated results with the committed ones. The exit status is 1 if any differ."""

import argparse
import io
import subprocess
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path

from iqabook.runtime.errors import InputError

SHOWN = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--run", metavar="NAME", help="compare runs/NAME with results/NAME")
    parser.add_argument("--results", type=Path, help="a folder of regenerated results")
    text = "default: the last commit"
    parser.add_argument("--against", default="HEAD", metavar="REVISION|FOLDER", help=text)
    parser.add_argument("--tolerances", type=Path, help="default: the checkout's tolerances.yaml")


def main(options: argparse.Namespace) -> int:
    if find_spec("ruamel") is None:
        raise InputError('verify needs the workbook extra: pip install -e ".[workbook]"')
    from iqabook.workbook.verification import allowed_gaps, compare_cells, result_files
    from iqabook.workbook.workspace import find_project, read_yaml

    project = find_project(Path.cwd())
    root = project / "runs" / options.run if options.run else project
    found = options.results or root / "results"
    if not found.is_dir():
        raise InputError(f"{found}: no such folder; run the pipeline first")
    tolerances = read_yaml(options.tolerances or project / "tolerances.yaml") or {}
    if options.run:  # only the default's pictures come from a trained model, and may differ
        tolerances.pop("dataset.json", None)
    with tempfile.TemporaryDirectory() as scratch:
        expected = Path(options.against)
        if not expected.is_dir():
            kept = Path("results", options.run or "")
            expected = _committed(project, options.against, kept, Path(scratch))
        wanted, present = result_files(expected), result_files(found)
        cells = compare_cells(expected, found)
    if not wanted:
        raise InputError(f"{options.against} holds no results to compare with")

    faults = [f"{name}: missing" for name in sorted(wanted - present)]
    # Only some of a named run's files are committed.
    faults += [f"{name}: not committed" for name in sorted(present - wanted) if not options.run]
    faults += [] if options.results else _not_regenerated(root, wanted & present)
    cells["allowed"] = allowed_gaps(cells, tolerances)
    differing = cells[cells["gap"] > cells["allowed"]]
    for cell in differing.head(SHOWN).itertuples():
        where = ", ".join(filter(None, map(str, (cell.file, cell.row, cell.column))))
        faults.append(f"{where}: {cell.found!s}, not {cell.expected!s} ± {cell.allowed!s}")
    if len(differing) > SHOWN:
        counts = differing.groupby("file").size()
        faults += [f"{file}: {n} values differ" for file, n in counts.items()]
    same = int((cells["gap"] == 0).sum())
    summary = (
        f"{len(cells):,} values in {cells['file'].nunique()} tables: {same:,} identical, "
        f"{len(cells) - same - len(differing):,} within tolerance, {len(differing):,} different"
    )
    print(*faults, summary, sep="\n")
    return 1 if faults else 0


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
    from iqabook.workbook.graph import makers, notebook_stages
    from iqabook.workbook.workspace import read_yaml

    pipeline = read_yaml(root / "dvc.yaml")
    making = {name for file in files for name in makers(pipeline, f"results/{file}")}
    return [
        f"{name}: this stage has not run here, so its results were not regenerated"
        for name, notebook in notebook_stages(pipeline).items()
        if name in making and not (root / "build" / notebook).is_file()
    ]
