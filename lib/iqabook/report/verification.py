"""What `iqabook verify` checks. Every cell of every table falls under one of three checks.

Scores are held against the committed ones. Tables and verdicts have to follow from the scores
beside them. What this run does not make has to be as it was committed.
"""

from collections import Counter
from pathlib import Path

from iqabook.evaluation import claims
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.files import visible_files, write_bytes
from iqabook.io.table_output import as_csv, read_result
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.stages import makers
from iqabook.report.checks import cell_faults, read_cells, score_faults, score_notes
from iqabook.report.recomputation import Recomputation
from iqabook.runtime.errors import InputError

SCORES, FOLLOWING, KEPT = (
    "are held against the committed scores",
    "follow from the scores",
    "are as committed",
)
CLAIMS, VERDICTS = "report/claims.csv", "verdicts.csv"
# What a table with other columns than a claim names can raise.
UNREADABLE = (InputError, KeyError, NameError, TypeError, ValueError)


class Verification:
    """Of the results in `found`, which the workspace `root` made, against those in `expected`.

    Args:
        part: `expected` holds what was kept of such a run, and what the default made of that.

    Attributes:
        faults: a line for each difference.
        notes: a line for each verdict that has moved from or to `inconclusive`, and for each
            score table whose rows can only be close.
        cells: how many fell under each check.
    """

    def __init__(
        self, expected: Path, found: Path, root: Path, scratch: Path, *, part: bool
    ) -> None:
        self.expected, self.found, self.root, self.scratch = expected, found, root, scratch
        self.recomputation, self.part = Recomputation(root, scratch / "workspace"), part
        self.wanted, self.present = (
            {path.relative_to(own).as_posix() for path in visible_files(own)}
            for own in (expected, found)
        )
        self.faults: list[str] = []
        self.notes: list[str] = []
        self.cells: Counter[str] = Counter()

    @property
    def summary(self) -> str:
        figures = sum(not name.endswith((".csv", ".json")) for name in self.wanted & self.present)
        counts = ", ".join(f"{self.cells[kind]:,} {kind}" for kind in (SCORES, FOLLOWING, KEPT))
        checked = f"All {self.cells.total():,} cells were checked: {counts}."
        return f"{checked} {figures} figures and pages are there."

    def run(self) -> None:
        """Fill `faults`, `notes` and `cells`."""
        missing = (name for name in self.wanted - self.present if not self.part or self._made(name))
        self.faults += [f"{name}: missing" for name in sorted(missing)]
        if not self.part:
            self.faults += [f"{name}: not committed" for name in sorted(self.present - self.wanted)]
            self._check_following(self.expected, "committed ")
        following = self._check_following(self.found, "")
        self.cells[FOLLOWING] = sum(following.values())
        for name in sorted(self.wanted & self.present - following.keys()):
            try:
                self.faults += [f"{name}: {fault}" for fault in self._compared(name)]
            except (InputError, KeyError, ValueError) as error:
                self.faults.append(f"{name}: cannot be compared: {error!r}")
        try:
            self._check_verdicts()
        except UNREADABLE as error:
            self.faults.append(f"verdicts: cannot be compared: {error!r}")

    def require_a_run(self) -> None:
        """In a fresh clone the results are the committed files themselves, which proves nothing."""
        stages, files = self.recomputation.stages, self.wanted & self.present
        making = {name for file in files for name in makers(stages, f"results/{file}")}
        self.faults += [
            f"{name}: this stage has not run here, so its results were not regenerated"
            for name, stage in stages.items()
            if name in making and stage.executed and not (self.root / stage.executed).is_file()
        ]

    def _made(self, name: str) -> bool:
        return bool(makers(self.recomputation.stages, f"results/{name}"))

    def _compared(self, name: str) -> list[str]:
        was, now = self.expected / name, self.found / name
        if was.suffix not in (".csv", ".json"):
            return [] if self._made(name) or was.read_bytes() == now.read_bytes() else ["changed"]
        if was.parent.name != "scores" or not self._made(name):
            self.cells[KEPT] += (cells := read_cells(now)).size
            faults = cell_faults(read_cells(was), cells)
            return faults or ["changed"] * (
                not self._made(name) and was.read_bytes() != now.read_bytes()
            )
        self.cells[SCORES] += read_cells(now).size
        if was.suffix != ".csv":
            return []
        both = ScoredSet.read(was), ScoredSet.read(now)
        self.notes += [f"{name}: {note}" for note in score_notes(*both)]
        return [*score_faults(*both)]

    def _check_following(self, results: Path, whose: str) -> dict[str, int]:
        """The number of cells in each table that follows from the folder's scores."""
        made, sizes = self.recomputation.tables(results, self.faults), {}
        try:
            made |= self._verdicts(results)
        except UNREADABLE as error:
            self.faults.append(f"{whose}verdicts: cannot be made again from the tables: {error!r}")
        for name, content in made.items():
            write_bytes(content, due := self.scratch / f"due{Path(name).suffix}")
            try:
                sizes[name] = (cells := read_cells(results / name)).size
                faults = cell_faults(read_cells(due), cells)
            except (OSError, ValueError) as error:
                faults = [f"cannot be read: {error}"]
            self.faults += [
                f"{whose}{name} does not follow from the scores: {own}" for own in faults
            ]
        return sizes

    def _verdicts(self, results: Path) -> dict[str, bytes]:
        stated, tables = claims.stated_claims(self.root), {}
        beside = Path(read_yaml(self.root / "params.yaml")["report"]["beside"])
        inside = beside.is_relative_to("results")
        other = results / beside.relative_to("results") if inside else self.root / beside
        if (results / CLAIMS).is_file():
            tables[CLAIMS] = claims.both_runs(stated, results, other)
        for path in results.glob(f"*/{VERDICTS}"):
            tables[f"{path.parent.name}/{VERDICTS}"] = claims.judged(
                stated, path.parent, claims.BESIDE
            )
        return {name: as_csv(claims.verdict_table(rows)).encode() for name, rows in tables.items()}

    def _check_verdicts(self) -> None:
        """A definite verdict may not turn into another."""
        if (self.expected / CLAIMS).is_file() and (self.found / CLAIMS).is_file():
            old, new = (read_result(own / CLAIMS) for own in (self.expected, self.found))
        elif (self.expected / VERDICTS).is_file():
            rows = claims.judged(claims.stated_claims(self.root), self.found, claims.BESIDE)
            old, new = read_result(self.expected / VERDICTS), claims.verdict_table(rows)
        else:
            return
        both = old.merge(new, on=["claim", "run", "data"]).query("verdict_x != verdict_y")
        for claim, was, now in both[["claim", "verdict_x", "verdict_y"]].to_numpy():
            line = f"{claim}: {now}, where the committed verdict is {was}"
            is_open = {claims.INCONCLUSIVE, claims.NOT_DECIDED} & {was, now}
            (self.notes if is_open else self.faults).append(line)
