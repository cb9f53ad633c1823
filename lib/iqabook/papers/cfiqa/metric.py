"""Trained CFIQA and ARIQA models as metrics."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import torch
from torch import Tensor, nn

from iqabook.imaging.colour import superimposed
from iqabook.imaging.filters import summed
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.inputs import ImageLike
from iqabook.metrics.saliency import sdsp
from iqabook.metrics.saliency_weighted import SaliencyWeighted
from iqabook.metrics.sharing import shared_pass
from iqabook.papers.cfiqa.features import load_backbone, pooled, unit_features
from iqabook.papers.cfiqa.head import CFIQAHead, mirrored
from iqabook.papers.cfiqa.parameters import Architecture
from iqabook.runtime.errors import InputError


class Prepared(NamedTuple):
    """The features of the reference and of any background, and the reference's saliency."""

    views: list[list[Tensor]]
    saliency: Tensor


class CFIQA(Metric):
    """The distance of Eq. 5 between a layer and a picture that shows it.

    A checkpoint holds only the head. The backbone comes from the folder `pretrained`, or the cache.
    """

    name, higher_is_better, range, minimum_size = "cfiqa", False, (0.0, math.inf), 32
    citation = SaliencyWeighted.citation
    extras: tuple[str, ...] = ("saliency",)

    def __init__(self, weights: PathLike | None = None, pretrained: PathLike | None = None) -> None:
        super().__init__()
        weights = chosen_weights(self.name, weights)
        self.head = load_checkpoint(
            weights, self.name, lambda stored: CFIQAHead(Architecture.checked(stored))
        )
        design = self.head.architecture
        self.backbones = nn.ModuleList(
            load_backbone(name, pretrained, design.rcf_checkpoint) for name in design.networks
        )
        self.requires_grad_(False).eval()

    def forward(
        self, reference: Tensor, distorted: Tensor, saliency: Tensor | None = None
    ) -> Tensor:
        """`saliency` is N×1×H×W like the images, on any scale from 0 up; by default it is SDSP."""
        return self._scored(reference, distorted, saliency=saliency)

    def prepare_with(self, reference: Tensor, extras: Mapping[str, Tensor]) -> Prepared:
        pictures = [reference]
        if self.head.architecture.background:
            if "background" not in extras:
                raise InputError(f"{self.name} needs the background that the content lies over")
            pictures.append(extras["background"])
        saliency = extras["saliency"] if "saliency" in extras else sdsp(reference)
        return Prepared([self._features(picture) for picture in pictures], saliency)

    def compare(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        found = self._distance(prepared, self._features(distorted))
        if not self.head.architecture.anchored:
            return found
        return mirrored(found, self._distance(prepared, prepared.views[0]))

    def _distance(self, prepared: Prepared, features: list[Tensor]) -> Tensor:
        views = [
            torch.cat([pooled(gap, prepared.saliency) for gap in _gaps(view, features)], 2)
            for view in prepared.views
        ]
        return self.head(torch.stack(views, 1))

    def errors(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        return self._local(prepared.views[0], distorted)

    def quality_map(self, reference: ImageLike, distorted: ImageLike) -> Tensor:
        """N×1×H×W distance from the reference, after channel attention and before the spatial."""
        pair = self._tensors({"reference": reference, "distorted": distorted}).values()
        return self._over_batch(lambda x, y: self._local(self._features(x), y), *pair)

    def _local(self, reference: list[Tensor], distorted: Tensor) -> Tensor:
        gaps = _gaps(reference, self._features(distorted))
        means = torch.cat([pooled(gap, torch.ones_like(distorted[:, :1])) for gap in gaps], 2)
        maps = (
            torch.einsum("nchw,nc->nhw", gap, weights)[:, None]
            for gap, weights in zip(gaps, self.head.channel_weights(means), strict=True)
        )
        return summed(maps, distorted) / len(gaps)

    def _features(self, images: Tensor) -> list[Tensor]:
        design = self.head.architecture

        def features(x: Tensor) -> list[Tensor]:
            return [maps for net in self.backbones for maps in unit_features(net, x, design.size)]

        return shared_pass((design.networks, design.size, design.rcf_checkpoint), features, images)


class ARIQA(CFIQA):
    """The view's distance from the AR reference, less its distance from the background.

    Its shipped weights learnt from model labels alone.
    """

    name, range, extras = "ariqa", (-math.inf, math.inf), ("background", "saliency")
    citation = f"Model-labelled weights; {CFIQA.citation}"

    def forward(  # type: ignore[override]
        self,
        reference: Tensor,
        distorted: Tensor,
        background: Tensor | None = None,
        mixing: float | Tensor | None = None,
        saliency: Tensor | None = None,
    ) -> Tensor:
        """`distorted` is the superimposed view, or with a `mixing` value λ the content alone."""
        if mixing is not None:
            self._checked(distorted, "distorted")
            distorted = superimposed(distorted, background, mixing)
        return self._scored(reference, distorted, background=background, saliency=saliency)


def _gaps(first: list[Tensor], second: list[Tensor]) -> list[Tensor]:
    return [(x - y).square() for x, y in zip(first, second, strict=True)]
