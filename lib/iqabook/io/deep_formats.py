"""The files that Pillow cannot open, or of whose samples it would keep only 8 bits.

Each reader takes the content and a limit on the pixels, and returns None to leave it to Pillow.
"""

import io
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image

from iqabook.io.jpegxl_header import read_header
from iqabook.io.raster import SRGB_GAMMA, Profile, Raster, check_size, named_space

JPEG_2000_START = b"\xff\x4f\xff\x51"
# The white point and the three primaries.
SRGB_POINTS = (0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
NETPBM_HEADER = re.compile(rb"P([2356Ff])%b(\d+)%b(\d+)%b([-+.\deE]+)\s" % (GAP, GAP, GAP))


def deep_raster(content: bytes, limit: int) -> Raster | None:
    """The first picture of a file that needs one of these readers."""
    for signature, reader in READERS.items():
        if re.match(signature, content[:64], re.DOTALL):
            return reader(content, limit)
    return None


def _boxes(content: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The type and content of each outermost box of an ISO media file."""
    start = 0
    while start + 8 <= len(content):
        (size, kind), head = struct.unpack_from(">I4s", content, start), 8
        if size == 1:
            size, head = struct.unpack_from(">Q", content, start + 8)[0], 16
        size = max(size, head) if size else len(content) - start
        yield kind, content[start + head : start + size]
        start += size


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
        if kind not in (0, 1, 2) or (kind != 2 and bands > count):
            raise ValueError(
                f"it has {bands} bands of {bits} bits, and a TIFF must be grey or RGB, with or "
                "without alpha. Save each band by itself, or give a tensor to psnr in Python"
            )
        levels = page.asarray()
        levels = np.moveaxis(levels, page.axes.index("S"), -1) if "S" in page.axes else levels
        levels = np.atleast_3d(levels[0] if "Z" in page.axes else levels)[..., :count].copy()
        # Wide integers mostly hold counts, or the levels of a narrower picture.
        fills_its_type = page.sampleformat == 1 and (bits <= 16 or levels.max() >> (bits - 8))
        white = 1 if levels.dtype.kind == "f" else 2**bits - 1 if fills_its_type else None
        if kind == 0:
            if white is None:
                raise ValueError("zero is white in it, but no level is black")
            levels[..., 0] = white - levels[..., 0]
        orientation = int(page.tags.valueof("Orientation", 1))
        facts = orientation, page.iccprofile, extra == (1,), frames * page.imagedepth
        return Raster(levels, white, *facts, unread_bands=bands - count)


def _jpeg(content: bytes, limit: int) -> Raster | None:
    start, exif = 2, b""
    while (marker := content[start + 1]) >> 4 != 0xC or marker in (0xC4, 0xC8, 0xCC):
        if content[start] != 0xFF or marker in (0xFF, 0xDA):
            return None
        end = start + 2 + int.from_bytes(content[start + 2 : start + 4])
        if content[start + 4 : start + 8] == b"Exif":
            exif = content[start + 4 : end]
        start = end
    bits, height, width = struct.unpack_from(">BHH", content, start + 4)
    if bits == 8:
        return None
    if b"\xff\xd9" not in content[start:]:  # the decoder would fill the rest with grey
        raise ValueError("it is truncated")
    import imagecodecs

    check_size(width, height, limit)
    (tags := Image.Exif()).load(exif)
    orientation = tags.get(ExifTags.Base.Orientation, 1)
    return Raster(imagecodecs.jpeg8_decode(content), 2**bits - 1, orientation)


def _jpeg_2000(content: bytes, limit: int) -> Raster | None:
    boxes = {b"jp2c": content} if content.startswith(JPEG_2000_START) else dict(_boxes(content))
    stream, header = boxes.get(b"jp2c", b""), dict(_boxes(boxes.get(b"jp2h", b"")))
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

    parts = (body[4 * (kind == b"jxlp") :] for kind, body in _boxes(content) if kind[:3] == b"jxl")
    bare = content.startswith(b"\xff\x0a")
    header = read_header(content if bare else b"".join(part for part in parts if len(part) > 1))
    check_size(header.width, header.height, limit)
    levels = imagecodecs.jpegxl_decode(content, 0)
    white = 1 if levels.dtype.kind == "f" else 2**header.bits - 1
    return Raster(levels, white, 1, header.profile, header.premultiplied, 1 + header.animated)


def _avif(content: bytes, limit: int) -> Raster | None:
    properties = dict(_boxes(content)).get(b"meta", b"")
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


def container_profile(content: bytes) -> Profile:
    """What Pillow does not report: code points, PNG's gamma, or JPEG 2000's ICC profile."""
    if content.startswith(b"\x89PNG"):
        head = content[: content.find(b"IDAT")]
        if not (found := re.search(rb"\x00{3}\x04cICP(.)(.)", head, re.DOTALL)):
            return None if b"\0\0\0\1sRGB" in head else _png_gamma(head)
    elif content[4:8] == b"ftyp":
        found = re.search(
            rb"colrnclx\0(.)\0(.)", dict(_boxes(content)).get(b"meta", b""), re.DOTALL
        )
    elif content[4:8] == b"jP  ":
        colour = dict(_boxes(dict(_boxes(content)).get(b"jp2h", b""))).get(b"colr", b"")
        return colour[3:] if colour[:1] in (b"\2", b"\3") else None
    else:
        return None
    return named_space(ord(found[1]), ord(found[2])) if found else None


def _png_gamma(head: bytes) -> Profile:
    """What gAMA and cHRM say. Programs write a gamma of 2.2 for sRGB, so that counts as sRGB."""
    stated = re.search(rb"\0{3}\x20cHRM(.{32})", head, re.DOTALL)
    if stated and np.abs(np.frombuffer(stated[1], ">u4") / 1e5 - SRGB_POINTS).max() > 0.01:
        return "other primaries than sRGB's"
    stated = re.search(rb"\0{3}\x04gAMA(.{4})", head, re.DOTALL)
    inverse = int.from_bytes(stated[1]) / 1e5 if stated else 0
    return round(1 / inverse, 3) if inverse and abs(inverse * SRGB_GAMMA - 1) > 0.02 else None


def _other_kind(name: str) -> Callable[[bytes, int], Raster]:
    def refuse(content: bytes, limit: int) -> Raster:
        raise ValueError(f"{name} files are not read; save it as a TIFF, which may hold floats")

    return refuse


READERS: dict[bytes, Callable[[bytes, int], Raster | None]] = {
    rb"\x89PNG": _png,
    rb"\xff\xd8\xff": _jpeg,
    rb"II[*+]\0|MM\0[*+]": _tiff,
    rb"\xff\x4f\xff\x51|....jP  ": _jpeg_2000,
    rb"\xff\x0a|....JXL ": _jpeg_xl,
    rb"....ftyp(.{4}){0,8}avi[fs]": _avif,
    rb"....ftyp(hei[cxms]|hev[cxms]|mif1|msf1)": _heif,
    rb"P[2356Ff]": _netpbm,
    rb"v/1\x01": _other_kind("OpenEXR"),
    rb"#\?(RADIANCE|RGBE)": _other_kind("Radiance HDR"),
}
