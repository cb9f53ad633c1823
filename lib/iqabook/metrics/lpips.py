"""Learned perceptual image patch similarity, version 0.1."""

import math

import torch
from torch import Tensor, nn

from iqabook.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import mean_per_image
from iqabook.pretrained.backbones import Backbone
from iqabook.pretrained.weights import load_weights


def unit_length(features: Tensor) -> Tensor:
    """N×C×H×W features divided by their length over channels."""
    return features / (torch.linalg.vector_norm(features, dim=1, keepdim=True) + 1e-10)


class LPIPS(Metric):
    """Σ_l mean_hw Σ_c w_lc · (x̂_lc − ŷ_lc)² over five layers of unit-length features."""

    higher_is_better, range = False, (0.0, math.inf)
    citation = "Zhang, Isola, Efros, Shechtman and Wang, CVPR, 2018"
    network: str

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        tensors = load_weights(self.network, weights)
        self.backbone = Backbone(self.network, tensors)
        layers = range(len(self.backbone.taps))
        self.channel_weights = nn.ParameterList(tensors[f"lpips.{layer}"] for layer in layers)
        self.requires_grad_(False)

    def prepare(self, reference: Tensor) -> list[Tensor]:
        return [unit_length(features) for features in self.backbone(reference)]

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        layers = zip(prepared, self.backbone(distorted), self.channel_weights, strict=True)
        distances = [
            mean_per_image((x - unit_length(y)).square().movedim(1, -1) @ w) for x, y, w in layers
        ]
        return torch.stack(distances).sum(0)


class LPIPSAlex(LPIPS):
    """LPIPS on AlexNet, its authors' choice for scoring."""

    name, network, minimum_size = "lpips_alex", "alexnet", 31


class LPIPSVGG(LPIPS):
    """LPIPS on VGG-16, its authors' choice for a loss."""

    name, network, minimum_size = "lpips_vgg", "vgg16", 16
