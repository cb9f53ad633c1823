"""Learned perceptual image patch similarity, version 0.1."""

import math

import torch
from torch import Tensor, nn

from iqabook.imaging.filters import summed
from iqabook.imaging.strips import in_strips, is_large
from iqabook.io.files import PathLike
from iqabook.metrics.base import LocalMetric
from iqabook.metrics.maths import mean_per_image
from iqabook.pretrained.backbones import Backbone
from iqabook.pretrained.weights import load_weights

# In pixels, more than half of what any of the networks' last layers sees.
REACH = 128


def unit_length(features: Tensor) -> Tensor:
    """N×C×H×W features divided by their length over channels."""
    return features / (torch.linalg.vector_norm(features, dim=1, keepdim=True) + 1e-10)


class LPIPS(LocalMetric):
    """Σ_l mean_hw Σ_c w_lc · (x̂_lc − ŷ_lc)² over the layers of unit-length features."""

    higher_is_better, range = False, (0.0, math.inf)
    citation = "Zhang, Isola, Efros, Shechtman and Wang, CVPR, 2018"
    perfect = 0

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        tensors = {k: v for name in self.pretrained for k, v in load_weights(name, weights).items()}
        self.backbone = Backbone(self.pretrained[0], tensors)
        layers = range(len(self.backbone.taps))
        self.channel_weights = nn.ParameterList(tensors[f"lpips.{layer}"] for layer in layers)
        self.requires_grad_(False)

    def prepare(self, reference: Tensor) -> list[Tensor]:
        """Its features; or a large picture itself, since those would take gigabytes."""
        return [reference] if is_large(reference) else self._features(reference)

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        return torch.stack([*map(mean_per_image, self._distances(prepared, distorted))]).sum(0)

    def local(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        return summed(self._distances(prepared, distorted), distorted)

    def _features(self, images: Tensor) -> list[Tensor]:
        return [unit_length(features) for features in self.backbone(images)]

    def _distances(self, prepared: list[Tensor], distorted: Tensor) -> list[Tensor]:
        if not is_large(distorted):
            return self._gaps(prepared, distorted)
        return in_strips(lambda x, y: self._gaps(self._features(x), y), REACH, *prepared, distorted)

    def _gaps(self, features: list[Tensor], distorted: Tensor) -> list[Tensor]:
        layers = zip(features, self.backbone(distorted), self.channel_weights, strict=True)
        return [((x - unit_length(y)).square().movedim(1, -1) @ w)[:, None] for x, y, w in layers]


class LPIPSAlex(LPIPS):
    """LPIPS on AlexNet, its authors' choice for scoring."""

    name, pretrained, minimum_size = "lpips_alex", ("alexnet",), 31


class LPIPSVGG(LPIPS):
    """LPIPS on VGG-16, its authors' choice for a loss."""

    name, pretrained, minimum_size = "lpips_vgg", ("vgg16",), 16


class LPIPSSqueeze(LPIPS):
    """LPIPS on SqueezeNet 1.1, the smallest of the three."""

    name, pretrained, minimum_size = "lpips_squeeze", ("squeezenet1_1", "lpips_squeeze"), 17
