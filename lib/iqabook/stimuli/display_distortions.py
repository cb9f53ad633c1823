"""ARIQA's six distortions of AR content, on C×H×W images in [0, 1]."""

import io

from PIL import Image
from torch import Tensor

from iqabook.errors import InputError
from iqabook.images import as_picture, from_picture


def distort(image: Tensor, name: str) -> Tensor:
    """`none`, `jpeg_QUALITY`, `scale_FACTOR` (bicubic, down and up) or `gamma_N` (y = xⁿ)."""
    picture = as_picture(image)
    match name.split("_"):
        case ["none"]:
            return image
        case ["jpeg", quality]:
            stream = io.BytesIO()
            picture.save(stream, "JPEG", quality=int(quality))
            return from_picture(Image.open(stream))
        case ["scale", factor]:
            width, height = (-(-side // int(factor)) for side in picture.size)
            small = picture.resize((width, height), Image.Resampling.BICUBIC)
            return from_picture(small.resize(picture.size, Image.Resampling.BICUBIC))
        case ["gamma", exponent]:
            return from_picture(picture) ** float(exponent)
    raise InputError(f"unknown distortion {name!r}")
