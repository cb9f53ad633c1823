"""The two studies of visual confusion, simulated or real, as their stages use them."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

import pandas as pd

from iqabook.datasets.manifest import LABEL_KINDS, read_manifest
from iqabook.datasets.parameters import Dataset
from iqabook.ratings.opinion import standard_errors
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

Kind = Literal["cfiqa", "ariqa"]

REQUIRED = {"cfiqa": ("mos", "weight"), "ariqa": ("mos", "weight", "background", "overlay")}
# ARIQA's test scenes, after the odd and the even ones.
ARIQA_HALVES = (
    (1, 3, 4, 7, 9, 10, 13, 15, 16, 20),
    (2, 3, 4, 6, 8, 9, 11, 12, 15, 18),
    (3, 5, 6, 8, 12, 14, 15, 16, 17, 18),
)
RAW_TOP = 10


@dataclass(frozen=True)
class ConfusionStudy:
    """Stimuli with `mos` and `weight` (the reference's share λ), and who labelled them."""

    kind: Kind
    pairs: pd.DataFrame
    labels: str
    name: str

    @classmethod
    def read(cls, kind: Kind, settings: Dataset, workspace: Path | Callable[[str], Path]) -> Self:
        """From a manifest. `workspace` is the folder that its path starts in, or `stage_output`."""
        path = (workspace if callable(workspace) else workspace.joinpath)(settings.manifest)
        manifest = read_manifest(path, settings.encoding)
        pairs = manifest.pairs
        if absent := [column for column in REQUIRED[kind] if column not in pairs]:
            raise InputError(f"{path}: a manifest for {kind} needs the columns {', '.join(absent)}")
        for column in pairs.columns.intersection(["weight", "raw_mos", "raw_std"]):
            pairs[column] = manifest.table.numbers(column, lowest=0).to_numpy()
        if pairs["weight"].max() > 1:
            raise InputError(
                f"{path}: weight is a share from 0 to 1, not {pairs['weight'].max():g}"
            )
        if kind == "cfiqa" and "source" not in manifest.table.cells:
            pairs["source"] = pairs.groupby("distorted")["source"].transform("min")
        if pairs["source"].nunique() < 2:
            raise InputError(f"{path}: needs two sources, one to train on and one to test")
        return cls(kind, pairs, manifest.labels, manifest.name)

    @property
    def caption(self) -> str:
        """The data and the kind of its labels, for the face of a figure or a table."""
        return f"{self.name}, {len(self.pairs)} stimuli, {LABEL_KINDS[self.labels]}"

    def views(self) -> dict[str, pd.DataFrame]:
        """The comparisons that are made of each stimulus.

        `reference` sets the mixture against its reference. ARIQA also sets it against the
        `background`, and the `displayed` content, dimmed by `mixing`, against the reference.
        """
        pairs = self.pairs.drop(columns=["background", "mixing"], errors="ignore")
        if self.kind == "cfiqa":
            return {"reference": pairs}
        behind = pairs.drop(columns="saliency", errors="ignore")
        return {
            "reference": pairs,
            "background": behind.assign(reference=self.pairs["background"]),
            "displayed": pairs.assign(distorted=pairs["overlay"], mixing=pairs["weight"]),
        }

    def tests(self, seed: int) -> "dict[str, pd.Series[bool]]":
        """Each split's test rows. The first two splits test every stimulus once between them."""
        sources = self.pairs["source"]
        names = list(dict.fromkeys(sources))
        if self.kind == "cfiqa":
            folds = self.pairs.get("fold", sources.isin(names[len(names) // 2 :]))
            if folds.nunique() != 2 or folds.groupby(sources).nunique().max() > 1:
                raise InputError(f"{self.name}: needs two folds, with each source in only one")
            return {f"fold-{n}": folds == fold for n, fold in enumerate(folds.unique())}
        halves = [names[::2], names[1::2]]
        if names == [str(scene) for scene in range(1, 21)]:
            halves += [[*map(str, half)] for half in ARIQA_HALVES]
        else:
            orders = (generator_for(seed, "halves", n).permutation(names) for n in range(3))
            halves += [list(order[: len(names) // 2]) for order in orders]
        return {f"half-{n}": sources.isin(half) for n, half in enumerate(halves)}

    def quality(self, rows: "pd.Series[bool]") -> "pd.Series[float]":
        """Training targets from 0 to 1: the raw MOS over 10, or else `mos` stretched over them."""
        if "raw_mos" in self.pairs and self.pairs["raw_mos"].max() <= RAW_TOP:
            return self.pairs["raw_mos"][rows] / RAW_TOP
        mos = self.pairs["mos"][rows]
        return (mos - mos.min()) / (mos.max() - mos.min())

    def with_noise(self) -> "tuple[pd.Series[float], pd.Series[float]] | None":
        """Opinion scores and their standard errors on one scale, if the raters' noise is known."""
        pairs = self.pairs
        if "raw_mos" in pairs and "raw_std" in pairs:
            pairs = pairs.assign(mos=pairs["raw_mos"], std=pairs["raw_std"])
        errors = standard_errors(pairs)
        return None if errors is None else (pairs["mos"], errors)
