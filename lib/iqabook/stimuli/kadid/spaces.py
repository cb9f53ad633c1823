"""The forms of an H×W×3 picture that the distortions work in."""

import warnings

import numpy as np
from PIL import Image
from skimage import color


def to_lab(image: np.ndarray) -> np.ndarray:
    return color.rgb2lab(image)


def from_lab(lab: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):  # strong distortions leave the gamut on purpose
        return color.lab2rgb(lab)


def to_pillow(image: np.ndarray) -> Image.Image:
    return Image.fromarray(np.rint(255 * image).astype(np.uint8))


def from_pillow(picture: Image.Image) -> np.ndarray:
    return np.asarray(picture.convert("RGB"), np.float32) / 255
