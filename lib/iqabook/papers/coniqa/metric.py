"""A trained ConIQA as a metric, with each branch by itself and its batch norms folded away."""

import copy

import torch
import torch.nn.functional as F
from torch import Tensor, nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import at_viewing_distance, summed
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.papers.coniqa.inputs import (
    branch_input,
    difference_image,
    no_difference,
    place_weights,
)
from iqabook.papers.coniqa.network import (
    LEVELS,
    TOP_SCORE,
    ConIQANetwork,
    SharedLayer,
    cosine,
    cosine_score,
)
from iqabook.papers.coniqa.parameters import Architecture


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
        return of_copy - (of_copy - found).abs()

    def errors(self, target: Tensor, rendering: Tensor, levels: list[Tensor]) -> list[Tensor]:
        """For each level, N×1×h×w: how far each place moves the score from an exact copy's."""
        design = self.architecture
        differences = difference_image(target, rendering, design), no_difference(target, design)
        found, of_copy = (map(cosine, levels, self.difference(own)) for own in differences)
        gaps = [(a - b).abs() for a, b in zip(found, of_copy, strict=True)]
        if weights := place_weights(target, rendering, design, LEVELS):
            gaps = [*map(torch.mul, gaps, weights)]
        return [own[:, None] * (TOP_SCORE + design.headroom) / LEVELS for own in gaps]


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
        images = at_viewing_distance(images) if design.reduce else images
        return with_channels(images, design.channels).to(dtype)


class HologramConIQA(ConIQA):
    """ConIQA for holographic renderings. Its shipped weights learnt from model labels alone."""

    name, citation = "coniqa_cgh", f"Model-labelled weights; {ConIQA.citation}"
