"""Means over parts of a picture: adaptive ones on every device, and parts of a fixed size."""

import math
from collections.abc import Callable, Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn


class GridMeans(nn.Module):
    """`nn.AdaptiveAvgPool2d`, whose gradient varies on CUDA, and which MPS lacks for most sizes."""

    def __init__(self, grid: int) -> None:
        super().__init__()
        self.grid = grid

    def forward(self, maps: Tensor) -> Tensor:
        """N×C×grid×grid from N×C×H×W."""
        height, width = maps.shape[-2:]
        if maps.is_cpu:
            return F.adaptive_avg_pool2d(maps, self.grid)
        if height % self.grid == width % self.grid == 0:
            return F.avg_pool2d(maps, (height // self.grid, width // self.grid))
        return cell_weights(height, self.grid).to(maps) @ (
            maps @ cell_weights(width, self.grid).to(maps).T
        )


def cell_weights(length: int, cells: int) -> Tensor:
    """cells×length: row i averages the samples from ⌊i·length/cells⌋ up to ⌈(i+1)·length/cells⌉."""
    edges, sample = torch.arange(cells + 1)[:, None] * length, torch.arange(length)
    inside = ((sample + 1) * cells > edges[:-1]) & (sample * cells < edges[1:])
    return inside / inside.sum(1, keepdim=True)


def tiles(size: Sequence[int], side: int) -> dict[tuple[int, int], float]:
    """The top left corners of squares that cover a picture, each with its share, summing to 1.

    The last of a row or column ends with the picture, and its share is that of the pixels that no
    other covers. So one more row of pixels hardly changes a mean over the squares.
    """
    rows, columns = (
        {max(0, min(at, end - side)): min(side, end - at) / end for at in range(0, end, side)}
        for end in size
    )
    return {(top, left): rows[top] * columns[left] for top in rows for left in columns}


def coverage(like: Tensor, height: float, width: float) -> Tensor:
    """⌈height⌉×⌈width⌉ weights with a mean of 1: how much of each sample lies in the picture.

    With equal weights, one more row of pixels could add a whole row to a coarse map's mean.
    """
    rows, columns = (
        (extent - torch.arange(math.ceil(extent), device=like.device)).clamp_max(1).to(like.dtype)
        for extent in (height, width)
    )
    return (rows / rows.mean())[:, None] * (columns / columns.mean())


def over_cells(
    local: Callable[[Tensor], Tensor], maps: Tensor, size: Sequence[int], cell: int
) -> Tensor:
    """N×D means over a picture of `local`, which maps N×C×K cells' means to N×D×K features.

    The N×C×h×w `maps` are of a picture of this `size`, at a stride that is a power of two, and
    the cells are `cell` pixels a side. Cells and samples at the edge count by what they cover.
    """
    rows, columns = (_cells(*own, cell).to(maps) for own in zip(size, maps.shape[-2:], strict=True))
    areas = rows.sum(1)[:, None] * columns.sum(1)
    sums = (rows @ maps.movedim(1, -1).flatten(2)).unflatten(2, (maps.shape[-1], -1))
    means = (columns @ sums).movedim(-1, 1) / areas
    return local(means.flatten(2)) @ (areas.flatten() / areas.sum())


def _cells(length: int, samples: int, cell: int) -> Tensor:
    """For each cell along one axis, how many of its pixels each sample stands for."""
    stride = 1 << (-(-length // samples) - 1).bit_length()
    starts, edges = torch.arange(samples) * stride, torch.arange(0, length, cell)[:, None]
    ends = (starts + stride).clamp_max(length)
    return (ends.minimum(edges + cell) - starts.maximum(edges)).clamp_min(0)
