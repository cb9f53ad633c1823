"""ConIQA's two-branch network (Fig. 4a and Eq. 1)."""

from collections.abc import Iterable
from itertools import pairwise

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.papers.coniqa.inputs import (
    branch_input,
    difference_image,
    place_weights,
)
from iqabook.papers.coniqa.parameters import Architecture

LEVELS = 5
TOP_SCORE = 5.0
EPSILON = 1e-8


class SharedLayer(nn.Module):
    """One 3×3 convolution for both branches, then a batch norm of each branch's own."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        # Zeros would draw an edge round every crop, and the score would depend on the size.
        self.convolution = nn.Conv2d(
            inputs, outputs, 3, padding=1, padding_mode="replicate", bias=False
        )
        self.target_norm = nn.BatchNorm2d(outputs)
        self.difference_norm = nn.BatchNorm2d(outputs)

    def forward(self, target: Tensor, difference: Tensor) -> tuple[Tensor, Tensor]:
        target, difference = self.convolution(target), self.convolution(difference)
        return self.target_norm(target), self.difference_norm(difference)


class Block(nn.Module):
    """Two shared layers with a ReLU between, then max pooling to half the size, rounded up.

    The ReLU follows the batch norm. Before it, many channels die, and a norm with no variance left
    to divide by amplifies unseen content several hundred times.
    """

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.first, self.second = SharedLayer(inputs, outputs), SharedLayer(outputs, outputs)
        # A common offset starts the branches nearly parallel, as a perfect pair needs them.
        nn.init.constant_(self.second.difference_norm.bias, 0.5)
        nn.init.constant_(self.second.target_norm.bias, 0.5)

    def forward(self, target: Tensor, difference: Tensor) -> tuple[Tensor, ...]:
        branches = self.second(*map(torch.relu_, self.first(target, difference)))
        return tuple(F.max_pool2d(features, 2, ceil_mode=True) for features in branches)


class ConIQANetwork(nn.Module):
    """Five blocks, whose width doubles, over the target and over |target − rendering|."""

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        self.architecture = architecture
        inputs = architecture.channels * architecture.interleave**2
        widths = [inputs, *(architecture.width << level for level in range(LEVELS))]
        blocks = [Block(inputs, outputs) for inputs, outputs in pairwise(widths)]
        _start_as_edge_filters(blocks[0].first.convolution)
        self.blocks = nn.ModuleList(blocks)
        self.to(memory_format=torch.channels_last)

    def features(self, target: Tensor, rendering: Tensor) -> list[tuple[Tensor, Tensor]]:
        """The features f^t and f^d at each level, for N×C×H×W images in [0, 1]."""
        difference = difference_image(target, rendering, self.architecture)
        target, levels = branch_input(target, self.architecture), []
        for block in self.blocks:
            levels.append(block(target, difference))
            # The cosine is taken before the ReLU, so that it can fall to 0 and below.
            target, difference = map(torch.relu, levels[-1])
        return levels

    def forward(self, target: Tensor, rendering: Tensor) -> Tensor:
        """N scores for N×C×H×W images in [0, 1]."""
        design, levels = self.architecture, self.features(target, rendering)
        weights = place_weights(target, rendering, design, LEVELS)
        return cosine_score(levels, design, target.dtype, weights)

    def freeze_norms(self) -> None:
        """Use the running statistics, as scoring does, until the next call of `train`."""
        for module in self.modules():
            if hasattr(module, "running_mean"):
                module.eval()


def cosine_score(
    levels: Iterable[tuple[Tensor, Tensor]],
    architecture: Architecture,
    dtype: torch.dtype,
    weights: list[Tensor] | None = None,
) -> Tensor:
    """N scores: (5 + headroom) × the mean over levels and pixels of cos(f^t, f^d) (Eq. 1).

    A perfect pair's f^d is one constant vector. Without headroom it scores 5 only if every f^t is
    parallel to that vector, which leaves the target branch nothing to say about masking.
    """
    maps = [cosine(f_t.to(dtype), f_d.to(dtype)) for f_t, f_d in levels]
    maps = [*map(torch.mul, maps, weights)] if weights else maps
    cosines = [own.mean(dim=(1, 2)) for own in maps]
    return (TOP_SCORE + architecture.headroom) * torch.stack(cosines).mean(0)


def cosine(a: Tensor, b: Tensor) -> Tensor:
    """N×h×w cosines between the channels of N×C×h×w features."""
    return (a * b).sum(1) * ((a * a).sum(1) * (b * b).sum(1) + EPSILON).rsqrt()


@torch.no_grad()
def _start_as_edge_filters(convolution: nn.Conv2d) -> None:
    """Give three quarters of the kernels zero mean, and make the rest averages.

    Random kernels pass mostly brightness, which hides the texture that masks errors. The batch norm
    undoes the tenfold scale, which only slows the kernels' drift under Adam.
    """
    averages, edges = convolution.weight.tensor_split([max(1, convolution.out_channels // 4)])
    averages.abs_()
    edges -= edges.mean(dim=(1, 2, 3), keepdim=True)
    convolution.weight *= 10
