"""Grey, RGB and mixtures of light. Images are (..., C, H, W) with C of 1 or 3."""

from collections.abc import Sequence
from functools import reduce

import torch
from torch import Tensor

from iqabook.imaging import levels
from iqabook.runtime.errors import InputError

# MATLAB's rgb2gray, which the metrics' authors used.
GREY_WEIGHTS = (0.298936021293775, 0.587043074451121, 0.114020904255103)
# Their sums are exact in float32, and round all 2²⁴ colours as those weights do in float64.
WHOLE_WEIGHTS = (14189, 27864, 5412)
# JPEG's YCbCr, with the chroma centred on 0.
LUMA_CHROMA = ((0.299, 0.587, 0.114), (-0.169, -0.331, 0.5), (0.5, -0.419, -0.081))
YIQ = ((0.299, 0.587, 0.114), (0.596, -0.274, -0.322), (0.211, -0.523, 0.312))
# The two opponent channels of VSI and MDSI.
OPPONENTS = ((0.30, 0.04, -0.35), (0.34, -0.60, 0.17))


def mix_channels(image: Tensor, weights: tuple[float, float, float]) -> Tensor:
    """The weighted sum of R, G and B as (..., 1, H, W); grey counts as R = G = B."""
    if image.shape[-3] == 1:
        return image * sum(weights)
    red, green, blue = image.split(1, dim=-3)
    return (red * weights[0]).add_(green, alpha=weights[1]).add_(blue, alpha=weights[2])


def convert(image: Tensor, matrix: Sequence[tuple[float, float, float]]) -> Tensor:
    """A channel for each row of weights on R, G and B."""
    return torch.cat([mix_channels(image, weights) for weights in matrix], -3)


def linear_light(image: Tensor) -> Tensor:
    """sRGB values from 0 to 1 with their transfer curve undone."""
    curved = (((image.clamp_min(0) + 0.055) / 1.055).log() * 2.4).exp()  # faster than a power
    return curved.where(image > 0.04045, image / 12.92)


def with_channels(image: Tensor, channels: int) -> Tensor:
    """The image as grey (1) or RGB (3), on the same scale and unrounded."""
    if image.shape[-3] == channels:
        return image
    if channels == 1:
        return mix_channels(image, GREY_WEIGHTS)
    return image.expand(*image.shape[:-3], 3, -1, -1)


def superimposed(layer: Tensor, background: Tensor | None, weight: float | Tensor) -> Tensor:
    """λ·layer + (1 − λ)·background (Duan et al., Eq. 1 and 8), for one λ or one per image.

    No background stands for black.
    """
    share = torch.as_tensor(weight)
    if not ((share >= 0) & (share <= 1)).all() or share.shape not in ((), layer.shape[:-3]):
        raise InputError(
            f"a mixing value lies from 0 to 1, one for all or each image, not {weight}"
        )
    share = share.to(layer)[..., None, None, None]
    if background is None:
        return share * layer
    if (layer.shape[:-3], layer.shape[-2:]) != (background.shape[:-3], background.shape[-2:]):
        sizes = f"{(*layer.shape,)} and its background {(*background.shape,)}"
        raise InputError(f"the sizes must be equal, but the picture is {sizes}")
    return share * layer + (1 - share) * background


def round_through(values: Tensor) -> Tensor:
    """Round halves up, as MATLAB does for positive values, and let the gradient pass unchanged."""
    rounded = torch.floor_(values.detach() + 0.5)
    return rounded + (values - values.detach()) if values.requires_grad else rounded


def grey_levels(image: Tensor) -> Tensor:
    """An image in [0, 1] as (..., 1, H, W) grey from 0 to 255, in whole levels like rgb2gray's.

    Inside `levels.rounding(False)` they are not rounded.
    """
    if not levels.state.rounds:
        return with_channels(image, 1) * 255
    if image.shape[-3] == 1:
        return round_through(image * 255)
    grey = mix_channels(image * 255, WHOLE_WEIGHTS).mul_(1 / sum(WHOLE_WEIGHTS))
    return grey + (grey.round() - grey).detach() if grey.requires_grad else grey.round_()


def grey_of_8_bit(image: Tensor) -> Tensor:
    """`grey_levels`, with NaN for each pixel that has a sample off the 256 levels."""
    planes = (own * 255 for own in image.split(1, dim=-3))
    fits = (
        ((own - own.round()).abs() < levels.OFF_LEVEL) & ((own - 127.5).abs() < 128)
        for own in planes
    )
    return grey_levels(image).where(reduce(torch.bitwise_and, fits), torch.nan)
