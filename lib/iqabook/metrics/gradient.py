"""Metrics that compare gradient magnitudes. Images are on the scale of 0 to 255 inside."""

import math
from collections.abc import Callable
from functools import reduce

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import OPPONENTS, YIQ, convert, grey_levels, grey_of_8_bit
from iqabook.imaging.filters import box_reduce, correlate, correlate_axis, pad, viewing_factor
from iqabook.metrics import maths
from iqabook.metrics.base import LocalMetric
from iqabook.metrics.maths import dissimilarity, mean_per_image, root, similarity

# The smoothing across a central difference.
PREWITT = (1 / 3, 1 / 3, 1 / 3)
SCHARR = (3 / 16, 10 / 16, 3 / 16)
GMS_CONSTANT = 170
PLAIN_TENSORS = {(torch.float32, True, False)}

_STRAIGHT = [[sign * weight for weight in (1, 3, 8, 3, 1)] for sign in (0, 1, 0, -1, 0)]
_DIAGONAL = [
    [0, 0, 1, 0, 0],
    [0, 8, 3, 0, 0],
    [1, 3, 0, -3, -1],
    [0, 0, -3, -8, 0],
    [0, 0, -1, 0, 0],
]
GSI_KERNELS = (_STRAIGHT, [*zip(*_STRAIGHT, strict=True)], _DIAGONAL, [r[::-1] for r in _DIAGONAL])


def gradient_magnitude(image: Tensor, smoothing: tuple[float, ...]) -> Tensor:
    """√(h² + v²) from a 3×3 derivative kernel and its transpose, with a zero border."""
    padded = pad(image, 1, "zero")
    if torch.compiler.is_compiling():  # one loop, where the differences below would be stored
        kernel = [(-weight, 0, weight) for weight in smoothing]
        across, down = (correlate(padded, own) for own in (kernel, [*zip(*kernel, strict=True)]))
        return root(across.square() + down.square())
    across = correlate_axis(padded[..., 2:] - padded[..., :-2], smoothing, -2)
    down = correlate_axis(padded[..., 2:, :] - padded[..., :-2, :], smoothing, -1)
    return root(across.square().addcmul_(down, down))


def chroma_similarity(x: Tensor, y: Tensor, constant: float) -> Tensor:
    """The product of the similarities of channels 1 and 2 of two N×3×H×W images."""
    first, second = similarity(x[:, 1:], y[:, 1:], constant).split(1, dim=1)
    return first * second


def _halved_gradient(image: Tensor, grey: Callable[[Tensor], Tensor]) -> Tensor:
    """As after `box_reduce` by 2, but without ever storing the grey image at its full size."""
    height, width = image.shape[-2:]
    even = F.pad(image, (0, width % 2, 0, height % 2)) if (height | width) % 2 else image
    rows = grey(even[..., ::2, :]) + grey(even[..., 1::2, :])
    return gradient_magnitude((rows[..., ::2] + rows[..., 1::2]) * 0.25, PREWITT)


class GMSM(LocalMetric):
    """The mean similarity of the grey images' Prewitt gradients, at half resolution."""

    name, higher_is_better, range, minimum_size = "gmsm", True, (0.0, 1.0), 3
    citation = "Xue, Zhang, Mou and Bovik, IEEE Transactions on Image Processing 23, 2014"

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        # Compiled, the work takes less time than checking the input. So a batch of 8-bit pictures
        # is checked in passing, and only a NaN in the result sends it the usual way.
        x, y = reference, distorted
        is_batch = x.ndim == 4 and x.shape == y.shape and len(x) > 1 and x.shape[1] in (1, 3)
        is_plain = {(own.dtype, own.is_cpu, own.requires_grad) for own in (x, y)} == PLAIN_TENSORS
        if self.compiler and is_batch and is_plain and min(x.shape[2:]) >= self.minimum_size:
            scores = self.compiler(y, self._of_8_bit, x, y)
            if not scores.isnan().any():
                return scores
        return super().forward(x, y)

    def _of_8_bit(self, x: Tensor, y: Tensor) -> Tensor:
        a, b = (_halved_gradient(own, grey_of_8_bit) for own in (x, y))
        return self._pooled(dissimilarity(a, b, GMS_CONSTANT))

    def prepare(self, reference: Tensor) -> Tensor:
        return _halved_gradient(reference, grey_levels)

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return self._pooled(self._deficit(prepared, distorted))

    def _pooled(self, deficit: Tensor) -> Tensor:
        return 1 - mean_per_image(deficit)

    def local(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return 1 - self._deficit(prepared, distorted)

    def _deficit(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return dissimilarity(prepared, self.prepare(distorted), GMS_CONSTANT)


class GMSD(GMSM):
    """The standard deviation of GMSM's map, in which higher is still better."""

    name, higher_is_better = "gmsd", False

    def _pooled(self, deficit: Tensor) -> Tensor:
        local = deficit.flatten(1)
        return root((local - local.mean(1, True)).square().sum(1) / (local.shape[1] - 1))


class GSI(LocalMetric):
    """Gradient similarity g with luminance similarity e: the mean of (1 − 0.1g)·g + 0.1g·e.

    The authors' code is not readable, so no reference values exist. The reduction to about 256
    pixels and the symmetric border are this project's choices.
    """

    name, higher_is_better, range, minimum_size = "gsi", True, (0.0, 1.0), 5
    citation = "Liu, Lin and Narwaria, IEEE Transactions on Image Processing 21, 2012"

    def prepare(self, reference: Tensor) -> tuple[Tensor, Tensor]:
        grey = box_reduce(grey_levels(reference), viewing_factor(reference), "symmetric")
        padded = pad(grey, 2, "symmetric")
        responses = (correlate(padded, kernel).abs() for kernel in GSI_KERNELS)
        return grey, reduce(torch.maximum, responses) / 16

    def local(self, prepared: tuple[Tensor, Tensor], distorted: Tensor) -> Tensor:
        (x, a), (y, b) = prepared, self.prepare(distorted)
        scale = a.square() + b.square() + 200 * torch.maximum(a, b)
        g = 1 - (a - b).square() / scale.masked_fill(scale == 0, 1)
        return (1 - 0.1 * g) * g + 0.1 * g * (1 - ((x - y) / 255).square())


class LTG(LocalMetric):
    """Local-tuned-global: mean(G^0.03 over the worst 15%) / mean(G^0.01) × Re mean(K^0.02).

    G, the map, is the similarity of Scharr gradients, and K that of the I and Q channels.
    """

    name, higher_is_better, range, minimum_size = "ltg", True, (0.0, 1.0), 3
    citation = "Gu, Zhai, Yang and Zhang, ICIP, 2014"

    def prepare(self, reference: Tensor) -> tuple[Tensor, Tensor]:
        factor = min(2, viewing_factor(reference))
        colours = convert(box_reduce(reference, factor, "symmetric") * 255, YIQ)
        return colours, gradient_magnitude(colours[:, :1], SCHARR)

    def local(self, prepared: tuple[Tensor, Tensor], distorted: Tensor) -> Tensor:
        return similarity(prepared[1], self.prepare(distorted)[1], 300)

    def compare(self, prepared: tuple[Tensor, Tensor], distorted: Tensor) -> Tensor:
        (x, a), (y, b) = prepared, self.prepare(distorted)
        gradients = similarity(a, b, 300)
        tuned = mean_per_image(maths.lowest(gradients, 0.15) ** 0.03) / mean_per_image(
            gradients**0.01
        )
        return tuned * mean_per_image(maths.real_power(chroma_similarity(x, y, 1000), 0.02))


class MDSI(LocalMetric):
    """(mean |z − mean z|)^¼ for z = (0.6·GS + 0.4·CS)^¼, which is complex where negative.

    The map is 0.6·GS + 0.4·CS, the gradient and chromatic similarities, where higher is better.
    """

    name, higher_is_better, range, minimum_size = "mdsi", False, (0.0, 1.0), 3
    citation = "Nafchi, Shahkolaei, Hedjam and Cheriet, IEEE Access 4, 2016"

    def prepare(self, reference: Tensor) -> tuple[Tensor, Tensor]:
        reduced = box_reduce(reference, viewing_factor(reference), "zero") * 255
        colours = convert(reduced, ((0.2989, 0.5870, 0.1140), *OPPONENTS))
        return colours, gradient_magnitude(colours[:, :1], PREWITT)

    def local(self, prepared: tuple[Tensor, Tensor], distorted: Tensor) -> Tensor:
        (x, g_x), (y, g_y) = prepared, self.prepare(distorted)
        g_fused = gradient_magnitude((x[:, :1] + y[:, :1]) / 2, PREWITT)
        gradient = dissimilarity(g_x, g_y, 140) + dissimilarity(g_y, g_fused, 55)
        gradient -= dissimilarity(g_x, g_fused, 55)
        energy = (x[:, 1:].square() + y[:, 1:].square()).sum(1, keepdim=True)
        chroma = (x[:, 1:] - y[:, 1:]).square().sum(1, keepdim=True) / (energy + 550)
        # The last fourth root would blow float32's rounding near 1 up to about 0.01.
        return 1 - maths.precise(0.6 * gradient + 0.4 * chroma)

    def compare(self, prepared: tuple[Tensor, Tensor], distorted: Tensor) -> Tensor:
        combined = self.local(prepared, distorted).flatten(1)
        size = root(root(combined.abs()))
        imaginary = size * (combined < 0) * math.sqrt(0.5)
        real = size.where(combined >= 0, imaginary)
        across, up = (part - part.mean(1, keepdim=True) for part in (real, imaginary))
        return maths.power(root(across.square() + up.square()).mean(1), 0.25)
