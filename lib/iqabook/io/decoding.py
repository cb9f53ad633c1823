"""From a file's content, or from a picture that Pillow has opened, to its samples.

Pillow reads most files. `READERS` has those that it cannot open, or of whose samples it would keep
only 8 bits. Each takes the content and a limit on the pixels, and may leave it to Pillow with None.
"""

import io
import re
import struct
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image, ImageCms

from iqabook.io.colour_profiles import container_profile
from iqabook.io.jpegxl_header import read_header
from iqabook.io.raster import MAX_PIXELS, Raster, boxes, check_size

JPEG_2000_START = b"\xff\x4f\xff\x51"
GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
NETPBM_HEADER = re.compile(rb"P([2356Ff])%b(\d+)%b(\d+)%b([-+.\deE]+)\s" % (GAP, GAP, GAP))


def file_raster(content: bytes, limit: int = MAX_PIXELS) -> Raster:
    """The first picture in a file of any known format, with all its bits."""
    readers = (read for start, read in READERS.items() if re.match(start, content[:64], re.DOTALL))
    raster = next(readers, _by_pillow)(content, limit) or _by_pillow(content, limit)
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


def _as_srgb(picture: Image.Image, profile: bytes | None) -> Image.Image:
    if not profile:
        return picture.convert("RGB")
    try:
        srgb = ImageCms.createProfile("sRGB")
        converted = ImageCms.profileToProfile(picture, io.BytesIO(profile), srgb, outputMode="RGB")
        return converted or picture
    except ImageCms.PyCMSError as error:
        raise ValueError(f"its {picture.mode} colour profile is unusable: {error}") from error


def _by_pillow(content: bytes, limit: int) -> Raster:
    # Given a path, Pillow maps a plain TIFF into memory with its sides already swapped.
    with Image.open(io.BytesIO(content)) as picture:
        check_size(*picture.size, limit)
        bits = np.max(getattr(picture, "tag_v2", {}).get(ExifTags.Base.BitsPerSample, 8))
        if bits > 8 or (picture.format == "SGI" and content[3] == 2):
            raise ValueError(
                "only 8 bits of each sample can be read; save it as a grey or RGB TIFF"
            )
        return pillow_raster(picture)


def _tagged(picture: Image.Image, levels: np.ndarray, bits: int) -> Raster:
    orientation = picture.getexif().get(ExifTags.Base.Orientation, 1)
    frames = getattr(picture, "n_frames", 1)
    return Raster(levels, 2**bits - 1, orientation, picture.info.get("icc_profile"), frames=frames)


def _png(content: bytes, limit: int) -> Raster | None:
    if content[24:25] != b"\x10":
        return None
    import imagecodecs

    with Image.open(io.BytesIO(content)) as picture:
        check_size(*picture.size, limit)
        return _tagged(picture, imagecodecs.png_decode(content), 16)


def _tiff(content: bytes, limit: int) -> Raster | None:
    import tifffile

    with tifffile.TiffFile(io.BytesIO(content)) as file:
        page, frames = (
            file.pages.first,
            sum(not (own.keyframe and own.keyframe.is_reduced) for own in file.pages),
        )
        bits, kind = int(np.max(page.bitspersample)), page.photometric
        # Two levels, a palette, CMYK, YCbCr or Lab.
        if page.sampleformat == 1 and (bits == 1 or kind in (3, 5, 6, 8)):
            return None
        check_size(page.imagewidth, page.imagelength * page.imagedepth, limit)
        extra, count, bands = page.extrasamples[:1], 3 if kind == 2 else 1, page.samplesperpixel
        count += bands > count and extra != (0,)
        too_many = (
            f"it has {bands} bands of {bits} bits, and a TIFF must be grey or RGB, with or "
            "without alpha. Save each band by itself, or give a tensor to psnr in Python"
        )
        if kind not in (0, 1, 2) or (kind != 2 and bands > count):
            raise ValueError(too_many)
        levels = page.asarray()
        levels = np.moveaxis(levels, page.axes.index("S"), -1) if "S" in page.axes else levels
        levels = np.atleast_3d(levels[0] if "Z" in page.axes else levels)
        if np.ptp(levels[..., count:], (0, 1)).any():  # a constant band is only padding
            raise ValueError(too_many)
        levels = levels[..., :count].copy()
        # Wide integers mostly hold counts, or the levels of a narrower picture.
        fills_its_type = page.sampleformat == 1 and (bits <= 16 or levels.max() >> (bits - 8))
        white = 1 if levels.dtype.kind == "f" else 2**bits - 1 if fills_its_type else None
        if kind == 0:
            if white is None:
                raise ValueError("zero is white in it, but no level is black")
            levels[..., 0] = white - levels[..., 0]
        orientation = int(page.tags.valueof("Orientation", 1))
        facts = orientation, page.iccprofile, extra == (1,), frames * page.imagedepth
        return Raster(levels, white, *facts)


def _jpeg_2000(content: bytes, limit: int) -> Raster | None:
    parts = {b"jp2c": content} if content.startswith(JPEG_2000_START) else dict(boxes(content))
    stream, header = parts.get(b"jp2c", b""), dict(boxes(parts.get(b"jp2h", b"")))
    width, height, left, top = struct.unpack_from(">4I", stream, 8)
    depths = {*stream[42 : 42 + 3 * struct.unpack_from(">H", stream, 40)[0] : 3]}
    if depths == {7} or b"pclr" in header:
        return None
    if len(depths) > 1:
        raise ValueError("its channels differ in their number of bits")
    import imagecodecs

    check_size(width - left, height - top, limit)
    (signed, depth), levels = divmod(depths.pop(), 128), imagecodecs.jpeg2k_decode(content)
    levels = levels.astype(np.int64) + 2**depth if signed else levels
    return Raster(levels, 2 ** (depth + 1) - 1)


def _jpeg_xl(content: bytes, limit: int) -> Raster:
    import imagecodecs

    parts = (body[4 * (kind == b"jxlp") :] for kind, body in boxes(content) if kind[:3] == b"jxl")
    bare = content.startswith(b"\xff\x0a")
    header = read_header(content if bare else b"".join(part for part in parts if len(part) > 1))
    check_size(header.width, header.height, limit)
    levels = imagecodecs.jpegxl_decode(content, 0)
    white = 1 if levels.dtype.kind == "f" else 2**header.bits - 1
    return Raster(levels, white, 1, header.profile, header.premultiplied)


def _avif(content: bytes, limit: int) -> Raster | None:
    properties = dict(boxes(content)).get(b"meta", b"")
    flags = [found[0] for found in re.findall(rb"av1C..(.)", properties, re.DOTALL)]
    if not any(flag & 0x40 for flag in flags):
        return None
    import imagecodecs

    with Image.open(io.BytesIO(content)) as picture:
        check_size(*picture.size, limit)
        bits = 12 if any(flag & 0x20 for flag in flags) else 10
        raster = _tagged(picture, imagecodecs.avif_decode(content, 0), bits)
    return raster if raster.is_deep else replace(raster, white=255)


def _heif(content: bytes, limit: int) -> Raster:
    import pi_heif

    file = pi_heif.open_heif(io.BytesIO(content), convert_hdr_to_8bit=False, hdr_to_16bit=False)
    check_size(file.size[0], file.size[1], limit)
    white, profile = 2 ** file.info["bit_depth"] - 1, file.info.get("icc_profile")
    return Raster(np.array(file), white, 1, profile, file.premultiplied_alpha, len(file))


def _netpbm(content: bytes, limit: int) -> Raster | None:
    header = NETPBM_HEADER.match(content)
    if header is None or (header[4] == b"255" and header[1] not in b"Ff"):
        return None
    kind, width, height, white = header[1], int(header[2]), int(header[3]), float(header[4])
    check_size(width, height, limit)
    shape, body = (height, width, 3 if kind in b"36F" else 1), content[header.end() :]
    count = int(np.prod(shape))
    if kind in b"Ff":  # rows run upwards, and the sign of the scale gives the byte order
        return Raster(
            np.frombuffer(body, "<f4" if white < 0 else ">f4", count).reshape(shape), 1, 4
        )
    if not 0 < white < 65536:
        raise ValueError(f"its highest level is {white:g}")
    if kind in b"23":
        levels = np.array(re.sub(rb"#.*", b"", body).split()[:count]).astype(np.int64)
    else:
        levels = np.frombuffer(body, ">u2" if white > 255 else "u1", count)
    return Raster(levels.reshape(shape), white)


def _high_range(content: bytes, limit: int) -> Raster:
    raise ValueError("Radiance and OpenEXR files are not read; save it as a TIFF of floats")


READERS: dict[bytes, Callable[[bytes, int], Raster | None]] = {
    rb"\x89PNG": _png,
    rb"II[*+]\0|MM\0[*+]": _tiff,
    rb"\xff\x4f\xff\x51|....jP  ": _jpeg_2000,
    rb"\xff\x0a|....JXL ": _jpeg_xl,
    rb"....ftyp(.{4}){0,8}avi[fs]": _avif,
    rb"....ftyp(hei[cxms]|hev[cxms]|mif1|msf1)": _heif,
    rb"P[2356Ff]": _netpbm,
    rb"v/1\x01|#\?(RADIANCE|RGBE)": _high_range,
}
