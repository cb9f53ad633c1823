"""The natural image quality evaluator, as in the authors' computequality.m."""

import math

import torch
from torch import Tensor

from iqabook.io.files import PathLike
from iqabook.metrics.base import NoReferenceMetric
from iqabook.metrics.natural_statistics import niqe_features
from iqabook.pretrained.weights import load_weights
from iqabook.runtime.errors import InputError

BLOCK = 96


class NIQE(NoReferenceMetric):
    """√(dᵀ·((Σ₁ + Σ₂)/2)⁻¹·d) between the blocks' features and those of pristine photographs.

    Its shapes come from a table, so it has no gradient. A single block has a covariance of 0.
    """

    name, higher_is_better, range, minimum_size = "niqe", False, (0.0, math.inf), BLOCK
    citation = "Mittal, Soundararajan and Bovik, IEEE Signal Processing Letters 20, 2013"
    pretrained = ("niqe",)

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        # Not buffers: the covariance is near singular, and must stay in float64 on any device.
        self.pristine = load_weights("niqe", weights)

    @torch.no_grad()
    def assess(self, images: Tensor) -> Tensor:
        return torch.stack([*map(self._distance, niqe_features(images, BLOCK).cpu())])

    def _distance(self, blocks: Tensor) -> Tensor:
        whole = blocks[blocks.isfinite().all(1)]
        if not len(whole):
            raise InputError(f"niqe needs detail, and every {BLOCK}×{BLOCK} block is flat")
        spread = whole.T.cov(correction=min(1, len(whole) - 1))
        gap = self.pristine["mean"] - blocks.nanmean(0)
        return (gap @ torch.linalg.pinv((self.pristine["covariance"] + spread) / 2) @ gap).sqrt()
