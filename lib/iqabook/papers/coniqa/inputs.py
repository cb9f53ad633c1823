"""What ConIQA's two branches see of a pair, and how much each place counts."""

import math

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.papers.coniqa.parameters import Architecture

# JPEG's YCbCr, with the chroma centred on 0.
LUMA_CHROMA = ((0.299, 0.587, 0.114), (-0.169, -0.331, 0.5), (0.5, -0.419, -0.081))


def branch_input(images: Tensor, architecture: Architecture) -> Tensor:
    """N×Cs²×⌊H/s⌋×⌊W/s⌋ from N×C×H×W images, in the architecture's colours and interleaving."""
    if architecture.luma_chroma and images.shape[1] == 3:
        images = (images.new_tensor(LUMA_CHROMA) @ images.flatten(2)).reshape_as(images)
    if (side := architecture.interleave) == 1:
        return images
    height, width = (length - length % side for length in images.shape[-2:])
    squares = F.pixel_unshuffle(images[..., :height, :width], side)
    return squares.contiguous(memory_format=torch.channels_last)


def difference_image(target: Tensor, rendering: Tensor, architecture: Architecture) -> Tensor:
    """|target − rendering| in [0, 1] as a `branch_input`, on a log scale if that is asked for."""
    difference, gain = branch_input(target - rendering, architecture).abs(), architecture.log_gain
    if not architecture.log_difference:
        return difference
    return torch.log1p(gain * difference) / math.log(1 + gain)


def no_difference(like: Tensor, architecture: Architecture) -> Tensor:
    """An exact copy's `difference_image`. It is constant, so a single pixel stands for all."""
    return like.new_zeros(1, architecture.channels * architecture.interleave**2, 1, 1)


def place_weights(
    target: Tensor, rendering: Tensor, architecture: Architecture, levels: int
) -> list[Tensor] | None:
    """For each level, N×h×w weights whose mean is 1; None if all places count alike."""
    if not architecture.weighted:
        return None
    errors = (target - rendering).square().mean(1, True) + 1e-9
    errors, weights = F.avg_pool2d(errors, architecture.interleave), []
    for _ in range(levels):
        errors = F.avg_pool2d(errors, 2, ceil_mode=True)
        weights.append((own := errors[:, 0].sqrt()) / own.mean((1, 2), keepdim=True))
    return weights
