"""ConIQA's two-branch network (Fig. 4a and Eq. 1), and the metric that a trained one is."""

import copy
import math
from collections.abc import Iterable
from itertools import pairwise

import torch
import torch.nn.functional as F
from torch import Tensor, nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from iqabook.imaging.colour import LUMA_CHROMA, with_channels
from iqabook.imaging.filters import as_seen, filled, pad, summed
from iqabook.imaging.pooling import coverage
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.papers.coniqa.parameters import Architecture

LEVELS = 5
TOP_SCORE = 5.0
EPSILON = 1e-8
FADING = 0.5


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
    # On a CPU, log1p would take a seventh of a training step. The sum needs float32's digits.
    exact = difference.to(torch.promote_types(difference.dtype, torch.float32))
    return ((1 + gain * exact).log() / math.log(1 + gain)).to(difference.dtype)


def no_difference(like: Tensor, architecture: Architecture) -> Tensor:
    """An exact copy's `difference_image`. It is constant, so a single pixel stands for all."""
    return like.new_zeros(1, architecture.channels * architecture.interleave**2, 1, 1)


def place_weights(
    target: Tensor, rendering: Tensor, architecture: Architecture, levels: int
) -> list[Tensor] | None:
    """For each level, N×h×w weights whose mean is 1; None if all places count alike."""
    if not architecture.weighted:
        return None
    if architecture.weighted == "area":
        height, width = (side // architecture.interleave for side in target.shape[-2:])
        extents = [(height / (2 << level), width / (2 << level)) for level in range(levels)]
        return [coverage(target, *extent)[None] for extent in extents]
    return error_weights(target, rendering, architecture, levels)


def error_weights(
    target: Tensor, rendering: Tensor, architecture: Architecture, levels: int
) -> list[Tensor]:
    """For each level, each place's root mean squared error over the mean of those."""
    errors = (target - rendering).square().mean(1, True) + 1e-9
    errors, weights = F.avg_pool2d(errors, architecture.interleave), []
    for _ in range(levels):
        errors = F.avg_pool2d(errors, 2, ceil_mode=True)
        weights.append((own := errors[:, 0].sqrt()) / own.mean((1, 2), keepdim=True))
    return weights


class EdgeConvolution(nn.Conv2d):
    """3×3, with the edges repeated. Zeros would make a score depend on the picture's size."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__(inputs, outputs, 3, padding=1, padding_mode="replicate", bias=False)

    def forward(self, input: Tensor) -> Tensor:
        if input.is_cpu:
            return super().forward(input)
        # On a GPU, the gradient of torch's own padding is summed in an order that varies.
        return F.conv2d(pad(input, 1, "symmetric"), self.weight, self.bias)


class SharedLayer(nn.Module):
    """One 3×3 convolution for both branches, then a batch norm of each branch's own."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.convolution = EdgeConvolution(inputs, outputs)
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


def load_network(path: PathLike) -> ConIQANetwork:
    """The network in a checkpoint."""
    return load_checkpoint(path, "coniqa", lambda own: ConIQANetwork(Architecture.checked(own)))


class Branch(nn.Module):
    """The `target` or the `difference` branch: five levels of features for N×C×H×W input."""

    def __init__(self, network: ConIQANetwork, name: str) -> None:
        super().__init__()
        self.layers = nn.ModuleList(
            fuse_conv_bn_eval(layer.convolution, getattr(layer, f"{name}_norm"))
            for layer in copy.deepcopy(network).eval().modules()
            if isinstance(layer, SharedLayer)
        )
        self.to(memory_format=torch.channels_last)

    def forward(self, features: Tensor) -> list[Tensor]:
        levels = []
        for first, second in zip(self.layers[::2], self.layers[1::2], strict=True):
            levels.append(F.max_pool2d(second(first(features).relu_()), 2, ceil_mode=True))
            features = levels[-1].relu()
        return levels


class FoldedConIQA(nn.Module):
    """The scores of a `ConIQANetwork` in evaluation mode. A target's features can be reused."""

    def __init__(self, network: ConIQANetwork) -> None:
        super().__init__()
        self.architecture = network.architecture
        self.target, self.difference = Branch(network, "target"), Branch(network, "difference")

    def levels(self, target: Tensor) -> list[Tensor]:
        """The target branch's features."""
        return self.target(branch_input(target, self.architecture))

    def forward(
        self, target: Tensor, rendering: Tensor, levels: list[Tensor] | None = None
    ) -> Tensor:
        """N scores. `levels` is `self.levels(target)`, if that is already known."""
        design, levels = self.architecture, levels or self.levels(target)

        def score(difference: Tensor, weights: list[Tensor] | None) -> Tensor:
            pairs = zip(levels, self.difference(difference), strict=True)
            return cosine_score(pairs, design, target.dtype, weights)

        weights = place_weights(target, rendering, design, LEVELS)
        found = score(difference_image(target, rendering, design), weights)
        if not design.anchored:
            return found
        of_copy = score(no_difference(target, design), None)
        gap = (of_copy - found).abs()
        if design.anchored != "exact":
            return of_copy - gap
        # Cut off at 5, slight or local damage would be lost. This shift fades as the gap grows.
        excess = of_copy - TOP_SCORE
        return TOP_SCORE - gap - excess * (-gap / (excess.abs() + FADING)).expm1()

    def errors(self, target: Tensor, rendering: Tensor, levels: list[Tensor]) -> list[Tensor]:
        """For each level, N×1×h×w: how far each place moves the score from an exact copy's."""
        design = self.architecture
        differences = difference_image(target, rendering, design), no_difference(target, design)
        found, of_copy = (map(cosine, levels, self.difference(own)) for own in differences)
        gaps = [(a - b).abs() for a, b in zip(found, of_copy, strict=True)]
        if design.weighted:
            local = [*map(torch.mul, gaps, error_weights(target, rendering, design, LEVELS))]
            # A deep level's place sees most of the picture, so its share goes to the error.
            gaps = [*map(_with_mean_of, local, gaps)] if design.weighted == "area" else local
        return [own[:, None] * (TOP_SCORE + design.headroom) / LEVELS for own in gaps]


def _with_mean_of(maps: Tensor, others: Tensor) -> Tensor:
    return maps * others.mean((1, 2), True) / maps.mean((1, 2), True).clamp_min(1e-12)


class ConIQA(Metric):
    """The predicted MOS. Images are turned grey or RGB, and reduced, as the network asks.

    A score beyond either end of the scale is reported as that end, and keeps its gradient.
    """

    name, higher_is_better, range, minimum_size = "coniqa", True, (0.0, TOP_SCORE), 2**LEVELS
    citation = "Eybposh, Cai, Moossavi, Rodriguez-Romaguera and Pégard, Scientific Reports, 2024"

    def __init__(self, weights: PathLike | ConIQANetwork | None = None) -> None:
        super().__init__()
        if not isinstance(weights, ConIQANetwork):
            weights = load_network(chosen_weights(self.name, weights))
        self.network = FoldedConIQA(weights)
        self.has_one_scale = weights.architecture.reduce is not True
        self.learnt_scenes = getattr(weights, "learnt_scenes", [])
        self.requires_grad_(False).eval()

    def prepare(self, reference: Tensor) -> tuple[Tensor, list[Tensor]]:
        target = self._fitted(reference)
        return target, self.network.levels(target)

    def compare(self, prepared: tuple[Tensor, list[Tensor]], distorted: Tensor) -> Tensor:
        score = self.network(prepared[0], self._fitted(distorted), prepared[1])
        return score.detach().clamp(0, TOP_SCORE) + (score - score.detach())

    def errors(self, prepared: tuple[Tensor, list[Tensor]], distorted: Tensor) -> Tensor:
        maps = self.network.errors(prepared[0], self._fitted(distorted), prepared[1])
        return summed(maps, distorted)

    def _fitted(self, images: Tensor) -> Tensor:
        dtype, design = next(self.network.parameters()).dtype, self.network.architecture
        images = as_seen(self.from_afar(images), design.reduce)
        images = filled(images, design.interleave) if design.weighted == "area" else images
        return with_channels(images, design.channels).to(dtype)


class HologramConIQA(ConIQA):
    """ConIQA for holographic renderings. Its shipped weights learnt from model labels alone."""

    name, citation = "coniqa_cgh", f"Model-labelled weights; {ConIQA.citation}"
