"""The benchmark's leaderboard, with a user's own metrics on it."""

import os
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any

import pandas as pd

from iqabook.commands.directions import refuse_backwards, stated_directions, table_directions
from iqabook.commands.options import (
    TABLE_SUFFIXES,
    Folder,
    Metrics,
    Names,
    Shell,
    entries,
    print_table,
    split_names,
)
from iqabook.commands.paper_tables import leaderboard_latex, write_for_paper
from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.datasets.parameters import Subset
from iqabook.evaluation.leaderboard import breakdown, ranking, with_lookups
from iqabook.evaluation.score_tables import FACTS, RATING_COLUMNS, ScoredSet
from iqabook.io.files import PathLike, check_output
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table, as_table
from iqabook.io.yaml_files import read_yaml
from iqabook.ratings.codes import refuse_codes
from iqabook.ratings.columns import holds_ratings
from iqabook.runtime.errors import InputError, listing

PACKAGE = Path(__file__).parents[1]
# A wheel has copies of the checkout's files.
HOME = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
SCORES = HOME / "results/human/scores"
ON_A_TERMINAL = "metric srcc srcc_low srcc_high krcc plcc beats loses_to".split()
# Columns of scores by name, each with whether higher is better, if that is known.
Columns = dict[str, tuple["pd.Series[float]", bool | None]]


def leaderboard(
    add: Annotated[
        Metrics | pd.DataFrame | PathLike, Shell(list[str], metavar="METRIC|TABLE")
    ] = (),
    dataset: str = "kadid10k",
    output: Folder = None,
    *,
    lower_is_better: Names = (),
    higher_is_better: Names = (),
    as_written: bool = False,
    device: str = "auto",
    workers: int | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """The ranking of the benchmark's methods on one dataset, with any of your own among them.

    Nothing is trained, and only what is added is scored. The public ratings are downloaded once.

    Args:
        add: metrics as `score -m` takes them, which need the dataset's pictures. Or a table of
            scores made elsewhere, with a column of file names and one for each metric.
        dataset: kadid10k, live, tid2013 or biq2021. `NAME=FOLDER` says where its pictures are,
            which are otherwise downloaded.
        output: a folder for the ranking, the paired tests, each picture's scores and the figures.
        lower_is_better: those of the added columns for which that holds, and is not yet known.
        higher_is_better: the same, which is needed only for a column that runs against opinion.
        as_written: count a number that looks like a code for no value.
        device: auto, cpu, cuda, cuda:N or mps.
        workers: threads that score; by default one for each core.
        encoding: of a table that is not Unicode, such as cp1251.
    """
    text, _, folder = dataset.partition("=")
    board = benchmark_scores(text)
    given: list[tuple[str | None, Any]]
    given = [(None, add)] if isinstance(add, pd.DataFrame) else entries(add)  # type: ignore[arg-type]
    tables = [(name, own) for name, own in given if _is_table(own)]
    files = [own for _, own in tables if not isinstance(own, pd.DataFrame)]
    for stem in ("leaderboard", "comparisons", "breakdown", "scores", "added") if output else ():
        check_output(Path(output or "", f"{stem}.csv"), files if stem != "added" else ())
    added: Columns = {}
    for name, own in tables:
        added |= _joined(as_table(own, encoding=encoding), board, name, added, as_written)
    metrics: dict[str, Any] = {}
    for name, own in (entry for entry in given if not _is_table(entry[1])):
        from iqabook.commands.asked_metrics import build_metrics  # only a metric needs torch

        metrics |= _unrepeated(build_metrics({name: own} if name else [own]), [*added, *metrics])
    stated = {name.lower(): True for name in split_names(higher_is_better)}
    stated |= {name.lower(): False for name in split_names(lower_is_better)}
    if unknown := stated.keys() - {name.lower() for name in (*added, *metrics)}:
        raise InputError(
            f"no added column has the name that is given a direction: {', '.join(unknown)}"
        )
    agreement = pd.Series({n: own.corr(board.opinion, "spearman") for n, (own, _) in added.items()})
    unstated = [n for n, (_, up) in added.items() if stated.get(n.lower(), up) is None]
    refuse_backwards(agreement, unstated)
    if metrics:
        from iqabook.commands.score import scored

        found = scored(_pictures(board, folder), metrics, device=device, workers=workers).added
        added |= {name: (found[name], own.higher_is_better) for name, own in metrics.items()}
    rising = {n: stated.get(n.lower(), up) is not False for n, (_, up) in added.items()}
    added = {name: (own, rising[name]) for name, (own, _) in added.items()}
    if output and metrics:  # at once, and as a table that `add` takes, so that it is scored once
        kept = board.rows[["distorted"]].assign(**{name: own for name, (own, _) in added.items()})
        _write_scores(kept, rising, Path(output, "added.csv"))

    board, featured = _with_columns(board, added)
    table, tests = ranking(board)
    if output:
        _write(Path(output), board, table, tests, featured)
    return table


def show(table: pd.DataFrame, output: Path | None) -> None:
    """Print the ranking, whether or not a folder has it too."""
    print_table(table[ON_A_TERMINAL] if sys.stdout.isatty() else table)


def benchmark_scores(dataset: str) -> ScoredSet:
    """A committed score table, with the public ratings and the controls that see no picture."""
    if not (path := SCORES / f"{dataset_name(dataset)}.csv").is_file():
        known = ", ".join(sorted(own.stem for own in SCORES.glob("*.csv")))
        raise InputError(f"the benchmark has no dataset {dataset!r}; it has {known}")
    return with_lookups(ScoredSet.read(path))


def _is_table(entry: object) -> bool:
    named = isinstance(entry, str | os.PathLike) and Path(entry).suffix.lower() in TABLE_SUFFIXES
    return named or isinstance(entry, pd.DataFrame)


def _unrepeated(new: dict[str, Any], taken: Any) -> dict[str, Any]:
    if repeated := [name for name in new if name in taken]:
        raise InputError(f"{', '.join(repeated)} is added twice; name one, as in mine:metric@new")
    return new


def _pictures(board: ScoredSet, folder: str) -> pd.DataFrame:
    """The paths of the score table's pairs, in its order."""
    from iqabook.datasets.sources import fetch_dataset, find_dataset

    local, names = Path(folder or f"data/local/{board.name}").expanduser(), board.rows["distorted"]
    if folder and not local.is_dir():
        raise InputError(f"{local}: no such folder")
    source = find_dataset(board.name, read_yaml(HOME / "data/sources.yaml")["datasets"])
    pairs = fetch_dataset(board.name, source, local, Subset(only=(*names,)))
    rows = _rows_of(names, pairs["distorted"], str(local))
    return pairs.filter(["reference", "distorted"]).loc[rows].reset_index(drop=True)


def _joined(
    table: Table, board: ScoredSet, name: str | None, taken: Columns, as_written: bool
) -> Columns:
    """A table's columns of scores, in the order of the benchmark's pictures."""
    wanted = board.rows["distorted"]
    stems = {_parts(own)[-1] for own in wanted}
    hits = table.cells.map(lambda cell: _parts(cell)[-1] in stems).sum()
    if not hits.any() or _parts(hits.idxmax())[-1] in stems:
        raise InputError(
            f"{table.path}: needs a header row, and a column that names {board.name}'s pictures, "
            f"such as {wanted.iloc[0]}"
        )
    if not any(re.search(r"\d", cell) for cell in table.cells.iloc[0]):  # file names have digits
        raise InputError(
            f"{table.path}: row {table.cells.index[0]} has no score; keep one header row"
        )
    rows, rising = (
        _rows_of(wanted, table.cells[hits.idxmax()], str(table.path)),
        table_directions(table),
    )
    others = {hits.idxmax(), "id", "var", "bpp", "scene", "source", *FACTS, *RATING_COLUMNS}
    numeric = [n for n in table.cells.columns if n not in others and holds_ratings(table.cells[n])]
    if not numeric or (name and numeric[1:]):
        found = ", ".join(numeric) or "none"
        raise InputError(f"{table.path}: needs {'one' if name else 'a'} column of scores: {found}")
    chosen = Table(table.path, table.cells.loc[rows], table.delimiter, table.titles)
    for own in () if as_written else numeric:
        refuse_codes(chosen.numbers(own, infinite=True), own, table.path)
    columns: Columns = {
        name or table.titles[own]: (
            chosen.numbers(own, infinite=True).set_axis(wanted.index),
            rising.get(own),
        )
        for own in numeric
    }
    return _unrepeated(columns, taken)


def _parts(path: object) -> tuple[str, ...]:
    return (*os.path.splitext(str(path).lower())[0].replace("\\", "/").split("/"),)


def _rows_of(wanted: "pd.Series[str]", paths: "pd.Series[str]", where: str) -> list[int]:
    """The row whose path ends in each wanted name, whatever the format and the letter case."""
    by_ending = defaultdict(list)
    for row, parts in paths.map(_parts).items():
        for depth in range(len(parts)):
            by_ending[parts[depth:]].append(row)
    found = [by_ending[_parts(name)] for name in wanted]
    if faults := [
        f"{n}: {len(own)}" for n, own in zip(wanted, found, strict=True) if len(own) != 1
    ]:
        text = f"{len(faults)} of the benchmark's {len(wanted)} pictures are not there just once"
        raise InputError(f"{where}: {text}:{listing(faults, 10)}")
    return [own[0] for own in found]  # type: ignore[misc]


def _write_scores(table: pd.DataFrame, rising: dict[str, bool], path: Path) -> None:
    stated = stated_directions(rising)
    write_table(table.assign(directions=stated) if stated else table, path)


def _with_columns(board: ScoredSet, added: Columns) -> tuple[ScoredSet, list[str]]:
    names = {name: f"{name} (added)" if name in board.rows else name for name in added}
    rows = board.rows.assign(**{names[name]: own for name, (own, _) in added.items()})
    records = {names[name]: {"higher_is_better": up} for name, (_, up) in added.items()}
    return ScoredSet(rows, board.about | {"columns": board.columns | records}), [*records]


def _write(
    folder: Path, board: ScoredSet, table: pd.DataFrame, tests: pd.DataFrame, featured: list[str]
) -> None:
    from iqabook.plots import ranking as plots

    parts = breakdown(board)
    for name, own in {"leaderboard": table, "comparisons": tests, "breakdown": parts}.items():
        write_table(own, folder / f"{name}.csv")
    about = ["distorted", "scene", "fold", "distortion", "level", board.about["score_column"]]
    rising = {name: board.columns[name]["higher_is_better"] for name in table["metric"]}
    _write_scores(board.rows.filter([*about, *rising]), rising, folder / "scores.csv")
    facts = plots.full_names(table), plots.caption(table)
    write_for_paper(table, folder / "leaderboard.tex", leaderboard_latex, *facts)
    plots.draw_ranking(folder / "leaderboard.png", table, board, featured, for_print=True)
    plots.draw_tests(folder / "significance.png", table, tests, for_print=True)
    plots.draw_breakdown(folder / "breakdown.png", table, parts, for_print=True)
