"""The windows of a picture that VAE-QA sees."""

import torch
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import mirrored_to
from iqabook.runtime.seeds import generator_for

Corner = tuple[int, int]


def at_least(images: Tensor, side: int) -> Tensor:
    """(..., 3, H, W) images, continued by their mirror images where they are under `side`."""
    return with_channels(mirrored_to(images, side, side), 3)


def random_corners(size: tuple[int, ...], crop: int, count: int) -> list[Corner]:
    """Top left corners, uniform over a picture. Its size is their seed, so a score never varies.

    A shorter list is the start of a longer one.
    """
    room = [max(0, side - crop) + 1 for side in size]
    drawn = generator_for("vae_qa", *size).integers(room, size=(count, 2))
    return [(top, left) for top, left in drawn.tolist()]


def centre_corner(size: tuple[int, ...], crop: int) -> Corner:
    """The top left corner of the centre crop."""
    return max(0, size[0] - crop) // 2, max(0, size[1] - crop) // 2


def covering_corners(size: tuple[int, ...], crop: int) -> list[Corner]:
    """The top left corners of crops that cover a picture, and overlap by half."""
    tops, lefts = ([*range(0, side - crop, crop // 2), max(0, side - crop)] for side in size)
    return [(top, left) for top in tops for left in lefts]


def windows(images: Tensor, corners: list[Corner], crop: int) -> Tensor:
    """(K·N)×3×crop×crop from N×C×H×W images: all N at the first of K corners, and so on."""
    whole = at_least(images, crop)
    cut = torch.cat([whole[..., top : top + crop, left : left + crop] for top, left in corners])
    return cut.contiguous(memory_format=torch.channels_last)
