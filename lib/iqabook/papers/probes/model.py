"""Linear probes of an ImageNet network as metrics. They are ours, and come from no paper."""

import math
from itertools import islice
from typing import Any, NamedTuple

import torch
import torch.nn.functional as F
from pydantic import Field
from torch import Tensor, nn

from iqabook.imaging.filters import antialiased, at_viewing_distance, mirrored_to, reduced
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import LocalMetric, NoReferenceMetric
from iqabook.papers.probes.guard import Guarded, band_errors
from iqabook.pretrained import BackboneName
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights
from iqabook.runtime.parameters import Section
from iqabook.training.features import FULL_REFERENCE, NO_REFERENCE, Extractor
from iqabook.training.probes import Tap, Weighting, channel_distances, taps

# So many taps see the picture at its full size. All see it at half of that.
FINE_TAPS = 3
# The last stage of a classifier says more of the content than of the quality.
COMPARED_TAPS = 4
# Without it, the logs of the many nearly silent channels would be mostly noise.
FLOOR = 0.1


class ChannelStatistics(Extractor):
    """The logs of each channel's mean and deviation over a picture."""

    compares = False

    def __init__(self, backbone: str) -> None:
        super().__init__()
        self.backbone, self.key = Backbone(backbone, load_weights(backbone)), ["moments", backbone]
        channels = [*TAPS[backbone].values()]
        self.width = 2 * (sum(channels[:FINE_TAPS]) + sum(channels))

    def forward(self, maps: Tensor, reference: Tensor | None) -> dict[str, Tensor]:
        half = mirrored_to(F.avg_pool2d(maps, 2), self.minimum_size, self.minimum_size)
        found = [*map(_moments, islice(self.backbone(maps), FINE_TAPS))]
        found += map(_moments, self.backbone(half))
        return {NO_REFERENCE: (torch.cat(found, 1) + FLOOR).log()}


def _moments(maps: Tensor) -> Tensor:
    mean = maps.mean((2, 3), keepdim=True)
    variance = (maps - mean).square().mean((2, 3))
    return torch.cat([mean.flatten(1), (variance + 1e-12).sqrt()], 1)


class Probed(Section):
    """All that builds a probe."""

    backbone: BackboneName


class Compared(Probed):
    """All that builds a probe with a reference.

    Attributes:
        halved: it sees every picture at half its size. Otherwise it reduces each as SSIM does, to a
            shorter side near 256 pixels, and so overlooks a large picture's detail.
        guard: the share of the training pairs in which each error of the guard outweighs the
            features; 0 for no guard.
    """

    halved: bool = False
    guard: float = Field(0, ge=0, lt=1)


class Seen(NamedTuple):
    """A classifier's taps, and the pictures that they are of."""

    taps: list[Tap]
    images: Tensor


class ChannelDistances(Extractor):
    """`channel_distances` in a classifier's first taps, and then any guard's `band_errors`."""

    def __init__(self, design: Compared) -> None:
        super().__init__()
        name, self.design = design.backbone, design
        self.backbone = Backbone(name, load_weights(name))
        self.key = ["gaps", name, design.halved, bool(design.guard)]
        self.channels = sum([*TAPS[name].values()][:COMPARED_TAPS])

    def maps(self, images: Tensor) -> Seen:
        small = reduced(images, 2) if self.design.halved else at_viewing_distance(images)
        return Seen(taps(islice(self.backbone(small), COMPARED_TAPS)), images)

    def forward(self, maps: Seen, reference: Any) -> dict[str, Tensor]:
        found = [channel_distances(reference.taps, maps.taps)]
        if self.design.guard:
            found.append(band_errors(reference.images, maps.images).to(found[0].dtype))
        return {FULL_REFERENCE: torch.cat(found, 1)}


class FullReferenceProbe(LocalMetric):
    """A `Weighting` of `ChannelDistances`, from 1 to 5. In its map, more is worse."""

    name, higher_is_better, range, minimum_size = "probe_fr", True, (1.0, 5.0), 32
    citation = "This workbook's own, on the ResNet-18 of Wightman, Touvron and Jégou, 2021"
    perfect = 0

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()

        def build(stored: dict[str, object]) -> Weighting:
            self.features = ChannelDistances(design := Compared.checked(stored))
            return (Guarded if design.guard else Weighting)(self.features.channels)

        self.regressor = load_checkpoint(chosen_weights(self.name, weights), self.name, build)
        self.has_one_scale = self.features.design.halved

    def prepare(self, reference: Tensor) -> Seen:
        if self.viewing != 1:
            size = [max(1, round(side / self.viewing)) for side in reference.shape[-2:]]
            smaller = antialiased(reference, size, "bicubic")
            reference = mirrored_to(smaller, self.minimum_size, self.minimum_size)
        return self.features.maps(reference)

    def compare(self, prepared: Seen, distorted: Tensor) -> Tensor:
        return self.regressor(self.features(self.prepare(distorted), prepared)[FULL_REFERENCE])

    def local(self, prepared: Seen, distorted: Tensor) -> Tensor:
        found = self.prepare(distorted).taps
        return self.regressor.local(prepared.taps, found, distorted.shape[-2:])


class Probe(NoReferenceMetric):
    """A ridge regression on `ChannelStatistics`, from about 1 to 5."""

    name, higher_is_better, range, minimum_size = "probe", True, (-math.inf, math.inf), 32
    citation = FullReferenceProbe.citation

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()

        def build(stored: dict[str, object]) -> nn.Linear:
            self.features = ChannelStatistics(Probed.checked(stored).backbone)
            return nn.Linear(self.features.width, 1)

        self.regressor = load_checkpoint(chosen_weights(self.name, weights), self.name, build)
        self.requires_grad_(False)

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(self.features(images, None)[NO_REFERENCE])[:, 0]
