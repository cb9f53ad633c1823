"""torchvision's ImageNet networks, RCF's trunk and DINOv2, as frozen extractors of feature maps."""

from collections.abc import Iterator
from typing import Any, Self

import torch
from torch import Tensor, nn

from iqabook.imaging.filters import filled
from iqabook.pretrained.weights import Weights
from iqabook.runtime.errors import InputError

IMAGENET_MEAN, IMAGENET_STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)
RESNET_LAYERS = ("conv1", "bn1", "relu", "maxpool", "layer1", "layer2", "layer3", "layer4")

# The positions in the sequence of layers after which a map is taken, and the map's channels.
TAPS = {
    "alexnet": {1: 64, 4: 192, 7: 384, 9: 256, 11: 256},
    "vgg16": {3: 64, 8: 128, 15: 256, 22: 512, 29: 512},
    "vgg19": {3: 64, 8: 128, 17: 256, 26: 512, 35: 512},
    "rcf": {3: 64, 8: 128, 15: 256, 22: 512, 29: 512},
    "squeezenet1_1": {1: 64, 4: 128, 7: 256, 9: 384, 10: 384, 11: 512, 12: 512},
    "resnet18": {2: 64, 4: 64, 5: 128, 6: 256, 7: 512},
    "resnet34": {2: 64, 4: 64, 5: 128, 6: 256, 7: 512},
    "resnet50": {2: 64, 4: 256, 5: 512, 6: 1024, 7: 2048},
}
TAPS |= {f"{name}_a1": TAPS[name] for name in ("resnet18", "resnet50")}


class Backbone(nn.Module):
    """The convolutional part of a network in `TAPS`. It cannot be built without its weights."""

    mean: Tensor
    std: Tensor

    def __init__(self, name: str, weights: Weights) -> None:
        super().__init__()
        self.taps = tuple(TAPS[name])
        try:
            self.layers = (_resnet if name.startswith("resnet") else _plain)(name, weights)
        except (KeyError, RuntimeError) as error:
            raise InputError(f"these are not the weights of {name}") from error
        for key, usual in {"mean": IMAGENET_MEAN, "std": IMAGENET_STD}.items():
            values = weights.get(f"input.{key}", torch.tensor(usual))
            self.register_buffer(key, values.view(3, 1, 1))
        self.layers.to(memory_format=torch.channels_last)  # or each pass would convert them
        self.requires_grad_(False).eval()

    def train(self, mode: bool = True) -> Self:
        """Its batch norms never adapt."""
        return super().train(False)

    def forward(self, image: Tensor, *, every_layer: bool = False) -> Iterator[Tensor]:
        """Feature maps from fine to coarse for N×C×H×W images in [0, 1], grey or RGB.

        With `every_layer`, a map must be used before the next is asked for: ReLU overwrites it.
        """
        features = (image.to(self.mean.dtype) - self.mean) / self.std
        features = features.contiguous(memory_format=torch.channels_last)
        for position, layer in enumerate(self.layers):
            features = layer(features)
            if every_layer or position in self.taps:
                yield features


class DINOv2(nn.Module):
    """transformers' DINOv2-small (Oquab et al., 2024), which has no dropout or batch norm."""

    PATCH, WIDTH = 14, 384

    @classmethod
    def config(cls) -> Any:
        """Where it differs from the library's default size."""
        from transformers import Dinov2Config

        return Dinov2Config(hidden_size=cls.WIDTH, num_attention_heads=6, image_size=518)

    def __init__(self, weights: Weights) -> None:
        from transformers import Dinov2Model
        from transformers.utils import logging

        super().__init__()
        # The library renames the file's keys as its version needs, behind a progress bar.
        had_bars = logging.is_progress_bar_enabled()
        logging.disable_progress_bar()
        self.network = Dinov2Model.from_pretrained(None, config=self.config(), state_dict=weights)
        if had_bars:
            logging.enable_progress_bar()
        self.requires_grad_(False).eval()

    def forward(self, image: Tensor) -> tuple[list[Tensor], Tensor]:
        """Each block's N×384×h×w patch tokens and the last N×384 class token, for images in [0, 1].

        N×C×H×W images are continued by their mirror images to whole patches.
        """
        image = filled(image, self.PATCH).to(self.network.dtype)
        mean, std = image.new_tensor([IMAGENET_MEAN, IMAGENET_STD])[..., None, None]
        tokens, maps = self.network.embeddings((image - mean) / std), []
        for block in self.network.encoder.layer:
            tokens = block(tokens)
            maps.append(tokens[:, 1:].mT.unflatten(2, (image.shape[-2] // self.PATCH, -1)))
        return maps, self.network.layernorm(tokens[:, 0])


def _plain(name: str, weights: Weights) -> nn.Sequential:
    from torchvision import models

    with torch.device("meta"):  # no memory or time for the classifier, which is dropped
        network = models.get_model("vgg16" if name == "rcf" else name)
        layers = network.features[: max(TAPS[name]) + 1]
    if name == "rcf":  # VGG-16 whose last stage is dilated, and not halved
        for position in (4, 9, 16, 23):
            layers[position] = nn.MaxPool2d(2, 1 if position == 23 else 2, ceil_mode=True)
        for position in (24, 26, 28):
            layers[position].dilation = layers[position].padding = (2, 2)
    convolutions = [layer for layer in layers.modules() if isinstance(layer, nn.Conv2d)]
    for index, layer in enumerate(convolutions):
        state = {key: weights[f"convolutions.{index}.{key}"] for key in ("weight", "bias")}
        layer.load_state_dict(state, assign=True)
    return layers


def _resnet(name: str, weights: Weights) -> nn.Sequential:
    from torchvision import models

    with torch.random.fork_rng(devices=[]):
        network = models.get_model(name.removesuffix("_a1"))
    network.load_state_dict(weights)
    return nn.Sequential(*map(network.get_submodule, RESNET_LAYERS))
