"""VAE-QA: its crops, its frozen encoders, its head (Algorithms 1 to 4), and the metric."""

import math
from collections.abc import Sequence
from typing import Any, Self

import pandas as pd
import torch
from torch import Tensor, nn

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import as_seen, enlarged, mirrored_to
from iqabook.imaging.pooling import GridMeans, tiles
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.io.images import ImageStore
from iqabook.metrics.base import Metric
from iqabook.papers.vaeqa.parameters import VAE, Architecture, Head
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights
from iqabook.runtime.devices import full_precision
from iqabook.runtime.seeds import generator_for
from iqabook.scoring.loader import Features, over_pairs

KIND = "vae_qa"
KL_F8 = VAE(width=128, groups=32)
LATENT_CHANNELS = 4
_PAPER_HEAD = Head(
    within=128, across=1024, hidden=(512, 256), grid=16, groups=32, map_dropout=0.2, dropout=0.3
)
PAPER = Architecture(encoder=KL_F8, head=_PAPER_HEAD, crop=256, crops=20)
# Pixels in one pass. At the paper's size a crop's maps take 50 MB, and far more on the way.
PASS_PIXELS, GPU_PASS_PIXELS = 1 << 16, 1 << 21

Corner = tuple[int, int]


def at_least(images: Tensor, side: int) -> Tensor:
    """(..., 3, H, W) images, continued by their mirror images where they are under `side`."""
    return with_channels(mirrored_to(images, side, side), 3)


def random_corners(size: tuple[int, ...], crop: int, count: int) -> list[Corner]:
    """Top left corners, uniform over a picture. Its size is their seed, so a score never varies.

    A shorter list is the start of a longer one.
    """
    room = [max(0, side - crop) + 1 for side in size]
    drawn = generator_for("vae_qa", *size).integers(room, size=(count, 2))
    return [(top, left) for top, left in drawn.tolist()]


def centre_corner(size: tuple[int, ...], crop: int) -> Corner:
    """The top left corner of the centre crop."""
    return max(0, size[0] - crop) // 2, max(0, size[1] - crop) // 2


def covering_corners(size: tuple[int, ...], crop: int) -> list[Corner]:
    """The top left corners of crops that cover a picture, and overlap by half."""
    tops, lefts = ([*range(0, side - crop, crop // 2), max(0, side - crop)] for side in size)
    return [(top, left) for top in tops for left in lefts]


def windows(images: Tensor, corners: list[Corner], crop: int) -> Tensor:
    """(K·N)×3×crop×crop from N×C×H×W images: all N at the first of K corners, and so on."""
    whole = at_least(images, crop)
    cut = torch.cat([whole[..., top : top + crop, left : left + crop] for top, left in corners])
    return cut.contiguous(memory_format=torch.channels_last)


def autoencoder(design: VAE) -> Any:
    """diffusers' `AutoencoderKL` in kl-f8's topology, for images in [−1, 1]."""
    from diffusers.models.autoencoders.autoencoder_kl import AutoencoderKL

    return AutoencoderKL(
        down_block_types=("DownEncoderBlock2D",) * 4,
        up_block_types=("UpDecoderBlock2D",) * 4,
        block_out_channels=tuple(design.width * factor for factor in (1, 2, 4, 4)),
        layers_per_block=2,
        latent_channels=LATENT_CHANNELS,
        norm_num_groups=design.groups,
    )


class Frozen(nn.Module):
    """From N×3×H×W images in [0, 1] to a list of maps, whose widths are `channels`."""

    channels: tuple[int, ...]

    def train(self, mode: bool = True) -> Self:
        return super().train(False)


class VAEFeatures(Frozen):
    """The image in [−1, 1], and layers 1, 4, 7, 12, 15 and 19 of an `autoencoder`'s encoder."""

    def __init__(self, vae: Any) -> None:
        super().__init__()
        self.encoder, self.quant_conv = vae.encoder, vae.quant_conv
        first, second, _, last = vae.config.block_out_channels
        self.channels = (3, first, first, second, last, last, 2 * LATENT_CHANNELS)
        self.requires_grad_(False).eval()

    def forward(self, images: Tensor) -> list[Tensor]:
        layers, image = self.encoder, 2 * images - 1
        stem = layers.conv_in(image)
        half = layers.down_blocks[0](stem)
        quarter = layers.down_blocks[1](half)
        eighth = layers.down_blocks[3](layers.down_blocks[2](quarter))
        middle = layers.mid_block(eighth)
        moments = self.quant_conv(layers.conv_out(layers.conv_act(layers.conv_norm_out(middle))))
        return [image, stem, half, quarter, eighth, middle, moments]


class ImageNetFeatures(Frozen):
    """The image in [−1, 1], and the taps of a classifier."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.backbone = Backbone(name, load_weights(name))
        self.channels = (3, *TAPS[name].values())

    def forward(self, images: Tensor) -> list[Tensor]:
        return [2 * images - 1, *self.backbone(images)]


def build_encoder(design: VAE | str) -> Frozen:
    """A VAE's encoder with random weights, or a classifier with its own."""
    if isinstance(design, str):
        return ImageNetFeatures(design)
    return VAEFeatures(autoencoder(design)).to(memory_format=torch.channels_last)


class FusionHead(nn.Module):
    """The reference's maps and the differences pass through the same fusion weights."""

    def __init__(self, channels: Sequence[int], design: Head) -> None:
        super().__init__()
        self.anchored = design.anchored
        self.within = nn.ModuleList(
            nn.Sequential(
                nn.Conv2d(count, design.within, 3, padding=1),
                nn.ReLU(inplace=True),
                nn.Dropout2d(design.map_dropout),
                nn.GroupNorm(design.groups, design.within),
                GridMeans(design.grid),
            )
            for count in channels
        )
        self.across = nn.Sequential(
            nn.Conv2d(len(channels) * design.within, design.across, 3, padding=1),
            nn.ReLU(inplace=True),
            nn.GroupNorm(design.groups, design.across),
        )
        self.flatten = nn.Sequential(
            nn.Conv2d(2 * design.across, design.across, 1),
            nn.ReLU(inplace=True),
            GridMeans(2),
            nn.Flatten(),
        )
        first, second = design.hidden
        self.mlp = nn.Sequential(
            nn.Linear(4 * design.across, first),
            nn.GroupNorm(design.groups, first),
            nn.ReLU(),
            nn.Dropout(design.dropout),
            nn.Linear(first, second),
            nn.ReLU(),
            nn.Linear(second, 1),
        )
        self.to(memory_format=torch.channels_last)

    def fuse(self, maps: Sequence[Tensor]) -> Tensor:
        """N×across×grid×grid from an encoder's maps (Algorithms 1 and 2)."""
        fused = [layer(features) for layer, features in zip(self.within, maps, strict=True)]
        return self.across(torch.cat(fused, 1))

    def forward(
        self, reference: Sequence[Tensor], distorted: Sequence[Tensor], fused: Tensor | None = None
    ) -> Tensor:
        """N qualities, about 0 to 1. `fused` is `fuse(reference)`, if that is already known."""
        differences = [y - x for x, y in zip(reference, distorted, strict=True)]
        if fused is None:  # one pass for both streams
            both = [torch.cat(maps) for maps in zip(reference, differences, strict=True)]
            streams = self.fuse(both).chunk(2)
        else:
            streams = fused, self.fuse(differences)
        if not self.anchored:
            return self._quality(*streams)
        blank = self.fuse([torch.zeros_like(own[:1]) for own in differences]).expand_as(streams[1])
        loss = self._quality(streams[0], blank) - self._quality(*streams)
        return 1 - (loss if self.training else loss.abs())  # or either sign would fit the labels

    def _quality(self, *streams: Tensor) -> Tensor:
        both = torch.cat(streams, 1).to(self.mlp.get_parameter("0.weight").dtype)
        with full_precision(both.device):  # anchored, two of these are subtracted
            return self.mlp(self.flatten(both))[:, 0]


class VAEQANetwork(nn.Module):
    """A frozen encoder and a head."""

    def __init__(self, architecture: Architecture, encoder: Frozen) -> None:
        super().__init__()
        self.architecture, self.encoder = architecture, encoder
        self.head = FusionHead(encoder.channels, architecture.head)

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        """N qualities for N×3×crop×crop windows in [0, 1]."""
        # A mild distortion changes the maps by less than half precision would round them.
        with full_precision(reference.device):
            maps = [both.chunk(2) for both in self.encoder(torch.cat([reference, distorted]))]
        return self.head(*zip(*maps, strict=True))


def load_network(path: PathLike) -> VAEQANetwork:
    """A trained model. Only an ImageNet encoder needs a download."""

    def build(stored: dict[str, object]) -> VAEQANetwork:
        design = Architecture.checked(stored)
        with torch.random.fork_rng(devices=[]):
            return VAEQANetwork(design, build_encoder(design.encoder))

    return load_checkpoint(path, KIND, build).requires_grad_(False)


class CropScorer:
    """Scores the crops at K corners of N×C×H×W images against those of N references, or of one."""

    def __init__(self, network: VAEQANetwork, reference: Tensor, corners: list[Corner]) -> None:
        self.encoder, self.head = network.encoder, network.head
        self.reference, self.corners, self.crop = reference, corners, network.architecture.crop
        passes = [[self.head.fuse(own), *own] for own in map(self.encoder, self._passes(reference))]
        self.known = [torch.cat(own) for own in zip(*passes, strict=True)]

    def __call__(self, distorted: Tensor) -> Tensor:
        """K×N qualities."""
        copies, stop, qualities = len(distorted) // len(self.reference), 0, []
        for crops in self._passes(distorted):
            start, stop = stop, stop + len(crops)
            rows = [n // copies for n in range(start, stop)] if copies > 1 else slice(start, stop)
            fused, *maps = (own[rows] for own in self.known)
            qualities.append(self.head(maps, self.encoder(crops), fused))
        return torch.cat(qualities).unflatten(0, (len(self.corners), -1))

    def errors(self, distorted: Tensor) -> Tensor:
        """K×N mean squared errors of the crops, which are never quite 0."""
        squares = windows((distorted - self.reference).square(), self.corners, self.crop)
        return squares.mean((1, 2, 3)).unflatten(0, (len(self.corners), -1)) + 1e-12

    def _passes(self, images: Tensor) -> tuple[Tensor, ...]:
        crops = windows(images.to(next(self.encoder.parameters()).dtype), self.corners, self.crop)
        pixels = PASS_PIXELS if crops.is_cpu else GPU_PASS_PIXELS
        return crops.split(max(1, pixels // self.crop**2))


def crop_scores(
    network: VAEQANetwork,
    pairs: pd.DataFrame,
    device: torch.device,
    count: int,
    store: ImageStore | None = None,
) -> Features:
    """Pairs × (1 + count) `quality` and mean squared `error`: the centre crop, then random ones.

    A `store` must reduce the pictures as the network does.
    """
    design = network.to(device).architecture
    crop, reduction = design.crop, not store and design.reduce

    def prepare(given: dict[str, Tensor]) -> CropScorer:
        size = (reference := as_seen(given["reference"], reduction)).shape[-2:]
        corners = [centre_corner(size, crop), *random_corners(size, crop, count)]
        return CropScorer(network, reference, corners)

    def compare(scorer: CropScorer, images: Tensor) -> dict[str, Tensor]:
        images = as_seen(images, reduction)
        return {"quality": scorer(images).T, "error": scorer.errors(images).T}

    return over_pairs(prepare, compare, pairs, device, store=store)


def _mean(qualities: Tensor, weights: Tensor) -> Tensor:
    return (qualities * weights).sum(0) / weights.sum(0)


class VAEQA(Metric):
    """The mean quality of crops: 0 to 1 over the ratings that it was trained on.

    The crops depend on the picture's size alone. A side shorter than the crop is continued by its
    mirror image, so that detail keeps its scale.
    """

    name, higher_is_better, range, minimum_size = KIND, True, (-math.inf, math.inf), 8
    citation = "Raviv and Chechik, arXiv:2404.18178, 2024"

    def __init__(self, weights: PathLike | VAEQANetwork | None = None) -> None:
        super().__init__()
        if not isinstance(weights, VAEQANetwork):
            weights = load_network(chosen_weights("vaeqa", weights))
        self.network, self.has_one_scale = weights, weights.architecture.reduce is not True
        self.requires_grad_(False).eval()

    def prepare(self, reference: Tensor) -> CropScorer:
        design, reference = self.network.architecture, self._seen(reference)
        size = reference.shape[-2:]
        if design.crops == "all":
            return CropScorer(self.network, reference, [*tiles(size, design.crop)])
        return CropScorer(self.network, reference, random_corners(size, design.crop, design.crops))

    def compare(self, prepared: CropScorer, distorted: Tensor) -> Tensor:
        design, distorted = self.network.architecture, self._seen(distorted)
        qualities = prepared(distorted)
        weights = prepared.errors(distorted) if design.weighted else torch.ones_like(qualities)
        if design.crops != "all":
            return _mean(qualities, weights) if design.weighted else qualities.mean(0)
        shares = weights.new_tensor([*tiles(distorted.shape[-2:], design.crop).values()])[:, None]
        # By the error alone, one small spot would decide a whole picture's score.
        return (_mean(qualities, shares) + _mean(qualities, shares * weights)) / 2

    def errors(self, prepared: CropScorer, distorted: Tensor) -> Tensor:
        """The loss of quality in a grid of crops, shared out in each by the squared error."""
        x, y, side = prepared.reference, self._seen(distorted), prepared.crop
        corners = covering_corners(x.shape[-2:], side)
        squares = (x - y).square().mean(1, True)
        total, count = torch.zeros_like(squares), torch.zeros_like(squares)
        for top, left in corners:
            scorer = CropScorer(self.network, x, [(top, left)])
            loss = (scorer(x) - scorer(y)).abs().flatten() / scorer.errors(y)[0]
            total[..., top : top + side, left : left + side] += loss.view(-1, 1, 1, 1)
            count[..., top : top + side, left : left + side] += 1
        return enlarged(squares * total / count, distorted)

    def _seen(self, images: Tensor) -> Tensor:
        return as_seen(self.from_afar(images), self.network.architecture.reduce)
