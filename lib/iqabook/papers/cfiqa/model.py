"""CFIQA and ARIQA: feature distances (Eq. 4), the trained head, and the metrics that they make.

After channel attention, whose input is a plain mean, every step is linear in the distance maps. So
a score depends on them only through their plain and their saliency-weighted mean per channel, and
these are computed once for all models that share a backbone.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.imaging.colour import superimposed
from iqabook.imaging.filters import (
    antialiased,
    at_viewing_distance,
    enlarged,
    filled,
    reduced,
    summed,
)
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import import_user_module
from iqabook.metrics.inputs import ImageLike
from iqabook.metrics.lpips import unit_length
from iqabook.metrics.saliency import sdsp
from iqabook.metrics.saliency_weighted import SaliencyWeighted
from iqabook.papers.cfiqa.parameters import Architecture, Head, Size
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights, read_rcf
from iqabook.runtime.errors import InputError
from iqabook.scoring.loader import Features, in_jobs, over_pairs
from iqabook.scoring.pairs import as_saliency
from iqabook.scoring.saliency_maps import SaliencyMaps
from iqabook.training.memo import Memo, content

PLAIN, SALIENT = 0, 1
# What a picture is compared with. ARIQA takes both.
VIEWS = ("reference", "background")
LEAK = 0.2
# Of the last tap.
STRIDE = 32
# Added to a halved picture's saliency, as a share of its mean, so that every place counts.
FAINT = 0.25


def load_backbone(name: str, rcf_checkpoint: str | None = None) -> Backbone:
    """Without a checkpoint, RCF's trunk has VGG-16's weights."""
    if name == "rcf" and rcf_checkpoint:
        return Backbone(name, read_rcf(rcf_checkpoint))
    return Backbone(name, load_weights("vgg16" if name == "rcf" else name))


def resized(images: Tensor, size: Size) -> Tensor:
    """N×C×H×W images at a `Size`. Halved ones are `filled` to whole samples of the last tap."""
    if size is None:
        return images
    if size == "viewing":
        return at_viewing_distance(images)
    if size == "half":
        return reduced(filled(images, 2 * STRIDE), 2)
    shape = [round(side * size / min(images.shape[-2:])) for side in images.shape[-2:]]
    return antialiased(images, shape, "bilinear")


def beside_maps(saliency: Tensor, size: Size) -> Tensor:
    """N×1×H×W saliency, which if halved is nowhere 0 but where `resized` continues a picture."""
    if size != "half":
        return saliency
    below, right = (-side % (2 * STRIDE) for side in saliency.shape[-2:])
    return F.pad(saliency + FAINT * saliency.mean((2, 3), True) + 1e-12, (0, right, 0, below))


def unit_features(
    backbone: nn.Module, images: Tensor, size: Size, *, every_layer: bool = False
) -> Iterator[Tensor]:
    """The N×C×h×w maps of the resized images, of unit length at each pixel."""
    return map(unit_length, backbone(resized(images, size), every_layer=every_layer))


def spatial_attention(saliency: Tensor, like: Tensor) -> Tensor:
    """N×1×H×W saliency at a map's size, summing to 1; uniform where it is all 0."""
    weights = antialiased(saliency.to(like), like.shape[-2:], "bicubic").clamp_min(0)
    weights = weights + (weights.detach().amax((2, 3), keepdim=True) == 0)
    return weights / weights.sum((2, 3), keepdim=True)


def pooled(distances: Tensor, saliency: Tensor) -> Tensor:
    """N×2×C means of N×C×h×w distances: `PLAIN`, and `SALIENT` as in Eq. 5."""
    salient = spatial_attention(saliency, distances).flatten(2)
    weights = torch.cat([torch.full_like(salient, 1 / salient.shape[-1]), salient], 1)
    return weights @ distances.flatten(2).mT


def _gaps(first: list[Tensor], second: list[Tensor]) -> list[Tensor]:
    return [(x - y).square() for x, y in zip(first, second, strict=True)]


@dataclass(frozen=True)
class Distances:
    """The `pooled` distances in one network, which are kept for every model that sits on it.

    Attributes:
        saliency: a `module:callable`, for pairs without maps.
        search: also take the mean distance in every layer, for Baseline+ to choose from.
    """

    network: str
    size: Size
    saliency: str | None = None
    rcf_checkpoint: str | None = None
    search: bool = False

    def of(self, pairs: pd.DataFrame, memo: Memo) -> dict[str, Tensor]:
        """N×2×ΣC under each of the `VIEWS` that the pairs have, and N×30 under `VIEW/layers`.

        A column `mixing` dims the distorted pictures. Both views use the reference's saliency.
        """

        def extract(own: pd.DataFrame) -> Features:
            # Here, so that several workers never download it side by side.
            backbone = load_backbone(self.network, self.rcf_checkpoint)
            maps = pairs.filter(["saliency"])

            def build() -> tuple[Backbone, SaliencyMaps]:
                return backbone, SaliencyMaps(maps, self.saliency)

            return in_jobs(build, self._over, own, "features", memo.compute)

        code = self.saliency and getattr(import_user_module(self.saliency), "__file__", None)
        files = [content(path) for path in (code, self.rcf_checkpoint) if path]
        found = memo.features([astuple(self), files, "background" in pairs], pairs, extract)
        return {name: torch.from_numpy(values) for name, values in found.items()}

    def _over(
        self, built: tuple[Backbone, SaliencyMaps], pairs: pd.DataFrame, device: torch.device
    ) -> Features:
        backbone, saliency = built[0].to(device), built[1]

        def features(images: Tensor) -> list[Tensor]:
            return [*unit_features(backbone, images, self.size, every_layer=self.search)]

        def prepare(given: dict[str, Tensor]) -> tuple[dict[str, list[Tensor]], Tensor]:
            views = {view: features(given[view]) for view in VIEWS if view in given}
            if saliency.own:
                weights = as_saliency(given["saliency"], given["reference"])
            else:
                weights = saliency.predicted(given["reference"])
            return views, beside_maps(weights, self.size)

        def compare(prepared: Any, images: Tensor) -> dict[str, Tensor]:
            (views, weights), distorted, found = prepared, features(images), {}
            for view, original in views.items():
                gaps = _gaps(original, distorted)
                taps = [gaps[position] for position in backbone.taps] if self.search else gaps
                found[view] = torch.cat([pooled(gap, weights) for gap in taps], 2)
                if self.search:
                    layers = [gap.mean((1, 2, 3)) * gap.shape[1] for gap in gaps]
                    found[f"{view}/layers"] = torch.stack(layers, 1)
            return found

        return over_pairs(prepare, compare, pairs, device, [*VIEWS, *["saliency"] * saliency.own])


def head_input(
    pairs: pd.DataFrame, design: Architecture, saliency: str | None, memo: Memo
) -> Tensor:
    """The N×V×2×ΣC distances that a head of this architecture takes."""
    edges = {"rcf": design.rcf_checkpoint}
    networks = [Distances(name, design.size, saliency, edges.get(name)) for name in design.networks]

    def distances(table: pd.DataFrame, views: Sequence[str]) -> list[Tensor]:
        found = [own.of(table, memo) for own in networks]
        return [torch.cat([own[view] for own in found], 2) for view in views]

    views = distances(pairs, VIEWS[: 1 + design.background])
    if design.from_perfect:
        perfect = pairs.assign(distorted=pairs["reference"]).drop(columns="mixing", errors="ignore")
        views += distances(perfect, ["background"])
    return torch.stack(views, 1)


class TapHead(nn.Module):
    """Squeeze-and-excitation, then 1×1 convolutions without bias down to one channel.

    The convolutions use their weights' absolute values, so that a greater distance is never better
    for given attention. They start near a plain sum, which is the untrained baseline.
    """

    def __init__(self, channels: int, settings: Head) -> None:
        super().__init__()
        hidden = settings.hidden
        self.attention = None
        if settings.channel_attention:
            layers = nn.Linear(channels, hidden), nn.ReLU(), nn.Linear(hidden, channels)
            self.attention = nn.Sequential(*layers, nn.Sigmoid())
        widths = [channels, hidden, 1] if settings.convolutions == 2 else [channels, 1]
        self.convolutions = nn.ParameterList(
            torch.empty(after, before).uniform_(0.9, 1.1) / before**0.5
            for before, after in pairwise(widths)
        )
        self.gain = (channels / widths[-2] if settings.convolutions == 2 else channels) ** 0.5

    def forward(self, means: Tensor) -> Tensor:
        """N×C weights of the channels, for their N×C plain mean distances."""
        weights = self.gain * reduce(lambda a, b: b @ a, (w.abs() for w in self.convolutions))
        if self.attention is None:
            return weights.expand_as(means)
        # Distances between unit vectors are about 1/C a channel.
        return 2 * self.attention(means * means.shape[1]) * weights


class CFIQAHead(nn.Module):
    """From pooled feature distances to the model's distance d; lower is better.

    Attributes:
        centre, spread: the mean and deviation of d over the training stimuli.
    """

    centre: Tensor
    spread: Tensor

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        self.architecture = architecture
        self.channels = [c for name in architecture.networks for c in TAPS[name].values()]
        self.taps = nn.ModuleList(TapHead(count, architecture.head) for count in self.channels)
        self.ranking = _perceptron(5, 32, 32, 1)
        self.scoring = _perceptron(1, 1, 1)
        # One unit wide, a random start would point the wrong way half the time.
        for parameter, value in zip(self.scoring.parameters(), (1, 2, -0.5, 1), strict=True):
            nn.init.constant_(parameter, value)
        self.register_buffer("centre", torch.zeros(()))
        self.register_buffer("spread", torch.ones(()))

    def forward(self, views: Tensor) -> Tensor:
        """N distances from N×V×2×ΣC `pooled` ones: the reference's, less any background's.

        With `from_perfect`, a third is that between the reference and the background, and
        d = d(view, reference) + max(0, d(reference, background) − d(view, background)).
        """
        own, *behind = map(self._distance, views.unbind(1))
        if self.architecture.from_perfect:
            return own + (behind[1] - behind[0]).relu()
        return own - behind[0] if behind else own

    def channel_weights(self, means: Tensor) -> list[Tensor]:
        """Each tap's N×C weights, for N×2×ΣC `pooled` distances."""
        parts = means[:, PLAIN].split(self.channels, 1)
        return [tap(part) for tap, part in zip(self.taps, parts, strict=True)]

    @torch.no_grad()
    def calibrate(self, views: Tensor) -> None:
        """Take `centre` and `spread` from these stimuli."""
        distances = self(views)
        self.centre, self.spread = distances.mean(), distances.std().clamp_min(1e-6)

    @torch.no_grad()
    def rescale(self, factor: Tensor) -> None:
        """Multiply every distance by a positive factor, which changes no logit."""
        for tap in self.taps:
            tap.get_parameter("convolutions.0").mul_(factor)
        self.centre, self.spread = factor * self.centre, factor * self.spread

    def standard(self, distances: Tensor) -> Tensor:
        """On a scale that models trained on different folds share."""
        return (distances - self.centre) / self.spread

    def score_logit(self, distances: Tensor) -> Tensor:
        """The logit of the predicted quality, from 0 to 1."""
        return self.scoring(self.standard(distances)[:, None])[:, 0]

    def ranking_logit(self, first: Tensor, second: Tensor) -> Tensor:
        """The logit that the first is the better. ARIQA's distances can be negative."""
        a, b = first / self.spread, second / self.spread
        clues = torch.stack([a, b, a - b, a / (b.abs() + 0.1), b / (a.abs() + 0.1)], 1)
        return self.ranking(clues)[:, 0]

    def _distance(self, means: Tensor) -> Tensor:
        """Eq. 5: the mean over taps."""
        pooling = SALIENT if self.architecture.head.spatial_attention else PLAIN
        weights = torch.cat(self.channel_weights(means), 1)
        return (weights * means[:, pooling]).sum(1) / len(self.taps)


def load_head(path: PathLike, kind: str) -> CFIQAHead:
    """The head in a checkpoint of `cfiqa` or of `ariqa`."""
    return load_checkpoint(path, kind, lambda stored: CFIQAHead(Architecture.checked(stored)))


def mirrored(distance: Tensor, of_copy: Tensor) -> Tensor:
    """d₀ + |d − d₀|, which is d wherever that is no less than an exact copy's d₀."""
    return of_copy + (distance - of_copy).abs()


def _perceptron(*widths: int) -> nn.Sequential:
    layers = [part for a, b in pairwise(widths) for part in (nn.Linear(a, b), nn.LeakyReLU(LEAK))]
    return nn.Sequential(*layers[:-1])


class Prepared(NamedTuple):
    """The features of the reference and of any background, and the reference's saliency."""

    views: list[list[Tensor]]
    saliency: Tensor


class CFIQA(Metric):
    """The distance of Eq. 5 between a layer and a picture that shows it.

    A checkpoint holds only the head. The backbone comes from the cache.
    """

    name, higher_is_better, range, minimum_size = "cfiqa", False, (0.0, math.inf), 32
    citation = SaliencyWeighted.citation
    extras: tuple[str, ...] = ("saliency",)

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.head = load_head(chosen_weights(self.name, weights), self.name)
        design = self.head.architecture
        self.has_one_scale = design.size in ("half", None)
        self.backbones = nn.ModuleList(
            load_backbone(name, design.rcf_checkpoint) for name in design.networks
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
        saliency = beside_maps(self.from_afar(saliency), self.head.architecture.size)
        return Prepared([self._features(picture) for picture in pictures], saliency)

    def compare(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        found = self._distance(prepared, self._features(distorted))
        if self.head.architecture.anchored is not True:
            return found
        return mirrored(found, self._distance(prepared, prepared.views[0]))

    def _distance(self, prepared: Prepared, features: list[Tensor]) -> Tensor:
        compared = [(view, features) for view in prepared.views]
        compared += [(prepared.views[0], prepared.views[-1])] * self.head.architecture.from_perfect
        views = [
            torch.cat([pooled(gap, prepared.saliency) for gap in _gaps(*pair)], 2)
            for pair in compared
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
        if self.head.architecture.size != "half":
            return summed(maps, distorted) / len(gaps)
        seen = self.from_afar(distorted[:, :1])
        inside = summed(maps, filled(seen, 2 * STRIDE))[..., : seen.shape[-2], : seen.shape[-1]]
        return enlarged(inside, distorted) / len(gaps)

    def _features(self, images: Tensor) -> list[Tensor]:
        size, images = self.head.architecture.size, self.from_afar(images)
        return [maps for network in self.backbones for maps in unit_features(network, images, size)]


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
