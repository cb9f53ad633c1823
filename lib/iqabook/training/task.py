"""What a paper gives the training loop, and helpers for making its batches and weights."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from iqabook.runtime.seeds import random_window

# Every third pixel is enough to tell how damaged a window is.
STRIDE = 3

Tensors = dict[str, Tensor]
Report = dict[str, float]


@dataclass(frozen=True)
class Share:
    """Every `ranks`-th row from `rank` on, so that each rank gets some of each kind of row.

    Each rank runs the model on its own rows, gathers all ranks' outputs, and computes the loss of
    the whole batch. So a loss needs no weighting for unequal parts, and may compare any two rows.
    """

    rank: int = 0
    ranks: int = 1

    def rows(self, total: int) -> range:
        """This rank's rows of a batch of `total`."""
        return range(self.rank, total, self.ranks)

    def joined(self, own: Tensor, total: int) -> Tensor:
        """All `total` rows in order, from each rank's own.

        The gradient of the own rows is multiplied by the number of ranks, which DDP divides by.
        """
        if self.ranks == 1:
            return own
        own = own.to(torch.promote_types(own.dtype, torch.float32))
        values, slopes = (own.new_zeros(total, *own.shape[1:]) for _ in range(2))
        values[self.rank :: self.ranks] = own.detach()
        torch.distributed.all_reduce(values)
        slopes[self.rank :: self.ranks] = self.ranks * (own - own.detach())
        return values + slopes

    def across(self, function: Callable[..., Tensor], *batch: Tensor) -> Tensor:
        """`function(*batch)`, for a function of each row alone, worked out by all ranks."""
        own = function(*(rows[self.rank :: self.ranks] for rows in batch))
        return self.joined(own, len(batch[0]))


class Task(ABC):
    """A model, a batch for each step, and the losses.

    Attributes:
        rows: the fewest items in a batch, and so the most ranks that can share it.
        share: this process's part of each batch, which the loop sets.
        shares_norms: batch norms use the statistics of all ranks, and not each rank's own.
        map_items: `map`, for making a batch's items. For a GPU, the loop has threads do it.
        items_need_processes: that work holds Python's lock, so processes do it in their place.
    """

    model: nn.Module
    steps: int
    seed: int = 0
    rows: int = 1
    share: Share = Share()
    shares_norms: bool = False
    map_items: Callable[..., Iterator[Any]] = map
    items_need_processes: bool = False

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


def damaged_window(
    pair: list[Tensor], height: int, width: int, random: np.random.Generator, candidates: int
) -> list[Tensor]:
    """One of so many `random_window`s of two C×H×W pictures, drawn by its squared error.

    A window of sky says nothing of a picture's blur, and most windows miss a local defect.
    """
    if candidates == 1:
        return random_window(pair, height, width, random)
    windows = [random_window(pair, height, width, random) for _ in range(candidates)]
    errors = np.array([_squared_error(*own) for own in windows]) + 1e-12
    return windows[random.choice(candidates, p=errors / errors.sum())]


def _squared_error(*pair: Tensor) -> float:
    x, y = (own.numpy()[:, ::STRIDE, ::STRIDE] for own in pair)
    x, y = (own / np.float32(255) if own.dtype == np.uint8 else own for own in (x, y))
    return float(np.square(x - y).mean())
