"""A trained VAE-QA as a metric, and each crop's quality, with the work on the reference shared."""

import math
from collections.abc import Sequence
from itertools import starmap

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.imaging.filters import at_viewing_distance, enlarged
from iqabook.io.checkpoints import chosen_weights
from iqabook.io.files import PathLike
from iqabook.io.images import ImageStore, as_unit_range
from iqabook.metrics.base import Metric
from iqabook.papers.vaeqa.crops import (
    Corner,
    centre_corner,
    covering_corners,
    random_corners,
    windows,
)
from iqabook.papers.vaeqa.network import KIND, VAEQANetwork, load_network

# Pixels in one pass. At the paper's size a crop's maps take 50 MB, and far more on the way.
PASS_PIXELS, GPU_PASS_PIXELS = 1 << 16, 1 << 21


class CropScorer:
    """Scores N×C×H×W images against their references, by M models that share one encoder."""

    def __init__(
        self, networks: Sequence[VAEQANetwork], reference: Tensor, corners: list[Corner]
    ) -> None:
        self.encoder, self.heads = networks[0].encoder, [network.head for network in networks]
        self.corners, self.crop = corners, networks[0].architecture.crop
        self.reference = reference
        self.maps = [*map(self.encoder, self._passes(reference))]
        self.fused = [[head.fuse(maps) for head in self.heads] for maps in self.maps]

    def __call__(self, distorted: Tensor) -> Tensor:
        """M×K×N qualities, for K corners."""
        passes = zip(self.maps, self.fused, map(self.encoder, self._passes(distorted)), strict=True)
        return torch.cat([*starmap(self._scores, passes)], 1).unflatten(1, (len(self.corners), -1))

    def errors(self, distorted: Tensor) -> Tensor:
        """K×N mean squared errors of the crops, which are never quite 0."""
        squares = windows((distorted - self.reference).square(), self.corners, self.crop)
        return squares.mean((1, 2, 3)).unflatten(0, (len(self.corners), -1)) + 1e-12

    def _passes(self, images: Tensor) -> tuple[Tensor, ...]:
        crops = windows(images.to(next(self.encoder.parameters()).dtype), self.corners, self.crop)
        return crops.split(
            max(1, (PASS_PIXELS if crops.is_cpu else GPU_PASS_PIXELS) // self.crop**2)
        )

    def _scores(self, reference: list[Tensor], fused: list[Tensor], maps: list[Tensor]) -> Tensor:
        pairs = zip(self.heads, fused, strict=True)
        return torch.stack([head(reference, maps, known) for head, known in pairs])


def crop_scores(
    networks: Sequence[VAEQANetwork], pairs: pd.DataFrame, count: int, store: ImageStore
) -> np.ndarray:
    """Models × pairs × (1 + count) qualities: of the centre crop, then of the random ones."""
    return scores_and_errors(networks, pairs, count, store)[0]


@torch.no_grad()
def scores_and_errors(
    networks: Sequence[VAEQANetwork], pairs: pd.DataFrame, count: int, store: ImageStore
) -> tuple[np.ndarray, np.ndarray]:
    """`crop_scores`, and the pairs × (1 + count) mean squared errors of those crops."""
    device, crop = next(networks[0].parameters()).device, networks[0].architecture.crop
    scores = np.empty((len(networks), len(pairs), 1 + count))
    errors = np.empty_like(scores[0])
    for path, rows in pairs.groupby("reference").indices.items():
        reference = _seen(networks[0], as_unit_range(store[str(path)].to(device))[None])
        size = reference.shape[-2:]
        corners = [centre_corner(size, crop), *random_corners(size, crop, count)]
        scorer = CropScorer(networks, reference, corners)
        for row in rows:
            distorted = as_unit_range(store[pairs["distorted"].iloc[row]].to(device))[None]
            distorted = _seen(networks[0], distorted)
            scores[:, row] = scorer(distorted)[..., 0].numpy(force=True)
            errors[row] = scorer.errors(distorted)[:, 0].numpy(force=True)
    return scores, errors


def _seen(network: VAEQANetwork, images: Tensor) -> Tensor:
    return at_viewing_distance(images) if network.architecture.reduce else images


class VAEQA(Metric):
    """The mean quality of random crops: 0 to 1 over the ratings that it was trained on.

    The crops depend on the picture's size alone. A side shorter than the crop is continued by its
    mirror image, so that detail keeps its scale.
    """

    name, higher_is_better, range, minimum_size = KIND, True, (-math.inf, math.inf), 8
    citation = "Raviv and Chechik, arXiv:2404.18178, 2024"

    def __init__(self, weights: PathLike | VAEQANetwork | None = None) -> None:
        super().__init__()
        if not isinstance(weights, VAEQANetwork):
            weights = load_network(chosen_weights("vaeqa", weights))
        self.network = weights
        self.requires_grad_(False).eval()

    def prepare(self, reference: Tensor) -> CropScorer:
        design, reference = self.network.architecture, _seen(self.network, reference)
        corners = random_corners(reference.shape[-2:], design.crop, design.crops)
        return CropScorer([self.network], reference, corners)

    def compare(self, prepared: CropScorer, distorted: Tensor) -> Tensor:
        distorted = _seen(self.network, distorted)
        qualities = prepared(distorted)[0]
        if not self.network.architecture.weighted:
            return qualities.mean(0)
        errors = prepared.errors(distorted)
        return (qualities * errors).sum(0) / errors.sum(0)

    def errors(self, prepared: CropScorer, distorted: Tensor) -> Tensor:
        """The loss of quality in a grid of crops, shared out in each by the squared error."""
        x, y, side = prepared.reference, _seen(self.network, distorted), prepared.crop
        corners = covering_corners(x.shape[-2:], side)
        squares = (x - y).square().mean(1, True)
        total, count = torch.zeros_like(squares), torch.zeros_like(squares)
        for top, left in corners:
            scorer = CropScorer([self.network], x, [(top, left)])
            loss = (scorer(x) - scorer(y)).abs().flatten() / scorer.errors(y)[0]
            total[..., top : top + side, left : left + side] += loss.view(-1, 1, 1, 1)
            count[..., top : top + side, left : left + side] += 1
        return enlarged(squares * total / count, distorted)
