"""What a paper gives the training loop."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import torch
from torch import Tensor, nn
from torch.utils.data import Dataset

from iqabook.training.share import Share

Tensors = dict[str, Tensor]
Report = dict[str, float]


class Task(Dataset[Tensors], ABC):
    """A model, a batch for each step, and the losses.

    Attributes:
        rows: the fewest items in a batch, and so the most ranks that can share it.
        share: this process's part of each batch, which the loop sets.
    """

    model: nn.Module
    steps: int
    seed: int = 0
    rows: int = 1
    share: Share = Share()

    def __len__(self) -> int:
        return self.steps

    @abstractmethod
    def __getitem__(self, step: int) -> Tensors:
        """The step's batch, on the CPU. It must depend on the step and the task's seed alone."""

    @abstractmethod
    def losses(self, batch: Tensors, step: int) -> Tensors:
        """Named scalar terms of the whole batch, whose sum is minimised."""

    def validate(self) -> Report:
        """Figures on held-out data."""
        return {}

    def is_best(self, report: Report, earlier: Sequence[Report]) -> bool:
        """Whether to keep this state: by default, if `validation_loss` is the lowest yet."""
        losses = [row.get("validation_loss", math.inf) for row in (report, *earlier)]
        return losses[0] < min([math.inf, *losses[1:]])


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Draw initial weights from the seed, and leave torch's own random state as it was."""
    with torch.random.fork_rng(devices=[]):
        torch.default_generator.manual_seed(seed)
        yield
