"""What a paper gives the training loop."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.utils.data import Dataset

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


class Task(Dataset[Tensors], ABC):
    """A model, a batch for each step, and the losses.

    Attributes:
        rows: the fewest items in a batch, and so the most ranks that can share it.
        share: this process's part of each batch, which the loop sets.
        shares_norms: batch norms use the statistics of all ranks, and not each rank's own.
    """

    model: nn.Module
    steps: int
    seed: int = 0
    rows: int = 1
    share: Share = Share()
    shares_norms: bool = False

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
