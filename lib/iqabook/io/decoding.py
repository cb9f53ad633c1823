"""From a file's content, or from a picture that Pillow has opened, to its samples."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageCms

from iqabook.io.deep_formats import container_profile, deep_raster
from iqabook.io.files import PathLike
from iqabook.io.plain_tiff import for_pillow
from iqabook.io.raster import MAX_PIXELS, ORIENTATIONS, Raster, check_size, over_white

__all__ = ["ORIENTATIONS", "decode", "file_raster", "pillow_raster"]


def file_raster(content: bytes, limit: int = MAX_PIXELS) -> Raster:
    """The first picture in a file of any known format, with all its bits."""
    if (raster := deep_raster(content, limit)) is None:
        # Given a path, Pillow maps a plain TIFF into memory with its sides already swapped.
        with Image.open(io.BytesIO(for_pillow(content, limit))) as picture:
            check_size(*picture.size, limit)
            bits = np.max(getattr(picture, "tag_v2", {}).get(ExifTags.Base.BitsPerSample, 8))
            deep = bits > 8 or (picture.format == "SGI" and content[3] == 2)
            raster = replace(pillow_raster(picture), cut_to_8_bits=bool(deep))
    if (bands := np.atleast_3d(raster.levels).shape[2]) > 4:
        raise ValueError(f"it has {bands} bands, and must be grey or RGB, with or without alpha")
    return replace(raster, profile=raster.profile or container_profile(content))


def pillow_raster(picture: Image.Image) -> Raster:
    """The current frame, with the bits that Pillow keeps. A CMYK profile is applied."""
    frames = 1 if picture.format in ("MPO", "PSD") else getattr(picture, "n_frames", 1)
    picture.load()  # turns a TIFF upright, and then drops its tag
    orientation = picture.getexif().get(ExifTags.Base.Orientation, 1)
    profile, white = picture.info.get("icc_profile"), None
    if picture.mode in ("F", "I") or picture.mode.startswith("I;16"):
        white = {"F": 1, "I": None}.get(picture.mode, 65535)
    elif picture.mode in ("CMYK", "LAB"):
        picture, profile, white = _as_srgb(picture, profile), None, 255
    else:
        mode = "L" if picture.mode in {"1", "L", "LA", "La"} else "RGB"
        picture, white = picture.convert(mode + "A" * picture.has_transparency_data), 255
    return Raster(np.asarray(picture), white, orientation, profile, frames=frames)


def decode(picture: Image.Image, path: PathLike) -> np.ndarray:
    """H×W or H×W×3 samples of a picture's file, upright and over white: uint8, or float32."""
    raster = file_raster(Path(path).read_bytes())
    samples = over_white(*raster.unit_range(), raster.premultiplied)
    return samples[..., 0] if samples.shape[2] == 1 else samples


def _as_srgb(picture: Image.Image, profile: bytes | None) -> Image.Image:
    if not profile:
        return picture.convert("RGB")
    try:
        srgb = ImageCms.createProfile("sRGB")
        converted = ImageCms.profileToProfile(picture, io.BytesIO(profile), srgb, outputMode="RGB")
        return converted or picture
    except ImageCms.PyCMSError as error:
        raise ValueError(f"its {picture.mode} colour profile is unusable: {error}") from error
