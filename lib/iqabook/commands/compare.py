"""Which codec or restoration method is best."""

import math
import sys
import warnings
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd

from iqabook.commands.directions import table_directions
from iqabook.commands.options import (
    Column,
    Conditions,
    File,
    Folder,
    Names,
    Shell,
    Source,
    print_table,
)
from iqabook.commands.paper_tables import methods_latex, write_for_paper
from iqabook.commands.score_input import complete_rows, metric_columns
from iqabook.commands.study import NO_RATE, Study, read_study
from iqabook.evaluation.jackknife import q_values
from iqabook.evaluation.methods import at_equal_rate, bd_rate, mean_percentage, scene_mean
from iqabook.io.files import check_output
from iqabook.io.selection import selected
from iqabook.io.table_output import write_table
from iqabook.io.tables import as_table
from iqabook.runtime.errors import InputError, listing

OWN_COLUMNS = "metric unit mean low high scenes anchor difference p q".split()
TEST_COLUMNS = ["method", "rival", "difference", "low", "high", "scenes", "p"]
RATE_COLUMNS = ["bd_rate", "bd_rate_low", "bd_rate_high", "bd_rate_scenes", "bd_rate_p"]


def compare(
    scores: Source,
    by: str = "method",
    metrics: Names = (),
    *,
    rate: Annotated[str | None, Shell(str, metavar="COLUMN|none")] = None,
    anchor: str | None = None,
    source: Column = None,
    lower_is_better: Names = (),
    higher_is_better: Names = (),
    drop_missing: bool = False,
    as_written: bool = False,
    figures: Folder = None,
    details: Folder = None,
    output: File = None,
    encoding: str | None = None,
    where: Conditions = (),
) -> pd.DataFrame:
    """A row per method and `metric`: its `mean`, and its paired `difference` from the `anchor`.

    The 95% confidence intervals are over scenes, and `q` is the corrected p-value. If the table has
    rates, both are taken at equal rate, and `bd_rate` is the percentage of bits that a method needs
    beyond the anchor's for equal quality.

    Args:
        scores: a table such as `score` gives, with each row's method and `reference`.
        by: the column that names the methods.
        metrics: columns of scores; by default, the ones that are named like known metrics.
        rate: the column of rates; by default one such as bpp. `none` compares the plain means.
        anchor: the method to compare with; by default the first.
        source: the column of each row's scene; by default `source` or `reference`.
        lower_is_better: such columns, besides dmos and the known metrics.
        higher_is_better: such columns, as of a dmos that rises with quality.
        drop_missing: leave out the rows that lack a score.
        as_written: count a number that looks like a code for no value, or like a PSNR's cap.
        figures: a folder for the figures, as PNG and PDF.
        details: a folder for the paired tests of every two methods.
        output: a file for the table: .csv, .html or .tex.
        encoding: of a table that is not Unicode, such as cp1251.
        where: use only such rows, as in `set=test`; `!=` leaves them out. There may be several.

    Example:
        >>> import iqabook, pandas as pd
        >>> old = pd.DataFrame({"scene": [*"aabb"], "bpp": [1, 2, 1, 3], "psnr": [30, 35, 28, 34]})
        >>> both = [old.assign(codec="old"), old.assign(codec="new", bpp=0.8 * old["bpp"])]
        >>> iqabook.compare(pd.concat(both), "codec")[["codec", "bd_rate"]].round(1)
          codec  bd_rate
        0   old      0.0
        1   new    -20.0
    """
    tests = details and Path(details, "comparisons.csv")
    for path in (output, tests, figures and Path(figures, "a.png")):
        check_output(path, [] if isinstance(scores, pd.DataFrame) else [scores])
    table = selected(as_table(scores, encoding=encoding), where)
    if (by := table.column(by)) in OWN_COLUMNS:
        raise InputError(f"the result has a column {by} of its own: rename that of the methods")
    known = {"mos": True, "dmos": False} | table_directions(
        table, lower_is_better, higher_is_better
    )
    names = metric_columns(table, metrics, known, [by, rate, source])
    if unknown := [name for name in names if table.column(name) not in known]:
        raise InputError(
            f"{table.path}: nothing says which way {', '.join(unknown)} points; give it to "
            "--lower-is-better or to --higher-is-better"
        )
    given_rates = [rate] if rate and rate.lower() != NO_RATE else []
    table = complete_rows(table, [*names, *given_rates], drop_missing)
    rising = {name: known[table.column(name)] for name in names}
    study = read_study(table, rising, by, rate, source, anchor, as_written=as_written)
    _warn_of_gaps(study)

    parts, pairs = zip(*(_of_metric(study, name) for name in names), strict=True)
    result = pd.concat(parts).rename_axis(by).reset_index()
    if output:
        write_for_paper(result, output, methods_latex)
    if tests:
        write_table(pd.concat(pairs), tests)
    if figures:
        from iqabook.commands.figures import draw_comparison

        home = scores.attrs.get("folder") if isinstance(scores, pd.DataFrame) else table.path.parent
        draw_comparison(Path(figures), result, study, Path(home or "."))
    return result


def show(table: pd.DataFrame, output: Path | None) -> None:
    """Print the table unless a file has it, and say how each method stands to the anchor."""
    rivals = table[table.iloc[:, 0] != table["anchor"]].to_dict("records")
    findings = [_in_words(row, row[table.columns[0]]) for row in rivals]
    if output is None:
        if sys.stdout.isatty():  # so that a row fits on one line
            table["metric"] += table.pop("higher_is_better").map({True: " ↑", False: " ↓"})
            table = table.drop(columns=["anchor", "p", "bd_rate_p"], errors="ignore")
        print_table(table)
    for line in findings:
        print(line, file=sys.stderr)


def _in_words(row: Any, method: str) -> str:
    """How a method stands to the anchor: by its BD-rate, if it has one."""
    anchor, by_rate = row["anchor"], not math.isnan(row.get("bd_rate", math.nan))
    value, q = (row["bd_rate"], row["bd_rate_q"]) if by_rate else (row["difference"], row["q"])
    if by_rate:
        finding = f"needs {abs(value):.1f}% {'more' if value > 0 else 'fewer'} bits than {anchor}"
    else:
        side = "better" if (value > 0) == row["higher_is_better"] else "worse"
        size = f"{abs(value):.3g} {row.get('unit', '')}".strip()
        finding = f"is {side} than {anchor} by {size}" + " at equal rate" * ("bd_rate" in row)
    if math.isnan(value):
        finding = f"cannot be compared with {anchor}"
    elif math.isnan(q):
        finding += ", which cannot be tested"
    elif q >= 0.05:
        size = f"{value:+.1f}% of the bits" if by_rate else f"{value:+.3g}"
        finding = f"does not clearly differ from {anchor} ({size}, with q = {q:.2f})"
    return f"By {row['metric']}, {method} {finding}."


def _warn_of_gaps(study: Study) -> None:
    counts = pd.crosstab(study.scenes, study.methods)
    lacking = [
        f"{method} lacks {len(absent)} of {len(counts)}: {', '.join(absent[:5])}"
        for method, own in counts.items()
        if (absent := [*own.index[own == 0]])
    ]
    if lacking:
        text = "means are over those that all have, and differences over those that both have"
        warnings.warn(f"some methods lack scenes; {text}:{listing(lacking)}", stacklevel=3)


def _of_metric(study: Study, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its rows of the result, by method; and the paired tests of every two methods."""
    rows = [(b, a, *_paired(study, name, a, b)) for a, b in combinations(study.order, 2)]
    pairs = pd.DataFrame(rows, columns=TEST_COLUMNS + RATE_COLUMNS * (study.rates is not None))
    for column in pairs.columns.intersection(["p", "bd_rate_p"]):
        pairs[f"{column[:-1]}q"] = q_values(pairs[column])
    own = (
        pairs[pairs["rival"] == study.anchor].set_index("method").drop(columns=["rival", "scenes"])
    )
    own = own.rename(columns={"low": "difference_low", "high": "difference_high"}).astype(float)

    means = _by_scene(study, name, study.order)
    table = pd.DataFrame([scene_mean(means[m]) for m in study.order], study.order).drop(columns="p")
    table.insert(0, "metric", name)
    table = table.assign(higher_is_better=study.rising[name], anchor=study.anchor).join(own)
    # Over other scenes or rates than the differences, means could tell another story.
    leads = table["difference"].where(table.index != study.anchor, 0)
    if (np.sign(_gaps(table["mean"])) * np.sign(_gaps(leads)) < 0).any():
        table[["mean", "low", "high"]] = math.nan
    if study.rates is not None:
        table.loc[study.anchor, "bd_rate"] = 0
        table["unit"] = "dB" * (name in study.decibels)
    return table, pairs.assign(metric=name)


def _gaps(values: "pd.Series[float]") -> np.ndarray:
    finite = values.where(np.isfinite(values)).to_numpy()
    return np.asarray(finite[:, None] - finite).round(9)


def _by_scene(study: Study, name: str, methods: list[str]) -> pd.DataFrame:
    """Scene × method, for the scenes that all have: the mean score, at equal rate if any."""
    if study.rates is None:
        means = study.scores[name].groupby([study.scenes, study.methods]).mean()
        return means.unstack()[methods].dropna()
    curves = [study.curves[name][method] for method in methods]
    shared = [scene for scene in curves[0] if all(scene in own for own in curves)]
    found = [at_equal_rate(*(own[scene] for own in curves)) for scene in shared]
    return pd.DataFrame(found, shared, methods, float) * (1 if study.rising[name] else -1)


def _paired(study: Study, name: str, rival: str, method: str) -> list[float]:
    """The figures of `TEST_COLUMNS` and any `RATE_COLUMNS`. Each is over all shared scenes, or NaN.

    Raises:
        InputError: if a method has no figure against the anchor.
    """
    means = _by_scene(study, name, [rival, method])
    gaps, needed = means[method] - means[rival], rival == study.anchor
    where = f"by {name}, {method} and {rival}"
    if needed and means.empty:
        raise InputError(f"{where} share no scene; choose another --anchor, or other rows")
    if study.rates is None:
        return [*scene_mean(gaps).values()]
    curves = study.curves[name]
    changes = pd.Series({s: bd_rate(curves[rival][s], curves[method][s]) for s in means.index})
    if needed and changes.hasnans:
        apart = (
            f"in {changes.isna().sum()} of {len(means)} scenes, such as {changes.isna().idxmax()}"
        )
        if gaps.hasnans:
            raise InputError(
                f"{where} have no quality in common {apart * (len(means) > 1)}, nor a rate in all. "
                "Each codec needs one name, and files at several settings that overlap the "
                f"other's. --where leaves rows out, and --rate {NO_RATE} ignores the files' sizes"
            )
        warnings.warn(f"{where} have no quality in common {apart}: no bd_rate", stacklevel=2)
    return [*scene_mean(gaps).values(), *mean_percentage(changes.astype(float)).values()]
