"""A dataset of the leaderboard, or of the shipped weights, as a paper's `trainer` gets it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from torch import nn

from iqabook.datasets.rated import RatedSet
from iqabook.io.checkpoints import describe_checkpoint, load_checkpoint, save_checkpoint
from iqabook.io.files import copy_file
from iqabook.runtime.parameters import Compute, Section


@dataclass(frozen=True)
class Contest:
    """A trainer leaves a checkpoint in `folder` for each split of `rated`.

    Attributes:
        is_main: whether this is the workbook's `dataset`, which the paper's own stages may use.
        parameters: `seed`, `training_seed` and the record's `trainer_parameters`, by dotted key.
        stage_output: finds what lies in the record's `trainer_inputs`.
        unlabelled: further pairs of the rated pairs' kind, if there are any.
        start: this trainer's checkpoint from the pool alone, if training is to carry on from it.
        paper_recipe: whether these models stand for the paper's own recipe, beside improved ones.
    """

    rated: RatedSet
    folder: Path
    is_main: bool
    parameters: Mapping[str, Any]
    stage_output: Callable[[str], Path]
    compute: Compute
    unlabelled: pd.DataFrame | None = None
    start: Path | None = None
    paper_recipe: bool = False

    def carry_on(self, model: nn.Module) -> None:
        """Give a new model the weights of `start`, if there is one."""
        if self.start:
            kind = describe_checkpoint(self.start)["model"]
            load_checkpoint(self.start, kind, lambda _: model)

    def save(self, split: str, kind: str, model: nn.Module, architecture: Section) -> None:
        """Write a split's model, with what it was trained on."""
        path = self.folder / f"{split}.safetensors"
        first = {"first": describe_checkpoint(self.start)["training_data"]} if self.start else {}
        save_checkpoint(path, model, kind, architecture, self.rated.provenance(split) | first)

    def reuse(self, folder: str) -> None:
        """Take the checkpoints that an earlier stage trained on these splits."""
        for name in (f"{split}.safetensors" for split in self.rated.splits):
            copy_file(self.stage_output(f"{folder}/{name}"), self.folder / name)
