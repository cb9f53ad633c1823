"""SSIM, FSIM and GMSM pooled by the reference's saliency, as in Duan et al.'s "+ saliency"."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

from torch import Tensor

from iqabook.imaging.filters import antialiased, enlarged, viewing_factor
from iqabook.metrics.base import LocalMetric, Metric
from iqabook.metrics.fsim import FSIM
from iqabook.metrics.gradient import GMSM
from iqabook.metrics.maths import weighted, weighted_mean
from iqabook.metrics.saliency import sdsp
from iqabook.metrics.ssim import SSIMFullResolution

Prepared = tuple[Any, Tensor]


class SaliencyWeighted(Metric):
    """Σ s·map / Σ s, with the saliency s resized bicubically to the map."""

    higher_is_better, extras = True, ("saliency",)
    citation = (
        "Duan, Min, Zhu, Zhai, Yang and Le Callet, IEEE Transactions on Image Processing, 2022"
    )

    @property
    @abstractmethod
    def plain(self) -> LocalMetric:
        """The metric whose map is pooled."""

    def forward(
        self, reference: Tensor, distorted: Tensor, saliency: Tensor | None = None
    ) -> Tensor:
        """`saliency` is N×1×H×W like the images, on any scale from 0 up; by default it is SDSP."""
        return self._scored(reference, distorted, saliency=saliency)

    def prepare_with(self, reference: Tensor, extras: Mapping[str, Tensor]) -> Prepared:
        saliency = extras["saliency"].to(reference) if extras else sdsp(reference)
        return self.plain.prepare(reference), saliency

    def compare(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        return weighted_mean(*self.weighted_map(prepared, distorted))

    def errors(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        local, weights = self.weighted_map(prepared, distorted)
        return enlarged(weighted(1 - local, weights), distorted, self.plain.rim)

    def weighted_map(self, prepared: Prepared, distorted: Tensor) -> tuple[Tensor, Tensor]:
        """The local similarity, and its weight."""
        local = self.plain.local(prepared[0], distorted)
        weights = antialiased(prepared[1], local.shape[-2:], "bicubic")
        return local, weights.clamp_min(0)


class SaliencySSIM(SaliencyWeighted):
    """SSIM at full resolution, pooled by saliency."""

    plain = SSIMFullResolution()
    name, range, minimum_size = "ssim_saliency", plain.range, plain.minimum_size


class SaliencyGMSM(SaliencyWeighted):
    """GMSM pooled by saliency."""

    plain = GMSM()
    name, range, minimum_size = "gmsm_saliency", plain.range, plain.minimum_size


class SaliencyFSIM(SaliencyWeighted):
    """FSIM whose weight, the phase congruency, is multiplied by the subsampled saliency."""

    plain = FSIM()
    name, range, minimum_size = "fsim_saliency", plain.range, plain.minimum_size

    def weighted_map(self, prepared: Prepared, distorted: Tensor) -> tuple[Tensor, Tensor]:
        local, weights = self.plain.weighted_map(prepared[0], distorted)
        step = viewing_factor(distorted)
        return local, weights * prepared[1][..., ::step, ::step]
