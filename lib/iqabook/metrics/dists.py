"""Deep image structure and texture similarity."""

from collections.abc import Iterator
from itertools import chain

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import summed
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import dissimilarity
from iqabook.pretrained.backbones import Backbone
from iqabook.pretrained.weights import load_weights

STABILISER = 1e-6

# A feature map less its mean, with each channel's mean and variance.
Statistics = tuple[Tensor, Tensor, Tensor]


class L2Pool(nn.Module):
    """The root of a Hann-weighted mean of squares, at half the size: pooling without aliasing."""

    def forward(self, features: Tensor) -> Tensor:
        taps = features.new_tensor([0.25, 0.5, 0.25])
        kernel = taps.outer(taps).repeat(features.shape[1], 1, 1, 1)
        pooled = F.conv2d(features.square(), kernel, stride=2, padding=1, groups=len(kernel))
        return (pooled + 1e-12).sqrt()


class DISTS(Metric):
    """1 − Σ (α·S_mean + β·S_covariance) over the channels of the image and five VGG-16 layers.

    Images are scored at their own size. The authors' demo script shrinks them to 256 pixels first.
    """

    name, higher_is_better, range, minimum_size = "dists", False, (0.0, 2.0), 16
    citation = "Ding, Ma, Wang and Simoncelli, IEEE TPAMI 44, 2022"
    pretrained = ("vgg16", "dists")
    alpha: Tensor
    beta: Tensor

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.backbone = Backbone("vgg16", load_weights("vgg16", weights))
        for position, layer in enumerate(self.backbone.layers):
            if isinstance(layer, nn.MaxPool2d):
                self.backbone.layers[position] = L2Pool()
        learnt = load_weights("dists", weights)
        total = learnt["alpha"].sum() + learnt["beta"].sum()
        for name in ("alpha", "beta"):
            self.register_buffer(name, learnt[name].flatten() / total)

    def prepare(self, reference: Tensor) -> list[Statistics]:
        return list(self._statistics(reference))

    def compare(self, prepared: list[Statistics], distorted: Tensor) -> Tensor:
        texture, structure = [], []
        layers = zip(prepared, self._statistics(distorted), strict=True)
        for (x, mean_x, variance_x), (y, mean_y, variance_y) in layers:
            texture.append(dissimilarity(mean_x, mean_y, STABILISER))
            spread = (x - y).square().mean(dim=(2, 3))
            structure.append(spread / (variance_x + variance_y + STABILISER))
        return torch.cat(texture, 1) @ self.alpha + torch.cat(structure, 1) @ self.beta

    def errors(self, prepared: list[Statistics], distorted: Tensor) -> Tensor:
        """Each place's share of the score. The texture terms belong to no place, and fill all."""
        widths, maps = [x.shape[1] for x, _, _ in prepared], []
        weights = self.alpha.split(widths), self.beta.split(widths)
        layers = zip(prepared, self._statistics(distorted), *weights, strict=True)
        for (x, mean_x, variance_x), (y, mean_y, variance_y), alpha, beta in layers:
            scale = (beta / (variance_x + variance_y + STABILISER))[..., None, None]
            texture = dissimilarity(mean_x, mean_y, STABILISER) @ alpha
            maps.append(((x - y).square() * scale).sum(1, True) + texture.view(-1, 1, 1, 1))
        return summed(maps, distorted)

    def _statistics(self, image: Tensor) -> Iterator[Statistics]:
        image = with_channels(image, 3).to(self.alpha.dtype)
        for features in chain([image], self.backbone(image)):
            mean = features.mean(dim=(2, 3))
            centred = features - mean[..., None, None]
            yield centred, mean, centred.square().mean(dim=(2, 3))
