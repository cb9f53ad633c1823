"""Distortions by compression."""

import io
from typing import Any

import numpy as np
from numpy.random import Generator
from PIL import Image

from iqabook.stimuli.kadid.spaces import from_pillow, to_pillow

JPEG2000_HEADER_BYTES = 150
KADID_BYTES = 3 * 384 * 512


def jpeg(image: np.ndarray, quality: float, _: Generator) -> np.ndarray:
    return _through(image, format="JPEG", quality=int(quality))


def jpeg2000(image: np.ndarray, ratio: float, _: Generator) -> np.ndarray:
    """At the bits a pixel that the ratio leaves one of KADID's pictures, after the header.

    In a small picture the header would otherwise take every byte.
    """
    content = (KADID_BYTES / ratio - JPEG2000_HEADER_BYTES) * image.size / KADID_BYTES
    rate = image.size / (content + JPEG2000_HEADER_BYTES)
    options = {"no_jp2": True, "irreversible": True, "mct": 1, "quality_layers": [rate]}
    return _through(image, format="JPEG2000", **options)


def _through(image: np.ndarray, **options: Any) -> np.ndarray:
    stream = io.BytesIO()
    to_pillow(image).save(stream, **options)
    return from_pillow(Image.open(stream))
