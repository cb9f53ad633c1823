"""A trained ConIQA for inference: each branch by itself, with its batch norms folded away."""

import copy

import torch
import torch.nn.functional as F
from torch import Tensor, nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from iqabook.models.coniqa.network import ConIQANetwork, SharedLayer, cosine_score, difference_image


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

    def forward(
        self, target: Tensor, rendering: Tensor, levels: list[Tensor] | None = None
    ) -> Tensor:
        """N scores. `levels` is `self.target(target)`, if that is already known."""
        differences = self.difference(difference_image(target, rendering, self.architecture))
        pairs = zip(levels or self.target(target), differences, strict=True)
        return cosine_score(pairs, self.architecture, target.dtype)
