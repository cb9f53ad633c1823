"""The two views of a distorted picture that training sees."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image, ImageCms
from scipy import ndimage
from torch import Tensor

from iqabook.images import as_picture, from_picture


@cache
def _lab_transform() -> ImageCms.ImageCmsTransform:
    profiles = ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB")
    return ImageCms.buildTransform(*profiles, "RGB", "LAB")


def _mean_subtracted(picture: Image.Image) -> Image.Image:
    """Each channel less its local Gaussian mean, stretched onto 0 to 255."""
    levels = np.asarray(picture, np.float32).transpose(2, 0, 1).copy()
    detail = levels - ndimage.gaussian_filter(levels, 7 / 6, radius=3, axes=(1, 2))
    detail -= detail.min((1, 2), keepdims=True)
    detail *= 255 / (detail.max((1, 2), keepdims=True) + 0.001)
    return Image.fromarray(detail.astype(np.uint8).transpose(1, 2, 0))


# Lab and HSV are Pillow's 8-bit encodings, as in the authors' code: a negative a or b wraps round.
COLOUR_FORMS: dict[str, Callable[[Image.Image], Image.Image]] = {
    "rgb": lambda picture: picture,
    "grey": lambda picture: picture.convert("L").convert("RGB"),
    "lab": lambda picture: _lab_transform().apply(picture),
    "hsv": lambda picture: picture.convert("HSV"),
    "mean_subtracted": _mean_subtracted,
}


def two_views(
    image: Tensor, crop: int, forms: Sequence[str], random: np.random.Generator
) -> Tensor:
    """2×3×crop×crop from a 3×H×W image: a crop at full size, and one at half with anti-aliasing.

    Each is mirrored half the time, takes one of the colour `forms`, and is padded if too small.
    """
    full = as_picture(image)
    half = full.resize((full.width // 2, full.height // 2), Image.Resampling.BILINEAR)
    return torch.stack([_view(picture, crop, forms, random) for picture in (full, half)])


def _view(
    picture: Image.Image, crop: int, forms: Sequence[str], random: np.random.Generator
) -> Tensor:
    width, height = min(crop, picture.width), min(crop, picture.height)
    left, top = random.integers([picture.width - width + 1, picture.height - height + 1]).tolist()
    form = COLOUR_FORMS[forms[int(random.integers(len(forms)))]]
    view = from_picture(form(picture.crop((left, top, left + width, top + height))))
    view = view.flip(-1) if random.random() < 0.5 else view
    return F.pad(view, (0, crop - width, 0, crop - height))
