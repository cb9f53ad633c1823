"""Holding a run's tables against committed ones: scores by column, and others by cell."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from iqabook.evaluation.score_tables import RATING_COLUMNS, ScoredSet

# A formula on the same pictures agrees to this share of its scores' deviation. Another CPU rounds
# otherwise, and NIQE, which picks its shapes from a table, can turn that into a step.
CLOSE, NEARLY_ALL, FARTHEST = 0.002, 0.98, 0.2
# Pictures that differ by one grey level here and there get so many times that.
ROUNDING = 5
# Two trainings, or one formula on renderings that another CPU made, rank the pairs this much alike,
ALIKE = 0.7
# differ in their mean by at most this share of the deviation, and in that by at most this factor,
SHIFT, STRETCH = 0.5, 1.5
# and agree with opinion to within this much SRCC, or within the 99.9% margin of their difference.
AGREEMENT, Z = 0.05, 3.29
# Where all folds share one trained encoder, its luck does not average out.
SHARED_AGREEMENT = 0.1
# What the machine decides, and what follows from the pictures.
MEASURED = ("milliseconds", "made_with", "digest", "vectors")
# Tables have four decimals, and a fitted curve or a regression may end a little elsewhere on
# another CPU. Above 1 this is a share of the value.
CELLS = 1e-3
SHOWN = 5


def read_cells(path: Path) -> pd.DataFrame:
    """A CSV table, or a JSON file's values by their dotted keys, as text."""
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype=str, keep_default_na=False)
    leaves = _flat(json.loads(path.read_bytes()))
    return pd.DataFrame([{key: str(value) for key, value in leaves.items()}], dtype=str)


def cell_faults(due: pd.DataFrame, found: pd.DataFrame) -> list[str]:
    """Where a table is not what it should be."""
    if [*due.columns] != [*found.columns] or len(due) != len(found):
        others = ", ".join(due.columns.symmetric_difference(found.columns)) or "no other"
        return [f"{len(found)} rows, not {len(due)}, and {others} columns differ"]
    was, now = (
        own.apply(pd.to_numeric, errors="coerce").to_numpy(float, True) for own in (due, found)
    )
    was[np.isinf(was)] = np.nan  # an infinite PSNR agrees only with its own text
    agrees = (due == found).to_numpy() | (np.abs(now - was) <= CELLS * np.maximum(1, np.abs(was)))
    names = due.filter(["dataset", "claim", "metric", "rival"]).to_numpy()
    faults = [
        f"line {' '.join([str(row + 2), *names[row]])}, {due.columns[column]}: "
        f"{found.iat[row, column]!s}, not {due.iat[row, column]!s}"
        for row, column in np.argwhere(~agrees)[:SHOWN]
    ]
    more = (~agrees).sum() - len(faults)
    return faults + [f"{more} more cells differ"] * bool(more)


def score_faults(expected: ScoredSet, found: ScoredSet) -> Iterator[str]:
    """A line for each column, and each entry of the record, that does not agree."""
    old, new = _flat(expected.about, MEASURED), _flat(found.about, MEASURED)
    for key in (key for key in old | new if old.get(key) != new.get(key)):
        yield f"{key} is {new.get(key, '(absent)')}, not {old.get(key, '(absent)')}"
    if len(expected.rows) != len(found.rows):
        return
    same_pictures = expected.about["digest"] == found.about["digest"]
    # Mirrors of a public dataset pack the same pixels in other files, and simulations may vary.
    exact = same_pictures or expected.about["labels"] == "human"
    scores = expected.score_columns()
    for column in expected.rows.columns.union(found.rows.columns.difference(RATING_COLUMNS)):
        if column not in expected.rows or column not in found.rows:
            yield f"{column}: {'missing' if column in expected.rows else 'not committed'}"
            continue
        was, now = expected.rows[column], found.rows[column]
        if column not in (*scores, *RATING_COLUMNS):
            fault = _text_fault(was, now)
        elif not was.isna().equals(now.isna()):
            fault = "other pairs have a score"
        elif column in scores and expected.record(column).get("seeds"):
            # In one split, a penalty that validation chose may shrink the scores almost to nothing.
            splits = [own for own in scores if own.split("@")[0] == column.split("@")[0]]
            spread = expected.rows[splits].std().max()
            agreement = SHARED_AGREEMENT if expected.record(column).get("shared") else AGREEMENT
            fault = _close_fault(was, now) and _alike_fault(
                was, now, expected.opinion, found.opinion, spread=spread, agreement=agreement
            )
        elif column in scores and not same_pictures and "only_close" in expected.rows:
            fault = _rebuilt_fault(was, now, expected.rows["only_close"] == 1, expected.opinion)
        elif exact:
            fault = _close_fault(was, now)
        elif column in (*scores, "mos", "dmos", "raw_mos"):
            opinion = (expected.opinion, found.opinion) if column in scores else (was, now)
            fault = _close_fault(was, now) and _alike_fault(was, now, *opinion)
        else:  # the raters' spread follows their noise more than the pictures
            fault = "" if np.isclose(now.mean(), was.mean(), 0.1) else "its mean has moved"
        if fault:
            yield f"{column}: {fault}"


def _text_fault(was: "pd.Series[Any]", now: "pd.Series[Any]") -> str:
    differs = was.astype(str).str.lower().fillna("") != now.astype(str).str.lower().fillna("")
    row = int(differs.argmax())
    return f"line {row + 2} is {now[row]}, not {was[row]}" if differs.any() else ""


def score_notes(expected: ScoredSet, found: ScoredSet) -> Iterator[str]:
    """Which rows were held to less, if the committed scores are of a rebuilt copy."""
    if "only_close" in expected.rows and expected.about["digest"] != found.about["digest"]:
        kinds = expected.rows.query("only_close == 1")["distortion"].value_counts()
        listed = ", ".join(f"{count} of {kind}" for kind, count in kinds.items())
        yield (
            f"the committed scores are of a rebuilt copy, in which the {kinds.sum()} rows marked "
            f"only_close can only be close to yours: {listed}"
        )


def _rebuilt_fault(
    was: "pd.Series[float]",
    now: "pd.Series[float]",
    close: "pd.Series[bool]",
    opinion: "pd.Series[float]",
) -> str:
    """The `close` rows need only agree as two trainings do. The others may differ by rounding."""
    if fault := _close_fault(was[~close], now[~close], ROUNDING):
        return fault
    fault = _close_fault(was[close], now[close], ROUNDING)
    fault = fault and _alike_fault(was[close], now[close], opinion[close], opinion[close])
    return f"among the rows that are only close, {fault}" if fault else ""


def _close_fault(was: "pd.Series[float]", now: "pd.Series[float]", slack: float = 1) -> str:
    finite = was[np.isfinite(was)]
    scale = max(np.nan_to_num(finite.std()), 0.01 * np.nan_to_num(finite.abs().max()), 1e-12)
    gaps = ((now - was).abs() / scale / slack).where(now != was, 0)[was.notna()].fillna(np.inf)
    if gaps.empty or (gaps.quantile(NEARLY_ALL, "lower") <= CLOSE and gaps.max() <= FARTHEST):
        return ""
    row = gaps.index[int(gaps.argmax())]
    return f"{(gaps > CLOSE).sum()} scores differ; line {row + 2} is {now[row]}, not {was[row]}"


def _alike_fault(
    *columns: "pd.Series[float]", spread: float = 0, agreement: float = AGREEMENT
) -> str:
    """Of the committed scores, the run's, and the opinion scores of each.

    A change of scale must also be large beside `spread`, the model's deviation in other splits.
    """
    was, now, *opinion = (own[columns[0].notna()].to_numpy(float) for own in columns)
    if not (alike := stats.spearmanr(was, now).statistic) >= ALIKE:
        return f"its rank correlation with the committed scores is only {alike:.2f}"
    old, new = (own[np.isfinite(own)] for own in (was, now))
    is_stretched = not 1 / STRETCH < new.std() / old.std() < STRETCH
    if abs(new.mean() - old.mean()) > SHIFT * max(old.std(), spread) or (
        is_stretched and abs(new.std() - old.std()) >= (1 - 1 / STRETCH) * spread
    ):
        scales = (f"{own.mean():.3g} ± {own.std():.3g}" for own in (new, old))
        return " is not the scale of ".join(scales)
    terms = [_rank_products(scores, own) for scores, own in zip((was, now), opinion, strict=True)]
    gaps = terms[1] - terms[0]
    if abs(gaps.mean()) > max(agreement, Z * stats.sem(gaps)):
        return f"its SRCC with the ratings is {terms[1].mean():.3f}, not {terms[0].mean():.3f}"
    return ""


def _rank_products(scores: np.ndarray, opinion: np.ndarray) -> np.ndarray:
    """Each pair's share of Spearman's correlation, which is their mean."""
    return np.asarray(stats.zscore(stats.rankdata(scores)) * stats.zscore(stats.rankdata(opinion)))


def _flat(value: Any, without: tuple[str, ...] = (), path: str = "") -> dict[str, Any]:
    """The values in nested dictionaries by their dotted keys, less those under some keys."""
    if not isinstance(value, dict):
        return {path: value}
    kept = {f"{path}.{key}".lstrip("."): own for key, own in value.items() if key not in without}
    return {key: leaf for at, own in kept.items() for key, leaf in _flat(own, without, at).items()}
