"""torchvision's ImageNet networks as frozen extractors of feature maps."""

from collections.abc import Iterator

import torch
from torch import Tensor, nn

from iqabook.errors import InputError
from iqabook.pretrained.weights import Weights

IMAGENET_MEAN, IMAGENET_STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)

# The positions in torchvision's `features` after which a map is taken.
TAPS = {
    "alexnet": (1, 4, 7, 9, 11),
    "vgg16": (3, 8, 15, 22, 29),
    "squeezenet1_1": (1, 4, 7, 9, 10, 11, 12),
}


class Backbone(nn.Module):
    """The convolutional part of a network in `TAPS`. It cannot be built without its weights."""

    mean: Tensor
    std: Tensor

    def __init__(self, name: str, weights: Weights) -> None:
        from torchvision import models

        super().__init__()
        self.taps = TAPS[name]
        with torch.device("meta"):  # no memory or time for the classifier, which is dropped
            self.layers = models.get_model(name).get_submodule("features")[: self.taps[-1] + 1]
        convolutions = [layer for layer in self.layers.modules() if isinstance(layer, nn.Conv2d)]
        try:
            for index, layer in enumerate(convolutions):
                state = {key: weights[f"convolutions.{index}.{key}"] for key in ("weight", "bias")}
                layer.load_state_dict(state, assign=True)
        except (KeyError, RuntimeError) as error:
            raise InputError(f"these are not the weights of {name}") from error
        self.register_buffer("mean", torch.tensor(IMAGENET_MEAN).view(3, 1, 1))
        self.register_buffer("std", torch.tensor(IMAGENET_STD).view(3, 1, 1))
        self.requires_grad_(False)

    def forward(self, image: Tensor) -> Iterator[Tensor]:
        """Feature maps from fine to coarse for N×C×H×W images in [0, 1], grey or RGB."""
        features = (image.to(self.mean.dtype) - self.mean) / self.std
        features = features.contiguous(memory_format=torch.channels_last)
        for position, layer in enumerate(self.layers):
            features = layer(features)
            if position in self.taps:
                yield features
