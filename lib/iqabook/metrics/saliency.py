"""SDSP: saliency from frequency, location and colour priors (Zhang, Gu and Li, ICIP, 2013)."""

import torch
from torch import Tensor

from iqabook.imaging.colour import convert, linear_light
from iqabook.imaging.filters import constant, resized_and_turned
from iqabook.metrics.maths import root, unit_range

SIDE = 256
# Linear sRGB to XYZ, over the D50 white that the original divides by.
XYZ_OVER_WHITE = tuple(
    (red / white, green / white, blue / white)
    for red, green, blue, white in (
        (0.4124564, 0.3575761, 0.1804375, 0.9642),
        (0.2126729, 0.7151522, 0.0721750, 1.0),
        (0.0193339, 0.1191920, 0.9503041, 0.8251),
    )
)


def sdsp(image: Tensor) -> Tensor:
    """N×1×H×W saliency from 0 to 1 for an N×C×H×W image in [0, 1]; all 0 for a flat image."""
    # Without its offset a flat image stays exactly flat, and has no rounding noise to stretch.
    offset = image[..., :1, :1].detach()
    # The priors are symmetric, so the work in between can be done on the transposed image.
    lab = _lab(resized_and_turned(image - offset, SIDE, SIDE) + offset)
    band_pass, centre = _priors(image.dtype, image.device)
    bands = torch.fft.irfft2(torch.fft.rfft2(lab - lab[..., :1, :1].detach()) * band_pass)
    frequency = root(bands.square().sum(1, keepdim=True))
    warmth = unit_range(lab[:, 1:]).square().sum(1, keepdim=True) / 0.001**2
    colour = -torch.expm1(-warmth.clamp_max(50))  # beyond, exp would only be slow
    return unit_range(resized_and_turned(frequency * centre * colour, *image.shape[:-3:-1]))


def _lab(image: Tensor) -> Tensor:
    xyz = convert(linear_light(image), XYZ_OVER_WHITE)
    cube_root = (xyz.clamp_min(0.008856).log() / 3).exp()
    x, y, z = cube_root.where(xyz > 0.008856, (903.3 * xyz + 16) / 116).split(1, dim=1)
    return torch.cat([116 * y - 16, 500 * (x - y), 200 * (y - z)], 1)


@constant
def _priors(dtype: torch.dtype, device: torch.device) -> tuple[Tensor, Tensor]:
    """The log-Gabor filter, for a real FFT, and the preference for the centre."""
    down, across = torch.fft.fftfreq(SIDE).double()[:, None], torch.fft.rfftfreq(SIDE).double()
    radius = torch.hypot(down, across)
    band_pass = torch.exp(-((radius / 0.021).log() ** 2) / (2 * 1.34**2)) * (radius <= 0.5)
    offset = torch.arange(1, SIDE + 1, dtype=torch.float64) - SIDE / 2
    centre = torch.exp(-(offset[:, None] ** 2 + offset**2) / 145**2)
    return band_pass.to(dtype).to(device), centre.to(dtype).to(device)
