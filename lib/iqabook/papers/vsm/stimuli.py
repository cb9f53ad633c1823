"""VSM's distortions: a hologram's real and imaginary planes, through a codec for pictures."""

import io
from bisect import bisect_right
from functools import cache
from typing import Any

import torch
from PIL import Image, features
from torch import Tensor

from iqabook.io.images import as_picture, from_picture
from iqabook.runtime.errors import InputError

# Pillow's name of the format, and of the feature that it needs.
CODECS = {"jpeg": ("JPEG", "jpg"), "jpeg2000": ("JPEG2000", "jpg_2000"), "avif": ("AVIF", "avif")}


def compress(hologram: Tensor, codec: str, rate: float) -> tuple[Tensor, float]:
    """The decoded H×W field, and the bits per complex sample that it took.

    The planes are quantised to 8 bits over their joint range, and each gets half of `rate`. JPEG
    and AVIF take the highest quality that fits, or their lowest if none does.
    """
    if codec not in CODECS or not features.check(CODECS[codec][1]):
        usable = [name for name, (_, feature) in CODECS.items() if features.check(feature)]
        raise InputError(f"no codec {codec!r} in this Pillow; there are {', '.join(usable)}")
    planes = torch.stack([hologram.real, hologram.imag])
    peak = planes.abs().max().clamp_min(torch.finfo(planes.dtype).tiny)
    streams = [_encode(as_picture(p[None] / (2 * peak) + 0.5), codec, rate / 2) for p in planes]
    decoded = (from_picture(Image.open(io.BytesIO(stream)).convert("L"))[0] for stream in streams)
    real, imaginary = ((plane - 0.5) * (2 * peak) for plane in decoded)
    return torch.complex(real, imaginary), 8 * sum(map(len, streams)) / hologram.numel()


def _encode(plane: Image.Image, codec: str, bits_per_pixel: float) -> bytes:
    def saved(**options: Any) -> bytes:
        stream = io.BytesIO()
        plane.save(stream, CODECS[codec][0], **options)
        return stream.getvalue()

    if codec == "jpeg2000":
        return saved(quality_mode="rates", quality_layers=[8 / bits_per_pixel], irreversible=True)
    # One thread, so that AVIF's bytes do not depend on the machine's cores.
    avif = {"speed": 8, "max_threads": 1, "subsampling": "4:0:0"}
    fixed = {"optimize": True} if codec == "jpeg" else avif
    at = cache(lambda quality: saved(quality=quality, **fixed))
    budget = bits_per_pixel * plane.width * plane.height / 8
    return at(max(1, bisect_right(range(1, 100), budget, key=lambda quality: len(at(quality)))))
