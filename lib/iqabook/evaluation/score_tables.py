"""Score tables: a row for each rated picture, and a column for each baseline and experiment.

`NAME.csv` has `distorted`, `scene`, `fold`, further facts, and the scores on their own scales.
`NAME.json` describes the set, and says under `columns` what made each of them. An experiment may
have further columns: `EXPERIMENT#SEED` for its other seeds, `EXPERIMENT.DETAIL`, and `…@SPLIT`
where its test sets are not those of `fold`.
"""

import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import pandas as pd

from iqabook.datasets.manifest import LABEL_KINDS
from iqabook.datasets.public_ratings import public_ratings
from iqabook.io.files import write_json
from iqabook.io.table_output import read_result, write_table
from iqabook.ratings.opinion import FivePointScale
from iqabook.runtime.errors import InputError

RATING_COLUMNS = ["mos", "dmos", "std", "sem", "raters", "raw_mos", "raw_std"]
FACTS = ["distortion", "level", "content", "layer", "weight", "part", "needs_reference", "labels"]
FACTS += ["only_close"]
# The split of an experiment that learnt from none of the set's scenes.
ALL = "all"
# Past this, trained models keep fewer digits, so that the table stays small enough to commit.
MANY_PAIRS = 1000
# The types of distortion in the whole of each public dataset.
KINDS = {"live": 5, "csiq": 6, "tid2013": 24, "kadid10k": 25}
# The `arm` of the experiment that stands for its model.
MAIN = "main"
# The models that a paper defines, and so gives a size.
PAPERS_MODELS = ("coniqa", "cfiqa", "ariqa", "contrique", "contrique_fr", "vae_qa")
# Records used to hold no `arm`. By model, the group matches the one that a column's name gave.
NAMED_ARMS = {
    "coniqa": r"((?:semi_)?supervised)_.*",
    "cfiqa": r"(cfiqa)_(?:squeeze|alex|vgg|res).*|(cfiqa_plus|lpips_retrained|ranking_only|no_.*)",
    "feature_distance": r"(baseline_plus)|(baseline)(?:_.*)?",
    "contrique": r"contrique_(.*)",
    "contrique_fr": r"contrique_fr_(.*)",
    "vae_qa": r"(vae_qa_(?:imagenet|random))",
    "vae_qa_probe": r"(vae_qa_(?:imagenet|random)_probe)",
}
Record = dict[str, Any]


def migrated(column: str, record: Record) -> Record:
    """An experiment's record with `set`, `paper_size` and `arm`.

    A stored one that lacks them gets what the names of its column and its recipe meant.
    """
    if "model" not in record or "arm" in record:
        return record
    stem, model = column.partition("_from_")[0], record["model"]
    named = re.fullmatch(NAMED_ARMS[model], stem) if model in NAMED_ARMS else None
    arm = MAIN if stem == model else named and next(filter(None, named.groups()), None)
    paper_size = str(record.get("recipe")).startswith("paper")
    return record | {"set": record.get("set", {}), "paper_size": paper_size, "arm": arm}


def read_record(path: Path) -> Record:
    """The description that stands beside a score table."""
    about: Record = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    return about | {"columns": {n: migrated(n, own) for n, own in about["columns"].items()}}


def write_score_table(
    path: Path,
    pairs: pd.DataFrame,
    description: Mapping[str, Any],
    columns: Mapping[str, tuple[pd.DataFrame, Record]],
) -> None:
    """Write the table and its record.

    Args:
        columns: by name, the scores and what made them. The scores have the pairs' index, a column
            `score` and any details. An experiment's also have `split` and `seed`.
    """
    root = os.path.commonpath([os.path.dirname(own) for own in pairs["distorted"]])
    names = pairs["distorted"].map(lambda own: Path(own).relative_to(root).as_posix())
    facts = pairs.filter([*FACTS, *RATING_COLUMNS])
    table = {"distorted": names, "scene": pairs["source"], "fold": pd.Series("", pairs.index)}
    table, main = table | {str(name): own for name, own in facts.items()}, None
    for name, (scores, record) in columns.items():
        scores = scores if "split" in scores else scores.assign(split=ALL, seed=0)
        first, split = scores[scores["seed"] == scores["seed"].iloc[0]], record.get("split")
        everywhere = {*scores["split"]} == {ALL}
        if main is None and first.index.is_unique and not everywhere:
            main, table["fold"] = split, first["split"].reindex(pairs.index, fill_value="")
        digits = 4 if record.get("seeds") and len(pairs) > MANY_PAIRS else 6
        apart = not everywhere and split != main
        for (seed, fold), own in scores.groupby(["seed", "split"], sort=False):
            stem = name if seed == first["seed"].iloc[0] else f"{name}#{seed}"
            for detail, values in own.drop(columns=["split", "seed"]).items():
                key = stem + f".{detail}" * (detail != "score") + f"@{fold}" * apart
                rounded = values.map(f"{{:.{digits}g}}".format).astype(float)
                table[key] = rounded.combine_first(table[key]) if key in table else rounded
    write_table(pd.DataFrame(table), path)
    made_with = {package: version(package) for package in ("iqabook", "torch")}
    records = {name: record for name, (_, record) in columns.items()}
    about = {"pairs": len(pairs), "folds": main, "made_with": made_with, "columns": records}
    write_json({**description, **about}, path.with_suffix(".json"))


@dataclass(frozen=True)
class ScoredSet:
    """A score table with its ratings.

    Attributes:
        rows: the table.
        about: the record beside it.
    """

    rows: pd.DataFrame
    about: Record

    @classmethod
    def read(cls, path: Path) -> Self:
        """A table without ratings is joined with the public ones."""
        try:
            about, rows = read_record(path), read_result(path)
        except (OSError, KeyError, ValueError) as error:
            raise InputError(f"{path}: cannot be read as a score table: {error}") from error
        if about["score_column"] not in rows:
            ratings = public_ratings(about["name"], rows["distorted"])
            rows = rows.join(ratings.rename(about["score_column"]))
        scored = cls(rows, about)
        if bad := [own for own in scored.score_columns() if rows[own].dtype.kind not in "if"]:
            raise InputError(f"{path}: some cells of {', '.join(bad)} are not numbers")
        return scored

    @classmethod
    def read_all(cls, path: Path) -> list[Self]:
        """One table, or all in a folder."""
        return [*map(cls.read, sorted(path.glob("[!.]*.csv")) if path.is_dir() else [path])]

    @property
    def name(self) -> str:
        return str(self.about["name"])

    @property
    def columns(self) -> dict[str, Record]:
        """What made each baseline's and experiment's scores. Only the latter have a `model`."""
        return dict(self.about["columns"])

    @property
    def baselines(self) -> list[str]:
        return [name for name, own in self.columns.items() if "model" not in own]

    @property
    def facts(self) -> dict[str, Any]:
        """The columns by which a table of results says what it rests on."""
        labels = self.about["labels"]
        return {"dataset": self.name, "dataset_pairs": len(self.rows), "labels": labels}

    @property
    def caption(self) -> str:
        """The data and the kind of its labels, for the face of a figure."""
        return f"{self.name}, {self.extent}, {LABEL_KINDS[self.about['labels']]}"

    @property
    def extent(self) -> str:
        """How much of the dataset it is, such as `625 pairs of 5 of its 24 types`."""
        kinds, whole = self.rows.get("distortion", pd.Series()).nunique(), KINDS.get(self.name, 0)
        items = "pairs" if self.rows["scene"].duplicated().any() else "pictures"
        return f"{len(self.rows):,} {items}" + f" of {kinds} of its {whole} types" * (kinds < whole)

    @property
    def scale(self) -> FivePointScale:
        column = str(self.about["score_column"])
        return FivePointScale.fitted(self.rows[column], column)

    @property
    def opinion(self) -> "pd.Series[float]":
        """From 1 (worst) to 5."""
        return self.scale(self.rows[str(self.about["score_column"])])

    def score_columns(self) -> list[str]:
        """The table's columns that hold scores."""
        others = {"distorted", "scene", "fold", *FACTS, *RATING_COLUMNS}
        return [name for name in self.rows.columns if name not in others]

    def record(self, column: str) -> Record:
        """What made a column, which may be a further seed or a detail."""
        owners = (own for own in self.columns if re.match(rf"{re.escape(own)}([#.@]|$)", column))
        return self.columns[max(owners, key=len)]

    def experiments(self, *models: str) -> list[str]:
        """The columns of some models, less those that learnt from a budget of labels."""
        own = self.columns.items()
        return [n for n, made in own if made.get("model") in models and not made["budget"]]

    def arms(self, arm: str, *models: str) -> list[str]:
        """The experiments that are this arm of some models."""
        own = self.columns.items()
        return [n for n, made in own if made.get("model") in models and made.get("arm") == arm]

    def main(self, model: str, learns_from: str = "none") -> str | None:
        """The experiment that stands for a model, by default as this set's scenes train it."""
        found = [n for n in self.arms(MAIN, model) if self.columns[n]["learns_from"] == learns_from]
        if len(found) > 1:
            raise InputError(f"{self.name}: only one of {', '.join(found)} can have arm: {MAIN}")
        return found[0] if found else None

    def is_small(self, column: str) -> bool:
        """Whether it is a paper's model at less than the paper's size."""
        made = self.record(column)
        return made.get("model") in PAPERS_MODELS and not made["paper_size"]

    def is_changed(self, column: str) -> bool:
        """Whether it departs from its paper's method in more than size."""
        return bool(self.record(column).get("departures"))

    def table_name(self, column: str) -> str:
        """In its paper's tables: its model's name if it is the main one, or its arm's."""
        made = self.columns[column]
        return str(made["model"] if made.get("arm") == MAIN else made.get("arm") or column)

    def comparable(self, names: Iterable[str]) -> list[str]:
        """Those that can be tested on the first one's splits."""
        splits = {n: self.record(n).get("splits", [ALL]) for n in names}
        protocols = [self.record(n)["split"] for n in splits if splits[n] != [ALL]]
        return [n for n in splits if splits[n] == [ALL] or self.record(n)["split"] == protocols[0]]

    def rising(self, column: str, split: str = ALL) -> "pd.Series[float]":
        """A split's scores, turned so that higher is better; NaN for pairs that it did not test."""
        record = self.record(column)
        scores = self.rows.get(f"{column}@{split}", self.rows.get(column))
        if scores is None:
            raise InputError(f"{self.name} has no scores of {column} in the split {split}")
        if column in self.rows and record.get("splits", [ALL]) != [ALL]:
            scores = scores.where(self.rows["fold"] == split)
        return scores if record["higher_is_better"] else -scores

    def tested(self, names: Iterable[str]) -> pd.DataFrame:
        """`split`, `scene`, `mos` and some `comparable` columns, for each split's test pairs."""
        names = [*names]
        lead = next((n for n in names if self.record(n).get("splits", [ALL]) != [ALL]), names[0])
        parts = []
        for split in self.record(lead).get("splits", [ALL]):
            own = {"split": split, "scene": self.rows["scene"], "mos": self.opinion}
            own |= {name: self.rising(name, split) for name in names}
            parts.append(pd.DataFrame(own).dropna(subset=[lead]))
        return pd.concat(parts).rename_axis("pair")
