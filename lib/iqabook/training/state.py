"""All that a training needs to carry on after it was killed."""

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import torch
from torch import Tensor

from iqabook.resume import read_record, write_record
from iqabook.training.task import Report, Tensors


@dataclass
class State:
    """After `step` steps. Batches and dropout are seeded by the step, so no random state is here.

    Attributes:
        recent: each term's values since the last report.
        kept: the model's state at `kept_step`, if some report has been the best.
    """

    step: int = 0
    model: Tensors = field(default_factory=dict)
    optimiser: dict[str, Any] = field(default_factory=dict)
    scaler: dict[str, Any] = field(default_factory=dict)
    recent: dict[str, list[Tensor]] = field(default_factory=dict)
    history: list[Report] = field(default_factory=list)
    kept: Tensors = field(default_factory=dict)
    kept_step: int = 0

    @classmethod
    def read(cls, slot: Path | None, device: torch.device | str = "cpu") -> Self:
        """What was last saved in the folder, or the start."""
        if slot is None or not (slot / "state").is_file():
            return cls()
        content = io.BytesIO(read_record(slot / "state"))
        return cls(**torch.load(content, device, weights_only=True))

    def write(self, slot: Path) -> None:
        """Replace what was last saved."""
        content = io.BytesIO()
        torch.save(vars(self), content)
        write_record(content.getvalue(), slot / "state")
