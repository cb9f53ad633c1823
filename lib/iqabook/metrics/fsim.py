"""FSIM and VSI, which shares its form, as in the authors' FeatureSIM.m and VSI.m."""

from typing import NamedTuple

import torch
from torch import Tensor

from iqabook.imaging.colour import OPPONENTS, YIQ, convert
from iqabook.imaging.filters import box_reduce, enlarged, viewing_factor
from iqabook.metrics.base import LocalMetric
from iqabook.metrics.gradient import SCHARR, chroma_similarity, gradient_magnitude
from iqabook.metrics.maths import real_power, similarity, weighted, weighted_mean
from iqabook.metrics.phase_congruency import phase_congruency
from iqabook.metrics.saliency import sdsp


class Features(NamedTuple):
    """An image reduced to about 256 pixels: its three colour channels, and two maps of it."""

    colours: Tensor
    gradient: Tensor
    importance: Tensor


class FSIM(LocalMetric):
    """Σ S_PC·S_G·PC_m / Σ PC_m: similar phase congruency and gradients, where features are."""

    name, higher_is_better, range, minimum_size = "fsim", True, (0.0, 1.0), 8
    citation = "Zhang, Zhang, Mou and Zhang, IEEE Transactions on Image Processing 20, 2011"

    def prepare(self, reference: Tensor) -> Features:
        colours = convert(box_reduce(reference, viewing_factor(reference), "zero") * 255, YIQ)
        luma = colours[:, :1]
        return Features(colours, gradient_magnitude(luma, SCHARR), phase_congruency(luma))

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        """The local similarity of two prepared images."""
        congruency = similarity(x.importance, y.importance, 0.85)
        return congruency * similarity(x.gradient, y.gradient, 160)

    def local(self, prepared: Features, distorted: Tensor) -> Tensor:
        return self.similarity_map(prepared, self.prepare(distorted))

    def weighted_map(self, x: Features, distorted: Tensor) -> tuple[Tensor, Tensor]:
        """The local similarity, and its weight: the greater importance of the two images."""
        y = self.prepare(distorted)
        return self.similarity_map(x, y), torch.maximum(x.importance, y.importance)

    def compare(self, prepared: Features, distorted: Tensor) -> Tensor:
        return weighted_mean(*self.weighted_map(prepared, distorted))

    def errors(self, prepared: Features, distorted: Tensor) -> Tensor:
        local, weights = self.weighted_map(prepared, distorted)
        return enlarged(weighted(1 - local, weights), distorted)


class FSIMc(FSIM):
    """FSIM with the factor Re (S_I·S_Q)^0.03 for colour."""

    name = "fsimc"

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        chroma = real_power(chroma_similarity(x.colours, y.colours, 200), 0.03)
        return super().similarity_map(x, y) * chroma


class VSI(FSIM):
    """Σ S_VS·S_G^0.4·Re(S_M·S_N)^0.02·VS_m / Σ VS_m: FSIM's form, with saliency for importance."""

    name = "vsi"
    citation = "Zhang, Shen and Li, IEEE Transactions on Image Processing 23, 2014"

    def prepare(self, reference: Tensor) -> Features:
        factor = viewing_factor(reference)
        reduced = box_reduce(reference, factor, "zero") * 255
        colours = convert(reduced, ((0.06, 0.63, 0.27), *OPPONENTS))
        saliency = box_reduce(sdsp(reference), factor, "zero")
        return Features(colours, gradient_magnitude(colours[:, :1], SCHARR), saliency)

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        gradient = similarity(x.gradient, y.gradient, 386) ** 0.4
        chroma = real_power(chroma_similarity(x.colours, y.colours, 130), 0.02)
        return similarity(x.importance, y.importance, 1.27) * gradient * chroma
