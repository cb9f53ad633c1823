"""Results as LaTeX tables that are fit to paste: sorted, rounded, and with the best in bold."""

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
    if "rmse" not in table:  # no curve was fitted, so this one has a sign too
        table["plcc"] *= turn
    table["metric"] = [*map(_marked, table["metric"], rising > 0)]
    return _ranking(table, group, "The arrow after a metric says which of its scores are better.")


def leaderboard_latex(table: pd.DataFrame, names: Iterable[str], note: str) -> str:
    """A row for each method, under its full name."""
    return _ranking(table.assign(metric=[*map(latex_text, names)]), None, note)


def deciding_figure(rows: pd.DataFrame) -> list[str]:
    """Of one metric's rows of `compare`: the columns of the figure that ranks them, with bounds."""
    rivals = rows[rows.iloc[:, 0] != rows["anchor"]]
    if "bd_rate" in rows and (rivals["bd_rate"].notna().any() or rivals.empty):
        return ["bd_rate", "bd_rate_low", "bd_rate_high"]
    if rows["mean"].notna().all():
        return ["mean", "low", "high"]
    return ["difference", "difference_low", "difference_high"]


def methods_latex(table: pd.DataFrame) -> str:
    """A row for each method, and a column for each metric's `deciding_figure`."""
    by, anchor = table.columns[0], table["anchor"].iloc[0]
    meanings = {"mean": "the mean over scenes", "bd_rate": f"the BD-rate against {anchor}"}
    meanings["difference"] = f"the paired difference from {anchor}"
    table = table.assign(difference=table["difference"].mask(table[by] == anchor, 0))
    header, columns, order, notes = [latex_text(by.capitalize())], [], None, dict[str, None]()
    for name, rows in table.groupby("metric", sort=False):
        kind, low, high = deciding_figure(rows)
        up = bool(rows["higher_is_better"].iloc[0]) and kind != "bd_rate"
        rows = rows.set_index(by)
        order = rows[kind].sort_values(ascending=not up).index if order is None else order
        rows = rows.loc[order]
        places = 1 if kind == "bd_rate" else decimals(rows[kind])
        bounds = (
            rf" {{\scriptsize $[{a:z.{places}f}, {b:z.{places}f}]$}}" * (a < b)
            for a, b in zip(rows[low], rows[high], strict=True)
        )
        values = _numbers(rows[kind], places, None if rows[kind].hasnans else up)
        columns.append([*map(str.__add__, values, bounds)])
        unit = r"\%" if kind == "bd_rate" else "dB" * ("dB" in {*rows.get("unit", ())})
        header.append(
            r"$\Delta$" * (kind == "difference") + _marked(str(name), up, f" ({unit})" * bool(unit))
        )
        notes[meanings[kind]] = None
    names = [latex_text(own) for own in order] if order is not None else []
    note = f"Each cell has {' or '.join(notes)}, with its 95% confidence interval."
    return _tabular(header, [[*zip(names, *columns, strict=True)]], 1, note)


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


def _numbers(values: "pd.Series[float]", places: int, higher_is_better: bool | None) -> list[str]:
    """All that tie for the best after rounding are bold. Without a direction, none is."""
    best = f"{values.max() if higher_is_better else values.min():z.{places}f}"
    best, cells = best * (higher_is_better is not None), []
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
