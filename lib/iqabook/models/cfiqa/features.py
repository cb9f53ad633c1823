"""Feature distances (Eq. 4), and the two means of them that are all a head needs.

After channel attention, whose input is a plain mean, every step is linear in the distance maps. So
a score depends on them only through their plain and their saliency-weighted mean per channel, and
these are computed once for all models that share a backbone.
"""

from collections.abc import Iterator

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.files import PathLike
from iqabook.metrics.lpips import unit_length
from iqabook.pretrained.backbones import Backbone
from iqabook.pretrained.weights import load_weights, read_rcf

PLAIN, SALIENT = 0, 1


def load_backbone(
    name: str, weights: PathLike | None = None, rcf_checkpoint: str | None = None
) -> Backbone:
    """From a folder of weights, or the cache. Without a checkpoint, RCF's trunk has VGG-16's."""
    if name == "rcf" and rcf_checkpoint:
        return Backbone(name, read_rcf(rcf_checkpoint))
    return Backbone(name, load_weights("vgg16" if name == "rcf" else name, weights))


def resized(images: Tensor, size: int | None) -> Tensor:
    """N×C×H×W images with a shorter side of `size`, or as they are."""
    if size is None:
        return images
    shape = [round(side * size / min(images.shape[-2:])) for side in images.shape[-2:]]
    return F.interpolate(images, shape, mode="bilinear", antialias=True)


def unit_features(
    backbone: nn.Module, images: Tensor, size: int | None, *, every_layer: bool = False
) -> Iterator[Tensor]:
    """The N×C×h×w maps of the resized images, of unit length at each pixel."""
    return map(unit_length, backbone(resized(images, size), every_layer=every_layer))


def spatial_attention(saliency: Tensor, like: Tensor) -> Tensor:
    """N×1×H×W saliency at a map's size, summing to 1; uniform where it is all 0."""
    weights = F.interpolate(saliency.to(like), like.shape[-2:], mode="bicubic", antialias=True)
    weights = weights.clamp_min(0)
    weights = weights + (weights.detach().amax((2, 3), keepdim=True) == 0)
    return weights / weights.sum((2, 3), keepdim=True)


def pooled(distances: Tensor, saliency: Tensor) -> Tensor:
    """N×2×C means of N×C×h×w distances: `PLAIN`, and `SALIENT` as in Eq. 5."""
    salient = spatial_attention(saliency, distances).flatten(2)
    weights = torch.cat([torch.full_like(salient, 1 / salient.shape[-1]), salient], 1)
    return weights @ distances.flatten(2).mT
