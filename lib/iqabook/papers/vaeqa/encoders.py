"""The frozen encoders that a head can sit on. Each gives the image and then its taps."""

from typing import Any, Self

import torch
from torch import Tensor, nn

from iqabook.io.files import PathLike
from iqabook.papers.vaeqa.parameters import VAE
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights

KL_F8 = VAE(width=128, groups=32)
LATENT_CHANNELS = 4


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

    def __init__(self, name: str, weights: PathLike | None = None) -> None:
        super().__init__()
        self.backbone = Backbone(name, load_weights(name, weights))
        self.channels = (3, *TAPS[name].values())

    def forward(self, images: Tensor) -> list[Tensor]:
        return [2 * images - 1, *self.backbone(images)]


def build_encoder(design: VAE | str, weights: PathLike | None = None) -> Frozen:
    """A VAE's encoder with random weights, or a classifier from `weights` or the cache."""
    if isinstance(design, str):
        return ImageNetFeatures(design, weights)
    return VAEFeatures(autoencoder(design)).to(memory_format=torch.channels_last)
