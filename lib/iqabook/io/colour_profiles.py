"""Finding the colour profile of a file, and comparing and converting profiles with Little CMS."""

import io
import re
from functools import lru_cache

import numpy as np

from iqabook.io.raster import Profile, boxes

SRGB_GAMMA = 2.2
# The white point and the three primaries.
SRGB_POINTS = (0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
# The many profiles that call themselves sRGB differ by less than this.
SAME_COLOUR = 2.5 / 255


def container_profile(content: bytes) -> Profile:
    """What Pillow does not report: code points, PNG's gamma, or JPEG 2000's ICC profile."""
    if content.startswith(b"\x89PNG"):
        head = content[: content.find(b"IDAT")]
        if not (found := re.search(rb"\x00{3}\x04cICP(.)(.)", head, re.DOTALL)):
            return None if b"\0\0\0\1sRGB" in head else _png_gamma(head)
    elif content[4:8] == b"ftyp":
        found = re.search(rb"colrnclx\0(.)\0(.)", dict(boxes(content)).get(b"meta", b""), re.DOTALL)
    elif content[4:8] == b"jP  ":
        colour = dict(boxes(dict(boxes(content)).get(b"jp2h", b""))).get(b"colr", b"")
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


def named_space(primaries: int, transfer: int) -> Profile:
    """For the code points of ITU-T H.273. Unspecified ones and BT.709's count as sRGB."""
    if primaries in (1, 2) and transfer in (1, 2, 6, 13):
        return None
    gamut = {1: "BT.709", 9: "BT.2020", 11: "DCI-P3", 12: "Display P3"}.get(primaries, primaries)
    curve = {8: "linear", 13: "sRGB", 16: "PQ", 18: "HLG"}.get(transfer, transfer)
    return f"primaries {gamut} with the transfer function {curve}"


def converted(colours: np.ndarray, source: Profile, target: Profile = None) -> np.ndarray:
    """H×W×1 or H×W×3 colours as float32 in [0, 1] in the `target` space, clipped to its gamut."""
    if named := next((own for own in (source, target) if isinstance(own, str)), None):
        raise ValueError(f"only ICC profiles can be converted, and not {named}")
    colours = colours / np.float32(255) if colours.dtype == np.uint8 else colours
    if isinstance(source, float):
        colours = colours ** np.float32(source / SRGB_GAMMA)
    start, end = (own if isinstance(own, bytes) else None for own in (source, target))
    if start or end:
        colours = _by_little_cms(colours, start, end).clip(0, 1)[..., : colours.shape[2]]
    return colours ** np.float32(SRGB_GAMMA / target) if isinstance(target, float) else colours


@lru_cache(maxsize=64)
def profiles_agree(one: Profile, other: Profile) -> bool:
    """Whether equal samples mean equal colours under both."""
    if one == other or isinstance(one, str | float) or isinstance(other, str | float):
        return one == other
    steps = np.linspace(0, 1, 6, dtype=np.float32)
    probe = np.stack(np.meshgrid(steps, steps, steps), -1).reshape(1, -1, 3)
    if any(profile and profile[16:20] == b"GRAY" for profile in (one, other)):
        probe = probe[..., :1].repeat(3, 2)
    try:
        first, second = (_by_little_cms(probe, own, None) if own else probe for own in (one, other))
    except ValueError:
        return False
    # Near black, the steep start of sRGB's curve magnifies rounding.
    return bool(np.abs(first.clip(0.05) - second.clip(0.05)).max() <= SAME_COLOUR)


def profile_name(profile: Profile) -> str:
    """For messages."""
    from PIL import ImageCms

    if isinstance(profile, float):
        return f"a gamma of {profile:g}"
    if not isinstance(profile, bytes):
        return profile or "sRGB or none"
    try:
        return ImageCms.getProfileDescription(io.BytesIO(profile)).strip() or "an unnamed profile"
    except ImageCms.PyCMSError:
        return "a damaged profile"


def _by_little_cms(colours: np.ndarray, source: bytes | None, target: bytes | None) -> np.ndarray:
    import imagecodecs

    start, end = (own or imagecodecs.cms_profile("srgb") for own in (source, target))
    space, new_space = ("gray" if own[16:20] == b"GRAY" else "rgb" for own in (start, end))
    given = (
        colours[..., 0] if space == "gray" else np.broadcast_to(colours, (*colours.shape[:2], 3))
    )
    try:
        found = imagecodecs.cms_transform(
            np.ascontiguousarray(given),
            start,
            end,
            colorspace=space,
            outcolorspace=new_space,
            intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        )
    except RuntimeError as error:
        raise ValueError(f"a colour profile is unusable: {error}") from error
    return np.atleast_3d(found)
