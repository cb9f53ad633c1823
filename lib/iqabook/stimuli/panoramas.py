"""Equirectangular pictures, and the views that a headset cuts from them."""

import math

import torch
import torch.nn.functional as F
from torch import Tensor


def viewport(
    panorama: Tensor, yaw: float, pitch: float, field_of_view: float, height: int, width: int
) -> Tensor:
    """The C×height×width pinhole view of a C×H×W panorama of 360° by 180°.

    Angles are in degrees. Yaw is 0 at the panorama's centre and grows to the right, pitch grows
    upwards, and the field of view is the horizontal one.
    """
    pixel = 2 * math.tan(math.radians(field_of_view) / 2) / width
    right = ((torch.arange(width) - (width - 1) / 2) * pixel).expand(height, -1)
    up = ((height - 1) / 2 - torch.arange(height))[:, None] * pixel
    tilt = math.radians(pitch)
    up, ahead = up * math.cos(tilt) + math.sin(tilt), math.cos(tilt) - up * math.sin(tilt)
    longitude = torch.atan2(right, ahead) + math.radians(yaw)
    latitude = torch.atan2(up, torch.hypot(right, ahead))

    # A panorama finer than the view would alias, so it is first reduced to the view's detail.
    columns = min(panorama.shape[-1], math.ceil(2 * math.pi / pixel))
    rows = min(panorama.shape[-2], math.ceil(math.pi / pixel))
    source = F.interpolate(panorama[None], (rows, columns), mode="bilinear", antialias=True)
    source = F.pad(source, (1, 1, 0, 0), mode="circular")
    across = ((longitude / math.pi + 1) % 2 - 1) * columns / (columns + 2)
    grid = torch.stack([across, -2 * latitude / math.pi], -1)[None].to(source)
    return F.grid_sample(source, grid, padding_mode="border", align_corners=False)[0]


def wrapped(picture: Tensor) -> Tensor:
    """A stand-in panorama: a C×H×W picture and its mirror image, which join without a seam."""
    return torch.cat([picture, picture.flip(-1)], -1).roll(picture.shape[-1] // 2, -1)
