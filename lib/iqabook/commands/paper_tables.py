"""Results as LaTeX tables that are fit to paste: sorted, rounded, and with the best in bold."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.io.files import PathLike, write_bytes
from iqabook.io.table_output import decimals, latex_text, write_table

FIGURES = {"srcc": True, "krcc": True, "plcc": True, "rmse": False}


def write_for_paper(
    table: pd.DataFrame, path: PathLike, as_latex: Callable[..., str], *facts: Any
) -> None:
    """`write_table`, except that a .tex file gets `as_latex(table, *facts)`."""
    if Path(path).suffix.lower() == ".tex":
        write_bytes(as_latex(table, *facts).encode(), path)
    else:
        write_table(table, path)


def agreement_latex(table: pd.DataFrame, signs: Mapping[str, int], group: str | None) -> str:
    """A row for each metric, in each group. `signs` has the opinion scores' direction last."""
    rising = table["metric"].map(signs)
    turn = rising * [*signs.values()][-1]
    table = table.assign(srcc=table["srcc"] * turn, krcc=table["krcc"] * turn)
    table["metric"] = [*map(_marked, table["metric"], rising > 0)]
    return _ranking(table, group, "The arrow after a metric says which of its scores are better.")


def leaderboard_latex(table: pd.DataFrame, names: Iterable[str], note: str) -> str:
    """A row for each method, under its full name."""
    return _ranking(table.assign(metric=[*map(latex_text, names)]), None, note)


def methods_latex(table: pd.DataFrame, rising: Mapping[str, bool]) -> str:
    """A row for each method, and a column for each metric: of BD-rates, or else of means."""
    by, is_rate = table.columns[0], "bd_rate" in table
    value, high = ("bd_rate", "bd_rate_high") if is_rate else ("mean", "high")
    wide = table.pivot(index=by, columns="metric", values=[value, high])
    metrics = [*table["metric"].unique()]
    wide = wide.sort_values((value, metrics[0]), ascending=is_rate or not rising[metrics[0]])
    header, columns = [latex_text(by.capitalize())], [[*map(latex_text, wide.index)]]
    for name in metrics:
        values, up = wide[value, name], rising[name] and not is_rate
        places, halves = 1 if is_rate else decimals(values), wide[high, name] - values
        spreads = (rf" {{\scriptsize $\pm$ {h:.{places}f}}}" * (0 < h < math.inf) for h in halves)
        columns.append([*map(str.__add__, _numbers(values, places, up), spreads)])
        header.append(_marked(name, up, r" (\%)" * is_rate))
    what = f"BD-rate against {table['anchor'].iloc[0]}" if is_rate else "Means over scenes"
    note = f"{what}, with half the 95% confidence interval."
    return _tabular(header, [[*zip(*columns, strict=True)]], 1, note)


def _ranking(table: pd.DataFrame, group: str | None, note: str) -> str:
    shown = {name: up for name, up in FIGURES.items() if name in table}
    places = {name: 3 if up else decimals(table[name], 3) for name, up in shown.items()}
    blocks = []
    for name, part in table.groupby(group, sort=False) if group else [("", table)]:
        part = part.sort_values("srcc", ascending=False, kind="stable")
        titles = [[latex_text(str(name)), *[""] * (len(part) - 1)]] if group else []
        numbers = (_numbers(part[own], places[own], up) for own, up in shown.items())
        blocks.append([*zip(*titles, part["metric"], *numbers, strict=True)])
    names = [latex_text(group.capitalize()), "Metric"] if group else ["Metric"]
    header = [*names, *(_marked(own.upper(), up) for own, up in shown.items())]
    note = f"Correlations are turned so that higher is better. {note}"
    return _tabular(header, blocks, len(names), note + _labels_note(table))


def _labels_note(table: pd.DataFrame) -> str:
    return " The ratings are model-labelled." * ("model" in {*table.get("labels", ())})


def _marked(name: str, rises: bool, unit: str = "") -> str:
    from iqabook.plots.names import display_name

    return latex_text(display_name(name)) + unit + (r" $\uparrow$" if rises else r" $\downarrow$")


def _numbers(values: "pd.Series[float]", places: int, higher_is_better: bool) -> list[str]:
    """All that tie for the best after rounding are bold."""
    best = f"{values.max() if higher_is_better else values.min():z.{places}f}"
    cells = []
    for text in (f"{value:z.{places}f}" for value in values):
        shown = text.replace("-", "$-$").replace("inf", r"$\infty$")
        cells.append("--" if text == "nan" else rf"\textbf{{{shown}}}" if text == best else shown)
    return cells


def _tabular(
    header: Sequence[str], blocks: Iterable[Iterable[Sequence[str]]], texts: int, note: str
) -> str:
    def lines(rows: Iterable[Sequence[str]]) -> str:
        return "".join(" & ".join(row) + " \\\\\n" for row in rows)

    body = "\\midrule\n".join(map(lines, [[header], *blocks]))
    alignment = "l" * texts + "r" * (len(header) - texts)
    return (
        f"% Needs \\usepackage{{booktabs}}. {' '.join(note.split())}\n"
        f"\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{body}\\bottomrule\n\\end{{tabular}}\n"
    )
