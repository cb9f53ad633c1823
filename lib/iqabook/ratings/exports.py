"""What experiment and survey software writes, brought into a plain table of ratings."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.io.tables import MAX_BYTES, Table, decode_text, read_table, table_of
from iqabook.ratings.columns import (
    PICTURE,
    RATER_NAMES,
    filled,
    first_named,
    holds_ratings,
    mostly,
)
from iqabook.runtime.errors import InputError

PAIRWISE = (
    "it seems to hold pairwise choices, which cannot be averaged. With a row for each choice, give "
    "--first, --second and --choice"
)
QUALTRICS_OWN = re.compile(
    r"startdate|enddate|status|ipaddress|progress|duration .*|finished|recordeddate|recipient.*|"
    r"responseset|name|externaldatareference|emailaddress|"
    r"externalreference|location.*|distributionchannel|userlanguage|q_.*|sc\d+|.*_do(_.*)?|"
    r".*_((first|last) click|page submit|click count|text)"
)


@dataclass(frozen=True)
class Export:
    """A table without the rows that are no trials, and the columns that its software uses."""

    table: Table
    software: str = ""
    stimulus: tuple[str, ...] = ()
    rater: str | None = None
    rating: str | None = None
    remark: str = ""


def read_export(path: Path, encoding: str | None) -> Table:
    """A CSV, TSV or xlsx table; or JSON, as sureal and jsPsych write it."""
    if path.suffix.lower() == ".py":
        raise InputError(f"{path}: a Python file is not run; save sureal's dataset as JSON")
    content = path.read_bytes() if path.is_file() and path.stat().st_size <= MAX_BYTES else b""
    starts_as_json = re.match(rb'[\s\0\xef\xbb\xbf\xff\xfe]*(\{[\s\0]*"|\[[\s\0]*\{)', content)
    if not (starts_as_json or (content and path.suffix.lower() == ".json")):
        return read_table(path, (), encoding)
    try:
        found = json.loads(decode_text(path, content, encoding))
        if isinstance(found, dict):
            found = [*_sureal_rows(path, found)] if "dis_videos" in found else found["trials"]
        rows = [
            {k: json.dumps(v) if isinstance(v, dict | list) else v for k, v in row.items()}
            for row in found
        ]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path}: JSON is read as sureal's dataset or as a list of trials, "
            f"and this is neither: {error!r}"
        ) from error
    return table_of(pd.DataFrame(rows, dtype=object), path)


def _sureal_rows(path: Path, dataset: dict[str, Any]) -> Iterator[dict[str, Any]]:
    references = {own["content_id"]: own.get("path") for own in dataset.get("ref_videos", ())}
    for video in dataset["dis_videos"]:
        given = video["os"] if isinstance(video["os"], dict) else dict(enumerate(video["os"], 1))
        about = {"stimulus": video.get("path", video.get("asset_id"))}
        about["reference"] = references.get(video.get("content_id"))
        for rater, ratings in given.items():
            if re.fullmatch(r"[(\[].*,.*[)\]]", str(rater)):
                raise InputError(f"{path}: {PAIRWISE}")
            for rating in ratings if isinstance(ratings, list) else [ratings]:
                yield about | {"rater": rater, "rating": rating}


def recognised(table: Table, rating: str | None) -> Export:
    """By the columns that each program adds. `rating` is the column that the user named."""
    columns = [*table.cells.columns]
    if "v1" in columns and table.cells["v1"].iloc[0].lower() == "responseid":
        return _qualtrics(_with_named_fields(table))
    if "responseid" in columns or table.cells[:2].map(lambda c: "ImportId" in c).any(axis=None):
        return _qualtrics(table)
    if {"hitid", "workerid"} <= {*columns}:
        return _mturk(table, rating)
    if {"trial_type", "trial_index"} <= {*columns}:
        return _jspsych(table, rating)
    if any(re.search(r"\.this(n|repn)$|^(framerate|psychopyversion)$", name) for name in columns):
        if rating is None:
            answers = [n for n in columns if re.search(r"\.(response|rating|keys)$", n)]
            raise InputError(
                f"{table.path}: PsychoPy writes a column for every component; give --rating the "
                f"one with the ratings: {' or '.join(answers or columns)}"
            )
        return Export(table, "PsychoPy")
    return Export(table)


def require_one_task(table: Table, export: Export) -> None:
    """Refuse to average jsPsych's answers of several kinds, such as sliders and buttons."""
    if export.software != "jsPsych":
        return
    cells = table.cells.loc[filled(table.cells[str(export.rating)]).index]
    kinds = cells["trial_type"].str.replace(r"^(image|html|canvas|video)-", "", regex=True)
    if kinds.nunique() > 1:
        names = [*cells["trial_type"].unique()]
        raise InputError(
            f"{table.path}: has answers from the trial types {' and '.join(names)}, which need "
            f"not share a scale. Choose one, as with --where trial_type={names[0]}"
        )


def _with_named_fields(table: Table) -> Table:
    """Qualtrics's legacy format heads its own fields V1, V2 and so on, and names them below."""
    below = table.cells.iloc[0]
    titles = {name: below[name] for name in table.cells.columns if re.fullmatch(r"v\d+", name)}
    cells = table.cells[1:].rename(columns={name: own.lower() for name, own in titles.items()})
    return replace(
        table, cells=cells, titles=table.titles | {t.lower(): t for t in titles.values()}
    )


def _qualtrics(table: Table) -> Export:
    cells = table.cells
    heads = cells[:2].map(lambda cell: "ImportId" in cell or cell.lower() == "response id")
    cells = cells[max([0, *(n + 1 for n in range(len(heads)) if heads.iloc[n].any())]) :]
    origin = cells.filter(["status", "distributionchannel"]).map(str.lower)
    trial = origin.isin(["survey preview", "survey test", "spam", "preview", "test", "1", "2", "8"])
    kept = cells.loc[
        ~trial.any(axis=1), [n for n in cells.columns if not QUALTRICS_OWN.fullmatch(n)]
    ]
    remark = f"{len(cells) - len(kept)} previews or tests left out" * (len(kept) < len(cells))
    rater = "responseid" if "responseid" in kept else None
    return Export(replace(table, cells=kept), "Qualtrics", rater=rater, remark=remark)


def _mturk(table: Table, rating: str | None) -> Export:
    cells = table.cells
    kept = cells[cells.get("assignmentstatus", cells["hitid"]).str.lower() != "rejected"]
    answers = [n for n in kept.columns if n.startswith("answer.") and holds_ratings(kept[n])]
    if rating is None and len(answers) != 1:
        others = answers or [name for name in kept.columns if name.startswith("answer.")]
        raise InputError(
            f"{table.path}: give --rating the answer that holds the ratings "
            f"({' or '.join(others)}), and --stimulus the input that it belongs to"
        )
    inputs = [name for name in kept.columns if name.startswith("input.")]
    shown = [n for n in inputs if mostly(kept[n], PICTURE) and "ref" not in n] or inputs
    remark = f"{len(cells) - len(kept)} rejected assignments left out" * (len(kept) < len(cells))
    stimulus = (shown[0],) if len(shown) == 1 else ()
    return Export(
        replace(table, cells=kept), "MTurk", stimulus, "workerid", rating or answers[0], remark
    )


def _jspsych(table: Table, rating: str | None) -> Export:
    """Instructions and fixation crosses are trials too, and show no picture or take no answer."""
    cells, rating = table.cells.copy(), rating or table.column("response")
    # A survey's answer is a JSON object, by question.
    cells[rating] = cells[rating].str.replace(r'^\{"[^"]*":\s*"?([^",]*)"?\}$', r"\1", regex=True)
    if first_named(RATER_NAMES, [*cells.columns]) is None:
        restarts = table.numbers("trial_index").diff() < 0
        cells["rater"] = [f"{table.path.stem}-{n + 1}" for n in restarts.cumsum()]
    shown = [
        n for n in cells.columns if cells[n].map(lambda cell: bool(PICTURE.search(cell))).any()
    ]
    kinds = [kind for kind, own in cells.groupby("trial_type") if holds_ratings(own[rating])]
    kept = cells[cells["trial_type"].isin(kinds)]
    if shown:
        kept = kept[kept[shown].map(lambda cell: bool(PICTURE.search(cell))).any(axis=1)]
    for name in shown:  # of an HTML stimulus, the pictures that it shows
        kept[name] = kept[name].map(
            lambda cell: " ".join(m[0].strip() for m in PICTURE.finditer(cell)) or cell
        )
    remark = f"{len(cells) - len(kept)} trials without a rated picture left out"
    if filled(kept["trial_type"]).str.contains("button|likert").any():
        remark += "; jsPsych numbers the choices from 0, and the ratings are as it wrote them"
    named = [name for name in shown if mostly(kept[name], PICTURE) and "ref" not in name]
    table = replace(table, cells=kept, titles={"rater": "rater"} | table.titles)
    return Export(table, "jsPsych", tuple(named[:1]), rating=rating, remark=remark)
