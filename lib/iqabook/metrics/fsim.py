"""Feature similarity, as in the authors' FeatureSIM.m."""

from typing import NamedTuple

import torch
from torch import Tensor

from iqabook.colour import YIQ, convert
from iqabook.filters import box_reduce, viewing_factor
from iqabook.metrics.base import LocalMetric
from iqabook.metrics.gradient import SCHARR, chroma_similarity, gradient_magnitude
from iqabook.metrics.maths import real_power, similarity, weighted_mean
from iqabook.metrics.phase_congruency import phase_congruency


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


class FSIMc(FSIM):
    """FSIM with the factor Re (S_I·S_Q)^0.03 for colour."""

    name = "fsimc"

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        chroma = real_power(chroma_similarity(x.colours, y.colours, 200), 0.03)
        return super().similarity_map(x, y) * chroma
