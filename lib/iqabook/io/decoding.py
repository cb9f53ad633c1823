"""From an opened picture to H×W or H×W×3 samples: uint8, or float32 in [0, 1] if it has more bits.

Transparent pixels are laid over white. Colour profiles are ignored, except that of a CMYK file.
"""

import io
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageCms, ImageOps
from PIL.TiffImagePlugin import BITSPERSAMPLE, EXTRASAMPLES, PHOTOMETRIC_INTERPRETATION
from PIL.TiffImagePlugin import PLANAR_CONFIGURATION as PLANES

from iqabook.io.files import PathLike

# For each EXIF orientation: whether to transpose, and then which axes to reverse.
ORIENTATIONS = {
    2: (False, (1,)),
    3: (False, (0, 1)),
    4: (False, (0,)),
    5: (True, ()),
    6: (True, (1,)),
    7: (True, (0, 1)),
    8: (True, (0,)),
}


def decode(picture: Image.Image, path: PathLike) -> np.ndarray:
    """The first frame, upright. The picture must not be loaded yet."""
    tags = dict(getattr(picture, "tag_v2", {}))
    bits = max(np.atleast_1d(tags.get(BITSPERSAMPLE, 16 if _is_deep_png(picture) else 0)))
    if bits == 16 and picture.mode in {"RGB", "RGBA"}:
        return _deep_colour(picture, Path(path).read_bytes(), tags)
    ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode == "F" or picture.mode.startswith("I"):
        return _deep_grey(picture, 4095 if bits == 12 else 65535, tags)
    if picture.mode == "CMYK" and (profile := picture.info.get("icc_profile")):
        return np.asarray(_through_profile(picture, profile))
    mode = "L" if picture.mode in {"1", "L", "LA"} else "RGB"
    if picture.has_transparency_data:
        white_ground = Image.new("RGBA", picture.size, "white")
        picture = Image.alpha_composite(white_ground, picture.convert("RGBA"))
    return np.asarray(picture.convert(mode))


def _is_deep_png(picture: Image.Image) -> bool:
    tiles = getattr(picture, "tile", ())
    return picture.format == "PNG" and any(";16" in str(tile[3]) for tile in tiles)


def _deep_grey(picture: Image.Image, white: int, tags: dict[int, object]) -> np.ndarray:
    white = 1 if picture.mode == "F" else white
    levels = np.asarray(picture, dtype=np.float32)
    if not ((levels >= 0) & (levels <= white)).all():
        raise ValueError(f"its samples must be numbers from 0 to {white}")
    if tags.get(PHOTOMETRIC_INTERPRETATION) == 0:  # zero is white
        levels = white - levels
    return np.where(levels == picture.info.get("transparency", -1), 1, levels / white)


def _deep_colour(picture: Image.Image, content: bytes, tags: dict[int, object]) -> np.ndarray:
    """Pillow would keep only the upper 8 of the 16 bits."""
    import imagecodecs

    orientation = picture.getexif().get(ExifTags.Base.Orientation, 1)
    try:
        levels = (
            imagecodecs.tiff_decode(content, index=0) if tags else imagecodecs.png_decode(content)
        )
    except RuntimeError as error:
        raise ValueError(str(error)) from error
    samples = (np.moveaxis(levels, 0, -1) if tags.get(PLANES) == 2 else levels) / np.float32(65535)
    colours = 1 if samples.shape[-1] == 2 else 3
    samples, alpha = samples[..., :colours], samples[..., colours : colours + 1]
    if alpha.size and tags.get(EXTRASAMPLES) != (0,):
        premultiplied = tags.get(EXTRASAMPLES) == (1,)
        samples = ((samples if premultiplied else samples * alpha) + (1 - alpha)).clip(max=1)
    transpose, reversed_axes = ORIENTATIONS.get(orientation, (False, ()))
    return np.flip(samples.swapaxes(0, 1) if transpose else samples, reversed_axes)


def _through_profile(picture: Image.Image, profile: bytes) -> Image.Image:
    try:
        srgb = ImageCms.createProfile("sRGB")
        converted = ImageCms.profileToProfile(picture, io.BytesIO(profile), srgb, outputMode="RGB")
        return converted or picture
    except ImageCms.PyCMSError as error:
        raise ValueError(f"its CMYK colour profile is unusable: {error}") from error
