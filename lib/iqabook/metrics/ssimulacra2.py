"""SSIMULACRA 2, version 2.1, as libjxl's program of that name computes it."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import torch
from torch import Tensor

from iqabook.imaging.colour import convert, linear_light, with_channels
from iqabook.imaging.filters import box_reduce, enlarged, separable
from iqabook.io.pictures import Picture
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import power

SCALES, SMALLEST_SIDE = 6, 8
CONES = ((0.30, 0.622, 0.078), (0.23, 0.692, 0.078), (0.2434226892, 0.2047674442, 0.5518098665))
CONE_BIAS = 0.003793073255
STABILITY = 0.0009
# The impulse response of libjxl's recursive Gaussian of σ = 1.5 (Charalampidis, 2016).
_SIDE_TAPS = (0.212928592, 0.109335373, 0.036011115, 0.009414368)
TAPS = (*_SIDE_TAPS[::-1], 1 - 2 * sum(_SIDE_TAPS), *_SIDE_TAPS)
# A row for each of X, Y and B at each scale: the 1-norms of the three errors, then their 4-norms.
WEIGHTS = (
    (0, 0.0007376607, 0, 0, 0.0007793482, 0),
    (0, 0.0004371156, 0, 1.104173, 0.0006628483, 0.0001523163),
    (0, 0.001640644, 0, 1.842246, 11.44117, 0),
    (0.0007989109, 0.0001768164, 0, 1.878759, 10.94907, 0),
    (0.0007289347, 0.9677937, 0, 0.0001400342, 0.9981767, 0.0003194976),
    (0.0004550992, 0, 0, 0.001364877, 0, 0),
    (0, 0, 0, 7.46689, 0, 17.44583),
    (0.0006235602, 0, 0, 6.683678, 0.0003772441, 1.02789),
    (225.2052, 0, 0, 19.21324, 0.001140152, 0.001237756),
    (176.3932, 0, 0, 24.43301, 0.285208, 0.0004485437),
    (0, 0, 0, 34.77906, 44.83563, 0),
    (0, 0, 0, 0, 0, 0),
    (0, 0.0008680557, 0, 0, 0, 0),
    (0, 0.0005313192, 0, 0.0001653381, 0, 0),
    (0, 0, 0, 0.0004179172, 0.001729083, 0),
    (0.002082701, 0, 0, 8.826983, 23.19243, 0),
    (95.10805, 0.9863978, 0.9834383, 0.001228641, 171.2667, 0.9807859),
    (0, 0, 0, 0.0005130065, 0, 0.0001085406),
)

blur = partial(separable, taps=TAPS, border="zero")


class Scale(NamedTuple):
    """An N×3×h×w image in XYB, with its local mean and variance."""

    image: Tensor
    mean: Tensor
    variance: Tensor


class SSIMULACRA2(Metric):
    """100 − 10·p(Σ weight·norm)^0.63, over three error maps in XYB at six scales.

    The errors are SSIM's, edges that were gained, and edges that were lost. Images count as sRGB.
    """

    name, higher_is_better, range = "ssimulacra2", True, (-math.inf, 100.0)
    minimum_size = SMALLEST_SIDE
    citation = "Sneyers, Cloudinary and the JPEG XL project, 2023"

    def grounds(self, reference: Picture, distorted: Picture) -> tuple[float, ...]:
        if reference.alpha is None:
            return (1,) if distorted.alpha is None else (0.5,)
        return 0.1, 0.9

    def prepare(self, reference: Tensor) -> list[Scale]:
        return [*_scales(reference)]

    def compare(self, prepared: list[Scale], distorted: Tensor) -> Tensor:
        norms = [
            torch.stack([own.mean((2, 3)) for own in maps] + [*map(_fourth_norm, maps)], 2)
            for maps in map(_errors, prepared, _scales(distorted))
        ]
        total = (torch.stack(norms, 2) * _weights(prepared)).sum((1, 2, 3)) * 0.9562382616834844
        curved = total * (2.326765642916932 - total * (0.02088452118284 - total * 6.2484966258e-5))
        return 100 - 10 * power(curved, 0.6276336467831387)

    def errors(self, prepared: list[Scale], distorted: Tensor) -> Tensor:
        """Each place's share of the weighted sum of norms."""
        shares = torch.zeros_like(distorted[:, :1])
        by_scale = _weights(prepared).permute(1, 2, 0)[..., None, None]
        for weights, x, y in zip(by_scale, prepared, _scales(distorted), strict=True):
            for own, first, fourth in zip(_errors(x, y), weights[:3], weights[3:], strict=True):
                peaks = own * (own / _fourth_norm(own)[..., None, None].clamp_min(1e-12)) ** 3
                shares += enlarged((first * own + fourth * peaks).sum(1, True), distorted)
        return shares


def _weights(scales: list[Scale]) -> Tensor:
    """3×scales×6. For a small picture the original takes the first rows, and not each channel's."""
    return scales[0].image.new_tensor(WEIGHTS[: 3 * len(scales)]).view(3, -1, 6)


def _scales(image: Tensor) -> Iterator[Scale]:
    light = linear_light(with_channels(image, 3))
    for scale in range(SCALES):
        if min(light.shape[-2:]) < SMALLEST_SIDE:
            return
        light = box_reduce(light, 2, "symmetric") if scale else light
        cones = (convert(light, CONES) + CONE_BIAS).clamp_min(1e-12).log().div(3).exp()
        long, medium, short = (cones - CONE_BIAS ** (1 / 3)).split(1, 1)
        luma = (long + medium) / 2
        xyb = torch.cat([7 * (long - medium) + 0.42, luma + 0.01, short - luma + 0.55], 1)
        mean = blur(xyb)
        yield Scale(xyb, mean, blur(xyb.square()) - mean.square())


def _errors(x: Scale, y: Scale) -> tuple[Tensor, Tensor, Tensor]:
    shift = (x.mean - y.mean).square()
    change = (blur((x.image - y.image).square()) - shift) / (x.variance + y.variance + STABILITY)
    old, new = (x.image - x.mean).abs(), (y.image - y.mean).abs()
    edges = (new - old) / (1 + old)
    return (shift + change - shift * change).relu(), edges.relu(), (-edges).relu()


def _fourth_norm(errors: Tensor) -> Tensor:
    return power(errors.square().square().mean((2, 3)), 0.25)
