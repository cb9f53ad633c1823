"""Pretrained networks: where their weights come from, and the backbones that hold them."""

from typing import Literal

# Here, so that recipes can be checked without importing torch.
BackboneName = Literal[
    "squeezenet1_1",
    "alexnet",
    "vgg16",
    "vgg19",
    "resnet18",
    "resnet34",
    "resnet50",
    "resnet18_a1",
    "resnet50_a1",
]
