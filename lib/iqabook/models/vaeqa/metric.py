"""A trained VAE-QA as a metric."""

import math

from torch import Tensor

from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.models.vaeqa.crops import random_corners
from iqabook.models.vaeqa.inference import CropScorer
from iqabook.models.vaeqa.network import KIND, VAEQANetwork, load_network


class VAEQA(Metric):
    """The mean quality of random crops: 0 to 1 over the ratings that it was trained on.

    The crops depend on the picture's size alone. A side shorter than the crop is continued by its
    mirror image, so that detail keeps its scale.
    """

    name, higher_is_better, range, minimum_size = KIND, True, (-math.inf, math.inf), 8
    citation = "Raviv and Chechik, arXiv:2404.18178, 2024"

    def __init__(self, weights: PathLike | VAEQANetwork | None = None) -> None:
        super().__init__()
        if weights is None:
            raise InputError(
                "vae_qa needs a checkpoint, such as the build/vaeqa/vae_qa.safetensors that "
                '`make` trains: give -m vae_qa=PATH, or metric("vae_qa", weights=PATH)'
            )
        self.network = weights if isinstance(weights, VAEQANetwork) else load_network(weights)
        self.requires_grad_(False).eval()

    def prepare(self, reference: Tensor) -> CropScorer:
        design = self.network.architecture
        corners = random_corners(reference.shape[-2:], design.crop, design.crops)
        return CropScorer([self.network], reference, corners)

    def compare(self, prepared: CropScorer, distorted: Tensor) -> Tensor:
        return prepared(distorted)[0].mean(0)
