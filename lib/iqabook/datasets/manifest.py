"""Manifests: tables of image pairs, with opinion scores where there are any."""

import json
import os
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.io.files import PathLike
from iqabook.io.selection import Where, selected
from iqabook.io.table_output import TEXT_COLUMNS, read_result, write_table
from iqabook.io.tables import Table, as_table
from iqabook.ratings.choices import JOD
from iqabook.ratings.codes import refuse_codes, two_scales
from iqabook.runtime.errors import InputError, listing

PATH_COLUMNS = ("reference", "distorted")
# A superimposed picture's other layer, the AR content as distorted, and the reference's saliency.
OPTIONAL_PATH_COLUMNS = ("background", "overlay", "saliency")
SPREAD_COLUMNS = ("std", "sem", "raters")
LABEL_KINDS = {"human": "human-rated", "model": "model-labelled"}


@dataclass(frozen=True)
class Manifest:
    """Image pairs.

    Attributes:
        pairs: pictures as absolute paths, `source` (the picture that a pair comes from), `mos`,
            `dmos`, `std`, `sem` and `raters` as numbers, and other columns as text.
        table: the file as it was written.
    """

    pairs: pd.DataFrame
    table: Table

    @property
    def score_column(self) -> str:
        """`mos` (higher is better) or, failing that, `dmos` (higher is worse)."""
        for column in ("mos", "dmos"):
            if column in self.pairs:
                return column
        raise InputError(
            f"{self.table.path}: needs a column mos (higher is better) or dmos (higher is worse); "
            f"it has {', '.join(self.table.cells.columns)}"
        )

    @property
    def name(self) -> str:
        """The file's name, or its folder's if that is just "manifest"."""
        return manifest_name(self.table.path)

    @property
    def labels(self) -> str:
        """Who gave the scores: `human` or `model`."""
        return label_kind(self.table)


def manifest_name(path: Path) -> str:
    """The file's name, or its folder's if that is just "manifest"."""
    path = path.resolve()
    return path.parent.name if path.stem.lower() == "manifest" else path.stem


def label_kind(table: Table) -> str:
    """`model` if the column `labels` says so in any row, and else `human`."""
    kinds = table.cells.get("labels", pd.Series(["human"])).str.lower()
    if faults := [f"row {row}: {k!r}" for row, k in kinds.items() if k not in LABEL_KINDS]:
        raise InputError(f"{table.path}: labels must be human or model:{listing(faults)}")
    return "model" if (kinds == "model").any() else "human"


def has_references(table: Table) -> bool:
    """Whether any row names a reference."""
    return "reference" in table.cells and bool((table.cells["reference"] != "").any())


def read_manifest(
    path: PathLike | pd.DataFrame,
    encoding: str | None = None,
    *,
    scores: bool = True,
    references: bool = True,
    extras: Collection[str] = (),
    missing_allowed: bool = False,
    where: Where = (),
    as_written: bool = False,
) -> Manifest:
    """Read a manifest, whose paths are relative to it; a DataFrame's, to the current folder.

    Without `scores`, only the pair and the pictures in `extras` are looked at. Without
    `references`, that column may be absent or empty. With `missing_allowed`, a picture that is not
    there keeps its name. `where` selects rows. Unless the ratings are taken `as_written`, codes
    for no value and mixed scales are refused.

    Raises:
        InputError: naming every missing picture, or every bad number, with its row.
    """
    table = as_table(path, PATH_COLUMNS if references else ["distorted"], encoding)
    table = selected(table, where)
    pairs = table.cells.copy()
    if not references and not has_references(table):
        pairs = pairs.drop(columns="reference", errors="ignore")
    folder = table.path.resolve().parent
    missing = []
    for column in (c for c in path_columns(pairs) if scores or c in (*PATH_COLUMNS, *extras)):
        found = {name: locate(folder, name) for name in set(pairs[column])}
        found = (
            {n: own or str(folder / n) for n, own in found.items()} if missing_allowed else found
        )
        missing += [(row, name) for row, name in pairs[column].items() if not found[name]]
        pairs[column] = pairs[column].map(found)
    if missing:
        faults = [f"row {row}: {name or '(empty)'}" for row, name in sorted(missing)]
        text = f"{table.path}: pictures not found in {folder}"
        raise InputError(f"{text}:{listing(faults, len(faults))}")
    if scores:
        for column in pairs.columns.intersection(["mos", "dmos"]):
            pairs[column] = table.numbers(column)
            if not as_written:
                if scenes := jod_scenes(table):
                    raise InputError(
                        f"{table.path}: values in JOD compare only within one {scenes}, and a "
                        "model needs one scale for all. --as-written trains on them all the same"
                    )
                check_opinion(table, pairs[column], pairs.get("reference", pairs["distorted"]))
        for column in pairs.columns.intersection([*SPREAD_COLUMNS]):
            pairs[column] = table.numbers(column, gaps=True, lowest=0)
    sources = source_names(pairs.get("reference", pairs["distorted"]))
    pairs["source"] = pairs.get("source", sources).replace("", None).fillna(sources)
    return Manifest(pairs.reset_index(drop=True), table)


def jod_scenes(table: Table) -> str | None:
    """The column of the scenes, if each has its own scale in just-objectionable differences."""
    is_jod = "unit" in table.cells and (table.cells["unit"].str.upper() == JOD).any()
    return "source" if is_jod and table.cells.get("source", pd.Series()).nunique() > 1 else None


def check_opinion(table: Table, opinion: "pd.Series[float]", scenes: "pd.Series[Any]") -> None:
    """Refuse some rows' opinion scores if they hold a code for no value, or two scales."""
    refuse_codes(opinion, str(opinion.name), table.path)
    if scales := two_scales(opinion, scenes, table.cells.loc[opinion.index]):
        raise InputError(
            f"{table.path}: {opinion.name} seems to mix two scales: {scales}. Put them on one, or "
            "choose one study with --where. If they are on one, give --as-written"
        )


def write_manifest(pairs: pd.DataFrame, path: PathLike, within: PathLike) -> None:
    """Write pairs. Paths inside the folder `within` become relative, so that it can be moved."""
    folder, root = Path(path).resolve().parent, Path(within).resolve()

    def portable(name: str) -> str:
        picture = Path(name).resolve()
        inside = picture.is_relative_to(root)
        return (Path(os.path.relpath(picture, folder)) if inside else picture).as_posix()

    write_table(pairs.assign(**{c: pairs[c].map(portable) for c in path_columns(pairs)}), path)


def read_pairs(folder: Path) -> pd.DataFrame:
    """The manifest that a stage wrote into the folder, with absolute paths."""
    text = [*TEXT_COLUMNS, *PATH_COLUMNS, *OPTIONAL_PATH_COLUMNS]
    pairs = read_result(folder / "manifest.csv", text)
    for column in path_columns(pairs):
        found = {path: str((folder / path).resolve()) for path in set(pairs[column])}
        pairs[column] = pairs[column].map(found)
    empty = pairs.columns.intersection([*OPTIONAL_PATH_COLUMNS]).difference(path_columns(pairs))
    return pairs.drop(columns=empty)


def moved_paths(table: pd.DataFrame, old: Path, new: Path) -> pd.DataFrame:
    """The table for another folder: relative paths of pictures that exist still lead to them."""

    def moved(name: str) -> str:
        found = "" if old == new or os.path.isabs(name) else locate(old, name)
        return Path(os.path.relpath(found, new)).as_posix() if found else name

    return table.assign(**{column: table[column].map(moved) for column in path_columns(table)})


def path_columns(pairs: pd.DataFrame) -> list[str]:
    """The columns that name pictures."""
    optional = [c for c in OPTIONAL_PATH_COLUMNS if c in pairs and (pairs[c] != "").any()]
    return [*(column for column in PATH_COLUMNS if column in pairs), *optional]


def locate(folder: Path, name: str) -> str:
    """The file's absolute path, or "". Windows slashes and macOS accents are tried as well."""
    forward = name.replace("\\", "/")
    for spelling in (name, *(unicodedata.normalize(form, forward) for form in ("NFC", "NFD"))):
        if os.path.isfile(folder / spelling):
            return str((folder / spelling).resolve())
    return ""


def source_names(references: "pd.Series[str]") -> "pd.Series[str]":
    """Each path below the folder that all share, without its suffix."""
    common = os.path.commonpath([os.path.dirname(path) for path in references])
    return references.map(lambda path: Path(path).relative_to(common).with_suffix("").as_posix())


def describe_set(folder: Path) -> dict[str, Any]:
    """A stored set's `name`, `labels`, `score_column` and `digest`."""
    return dict(json.loads((folder / "description.json").read_text(encoding="utf-8")))
