"""What `iqabook verify` checks, and what it says of each check."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iqabook._retired import coherence
from iqabook._retired.verification import (
    NOT_CHECKED,
    ROUNDING,
    allowed_gaps,
    compare_cells,
    kept_runs,
    outcomes,
    result_files,
)
from iqabook.evaluation.claims import Claim
from iqabook.io.files import sha256, visible_files
from iqabook.io.yaml_files import read_yaml

SHOWN = 40
STATES = ("identical", "within tolerance", "recomputed", NOT_CHECKED, "different")


class Audit:
    """Of the results in `found` against those in `expected`.

    Attributes:
        faults: a line for each difference.
        notes: a line for each thing that is not checked.
    """

    def __init__(self, expected: Path, found: Path) -> None:
        self.expected, self.found = expected, found
        self.wanted, self.present = result_files(expected), result_files(found)
        self.faults: list[str] = []
        self.notes: list[str] = []
        self.summary = ""

    def check_files(self, *, extra_allowed: bool) -> None:
        """Every file is there, and those that other runs made are as they were committed."""
        self.faults += [f"{name}: missing" for name in sorted(self.wanted - self.present)]
        if not extra_allowed:
            self.faults += [f"{name}: not committed" for name in sorted(self.present - self.wanted)]
        figures = sum(not name.endswith((".csv", ".json")) for name in self.wanted)
        self.notes.append(f"Not checked: measured times, and the content of {figures} figures")
        for run in (own for own in kept_runs(self.expected) if (self.found / own.name).is_dir()):
            self.notes.append(
                f"Not checked: {run.name}/ is of other runs, and only has to be intact"
            )
            for path in visible_files(run):
                name = path.relative_to(self.expected)
                if not (self.found / name).is_file() or sha256(self.found / name) != sha256(path):
                    self.faults.append(f"{name.as_posix()}: not as it was committed")

    def check_values(self, tolerances: Mapping[str, Any]) -> None:
        """Every cell lies within its tolerance, or is named as not checked."""
        cells = compare_cells(self.expected, self.found)
        cells["allowed"] = allowed_gaps(cells, tolerances)
        states = outcomes(cells, cells["allowed"])
        for file, own in cells[states == NOT_CHECKED].groupby("file"):
            names = {*own["metric"], *own["rival"]} - {""}
            whose = f" in rows with {', '.join(sorted(names))}" if 0 < len(names) < 9 else ""
            columns = ", ".join(own["column"].unique())
            self.notes.append(f"Not checked: {file}, {len(own)} values of {columns}{whose}")
        differing = cells[states == "different"].fillna({"allowed": ROUNDING})
        for cell in differing.head(SHOWN).itertuples():
            where = ", ".join(filter(None, map(str, (cell.file, cell.row, cell.column))))
            self.faults.append(f"{where}: {cell.found!s}, not {cell.expected!s} ± {cell.allowed!s}")
        if len(differing) > SHOWN:
            counts = differing.groupby("file").size()
            self.faults += [f"{file}: {n} values differ" for file, n in counts.items()]
        totals = ", ".join(f"{(states == state).sum():,} {state}" for state in STATES)
        self.summary = f"{len(cells):,} values in {cells['file'].nunique()} tables: {totals}"

    def check_coherence(self, root: Path) -> None:
        """Tests, ranks and verdicts follow from the run's tables, and no firm verdict changed."""
        before = len(self.faults)
        stated = [*map(Claim.checked, read_yaml(root / "data/published/claims.yaml"))]
        beside = root / read_yaml(root / "params.yaml")["report"]["beside"]
        beside = self.found / beside.name if (self.found / beside.name).is_dir() else beside
        name = ""
        try:
            for name in sorted(name for name in self.present if name.endswith(".csv")):
                self.faults += [f"{name}: {f}" for f in coherence.table_faults(self.found / name)]
            if (name := coherence.VERDICTS) in self.present:
                runs = {coherence.THIS_RUN: self.found, coherence.BESIDE: beside}
                self.faults += [f"{name}: {f}" for f in coherence.verdict_faults(stated, runs)]
            changed = coherence.changed_verdicts(stated, self.expected, self.found)
        except (KeyError, NameError, TypeError, ValueError) as error:
            self.faults.append(f"{name}: cannot be recomputed from the run's tables: {error!r}")
            return
        for claim, run, was, now, borderline in changed.to_numpy():
            line = f"{claim} ({run}): {now}, where the committed verdict is {was}"
            if borderline:
                self.notes.append(f"Borderline: {line}")
            else:
                self.faults.append(line)
        if faults := len(self.faults) - before:
            self.summary += f"; {faults} faults in tests, ranks or verdicts"


def tolerance_faults(expected: Path, found: Path, file: Path, run: str | None) -> list[str]:
    """The cells that lie outside the tolerances in a file, which may name a kept run's tables."""
    listed = read_yaml(file) or {}
    own = {k.partition("/")[2]: v for k, v in listed.items() if k.startswith(f"{run}/")}
    audit = Audit(expected, found)
    audit.check_values(own or listed)
    return audit.faults
