"""What metrics of a single picture share."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

from iqabook.metrics.base import Metric, full_precision


class NoReferenceMetric(Metric):
    """Scores images by themselves. Given a pair, it scores the second and ignores the first."""

    needs_reference = False

    @abstractmethod
    def assess(self, images: Tensor) -> Tensor:
        """N scores for checked N×C×H×W images."""

    def compare(self, prepared: Any, distorted: Tensor) -> Tensor:
        return self.assess(distorted)

    def forward(self, image: Tensor, distorted: Tensor | None = None) -> Tensor:
        """N scores for N×C×H×W images in [0, 1], grey or RGB; one score for a C×H×W image."""
        image = image if distorted is None else distorted
        images = self._checked(image, "scored")
        images = images.to(torch.promote_types(images.dtype, torch.float32))
        with full_precision(images):
            parts = images.split(1 if images.is_cpu else len(images))
            scores = torch.cat([self.assess(part) for part in parts])
        return self._delivered(scores, images, image.ndim)

    def against(self, reference: Tensor, **extras: Tensor) -> Callable[[Tensor], Tensor]:
        return self
