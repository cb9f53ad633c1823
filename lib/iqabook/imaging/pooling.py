"""Adaptive average pooling on every device."""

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
