"""Linear probes of pretrained networks as metrics. They are ours, and come from no paper."""

import math
from itertools import islice, product
from typing import Any, Literal, NamedTuple

import numpy as np
import torch
import torch.nn.functional as F
from pydantic import Field
from torch import Tensor, nn

from iqabook.imaging.filters import at_viewing_distance, filled, mirrored_to, reduced
from iqabook.imaging.pooling import tiles
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import LocalMetric, NoReferenceMetric
from iqabook.metrics.maths import Regressor
from iqabook.papers.probes.guard import Guarded, band_errors
from iqabook.pretrained import BackboneName
from iqabook.pretrained.backbones import TAPS, Backbone, DINOv2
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
# The transformer's blocks that give features.
BLOCKS = (1, 3, 6, 9, 12)
# A tile is as large as the rated pictures, and a step is the backbone's stride.
TILE, STEP = 512, 32
# Of the backbone's features, the patch tokens' and the class token's; chosen by cross-validation.
COSTS = (3, 1, 1 / 3)


class Probed(Section):
    """What every probe has."""

    backbone: BackboneName


class Blind(Probed):
    """All that builds a probe without a reference.

    With a `transformer` beside the backbone, both see a picture in tiles, so that a mosaic scores
    like its parts, and scores bend so as to stay between 1 and 5.
    """

    transformer: Literal["dinov2_small"] | None = None


class ChannelStatistics(Extractor):
    """The logs of each channel's mean and deviation over a picture, and a transformer's moments.

    Attributes:
        costs: each feature's multiple of the ridge's penalty.
    """

    compares = False

    def __init__(self, design: Blind) -> None:
        super().__init__()
        name, other = design.backbone, design.transformer
        self.backbone, self.key = Backbone(name, load_weights(name)), ["moments", name, other]
        self.transformer = DINOv2(load_weights(other)) if other else None
        channels = [*TAPS[name].values()]
        width = 2 * (sum(channels[:FINE_TAPS]) + sum(channels))
        widths = [width, 2 * len(BLOCKS) * DINOv2.WIDTH, DINOv2.WIDTH]
        self.costs = np.repeat(COSTS, widths) if other else np.ones(width)

    def forward(self, maps: Tensor, reference: Tensor | None) -> dict[str, Tensor]:
        if not self.transformer:
            return {NO_REFERENCE: self._features(maps)}
        parts = []
        sizes = [*product(*(_whole_sides(min(side, TILE)).items() for side in maps.shape[-2:]))]
        for (top, left), share in tiles(maps.shape[-2:], TILE).items():
            tile = filled(maps[..., top : top + TILE, left : left + TILE], STEP)
            for (height, down), (width, across) in sizes:
                parts.append(share * down * across * self._features(tile[..., :height, :width]))
        return {NO_REFERENCE: torch.stack(parts).sum(0)}

    def _features(self, images: Tensor) -> Tensor:
        half = mirrored_to(F.avg_pool2d(images, 2), self.minimum_size, self.minimum_size)
        found = [*map(_moments, islice(self.backbone(images), FINE_TAPS))]
        found += map(_moments, self.backbone(half))
        found = [(torch.cat(found, 1) + FLOOR).log()]
        if self.transformer:
            blocks, summary = self.transformer(half)
            found += [*(_moments(blocks[number - 1]) for number in BLOCKS), summary]
        return torch.cat(found, 1)


def _whole_sides(side: int) -> dict[int, float]:
    """The multiples of `STEP` that stand for a side, with their shares.

    The networks' borders differ from one size to the next, by more than one row should count. So a
    picture is mirrored up to the next multiple, which takes over from the last within four pixels.
    """
    below, share = side - side % STEP, min(1, side % STEP / 4)
    return {size: own for size, own in {below: 1 - share, below + STEP: share}.items() if own}


def _moments(maps: Tensor) -> Tensor:
    mean = maps.mean((2, 3), keepdim=True)
    variance = (maps - mean).square().mean((2, 3))
    return torch.cat([mean.flatten(1), (variance + 1e-12).sqrt()], 1)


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
        return self.features.maps(self.from_afar(reference))

    def compare(self, prepared: Seen, distorted: Tensor) -> Tensor:
        return self.regressor(self.features(self.prepare(distorted), prepared)[FULL_REFERENCE])

    def local(self, prepared: Seen, distorted: Tensor) -> Tensor:
        found = self.prepare(distorted).taps
        return self.regressor.local(prepared.taps, found, distorted.shape[-2:])


class Probe(NoReferenceMetric):
    """A ridge regression on `ChannelStatistics`, from 1 to 5."""

    name, higher_is_better, range, minimum_size = "probe", True, (-math.inf, math.inf), 32
    citation = f"{FullReferenceProbe.citation}, and the DINOv2 of Oquab et al., 2024"
    has_one_scale = True

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()

        def build(stored: dict[str, object]) -> nn.Linear:
            self.features = ChannelStatistics(design := Blind.checked(stored))
            return Regressor(len(self.features.costs), bounded=bool(design.transformer))

        self.regressor = load_checkpoint(chosen_weights(self.name, weights), self.name, build)
        self.requires_grad_(False)

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(self.features(self.from_afar(images), None)[NO_REFERENCE])[:, 0]
