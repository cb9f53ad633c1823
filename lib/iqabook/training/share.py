"""One rank's part of a batch.

Each rank runs the model on its own rows, gathers all ranks' outputs, and computes the loss of the
whole batch. So a loss needs no weighting for unequal parts, and may compare any two rows.
"""

from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor


@dataclass(frozen=True)
class Share:
    """Every `ranks`-th row from `rank` on, so that each rank gets some of each kind of row."""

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
