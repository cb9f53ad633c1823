"""The visual saliency-induced index, as in the authors' VSI.m."""

from torch import Tensor

from iqabook.colour import OPPONENTS, convert
from iqabook.filters import box_reduce, viewing_factor
from iqabook.metrics.fsim import FSIM, Features
from iqabook.metrics.gradient import SCHARR, chroma_similarity, gradient_magnitude
from iqabook.metrics.maths import real_power, similarity
from iqabook.metrics.saliency import sdsp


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
