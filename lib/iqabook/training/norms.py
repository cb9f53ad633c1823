"""Batch norms in a batch that is shared between ranks, or worked out twice to save memory."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.modules.batchnorm import _BatchNorm
from torch.utils.checkpoint import checkpoint


class _SumOverRanks(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, values: Tensor) -> Tensor:
        torch.distributed.all_reduce(total := values.clone(memory_format=torch.contiguous_format))
        return total

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> Tensor:
        return _SumOverRanks.apply(gradient)


class GlooBatchNorm(_BatchNorm):
    """`nn.SyncBatchNorm`, which refuses the CPU."""

    def forward(self, input: Tensor) -> Tensor:
        if not self.training:
            return super().forward(input)
        rows = input.movedim(1, -1).flatten(0, -2).double()
        sums = torch.stack([torch.ones_like(rows).sum(0), rows.sum(0), rows.square().sum(0)])
        count, total, squares = _SumOverRanks.apply(sums)
        mean, variance = total / count, squares / count - (total / count).square()
        kept = (self.running_mean, mean), (self.running_var, variance * count / (count - 1))
        for running, new in kept:
            if running is not None:
                running.lerp_(new.detach().to(running), self.momentum or 0.0)
        scale = self.weight * (variance + self.eps).rsqrt()
        shift, shape = self.bias - mean * scale, (-1, *(1,) * (input.ndim - 2))
        return input * scale.to(input).view(shape) + shift.to(input).view(shape)

    def _check_input_dim(self, input: Tensor) -> None:
        """Any number of axes will do."""


def synchronise_norms(model: nn.Module, device: torch.device) -> None:
    """Make every batch norm use the statistics of all ranks. Names and weights stay as they are."""
    if device.type != "cpu":
        nn.SyncBatchNorm.convert_sync_batchnorm(model)
        return
    for module in model.modules():
        if isinstance(module, _BatchNorm):
            module.__class__ = GlooBatchNorm


def recomputed(layer: nn.Module, maps: Tensor) -> Tensor:
    """`layer(maps)`, keeping only `maps` for the backward pass, which works the rest out again."""
    return checkpoint(
        layer,
        maps,
        use_reentrant=False,
        context_fn=lambda: (nullcontext(), _statistics_kept(layer)),
    )


@contextmanager
def _statistics_kept(layer: nn.Module) -> Iterator[None]:
    """A second pass updates copies of the running statistics, so that a batch counts once."""
    kept = [
        (own, *buffer) for own in layer.modules() for buffer in own.named_buffers(recurse=False)
    ]
    for module, name, buffer in kept:
        setattr(module, name, buffer.clone())
    try:
        yield
    finally:
        for module, name, buffer in kept:
            setattr(module, name, buffer)
