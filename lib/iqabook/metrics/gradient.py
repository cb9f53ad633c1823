"""Metrics that compare gradient magnitudes."""

from torch import Tensor

from iqabook.colour import grey_levels
from iqabook.filters import box_reduce, correlate_axis, pad
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import root

# The smoothing across a central difference.
PREWITT = (1 / 3, 1 / 3, 1 / 3)


def gradient_magnitude(image: Tensor, smoothing: tuple[float, ...]) -> Tensor:
    """√(h² + v²) from a 3×3 derivative kernel and its transpose, with a zero border."""
    padded = pad(image, 1, "zero")
    across = correlate_axis(padded[..., 2:] - padded[..., :-2], smoothing, -2)
    down = correlate_axis(padded[..., 2:, :] - padded[..., :-2, :], smoothing, -1)
    return root(across.square().addcmul_(down, down))


def dissimilarity(a: Tensor, b: Tensor, constant: float) -> Tensor:
    """1 − (2ab + c) / (a² + b² + c), in a form that keeps its precision when a is close to b."""
    return (a - b).square() / a.square().addcmul_(b, b).add_(constant)


class GMSD(Metric):
    """The standard deviation of the similarity of Prewitt gradients, at half resolution."""

    name, higher_is_better, range, minimum_size = "gmsd", False, (0.0, 0.6), 3
    citation = "Xue, Zhang, Mou and Bovik, IEEE Transactions on Image Processing 23, 2014"

    def prepare(self, reference: Tensor) -> Tensor:
        return gradient_magnitude(box_reduce(grey_levels(reference), 2, "zero"), PREWITT)

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return root(dissimilarity(prepared, self.prepare(distorted), 170).flatten(1).var(1))
