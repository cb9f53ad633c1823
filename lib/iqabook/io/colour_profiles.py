"""Comparing and converting colour profiles, with Little CMS."""

import io
from functools import lru_cache

import numpy as np

from iqabook.io.raster import SRGB_GAMMA, Profile

# The many profiles that call themselves sRGB differ by less than this.
SAME_COLOUR = 2.5 / 255


def in_srgb(colours: np.ndarray, profile: Profile) -> np.ndarray:
    """H×W×1 or H×W×3 float32 in [0, 1] as sRGB, clipped to its gamut. Grey stays one channel."""
    if profile is None:
        return colours
    if isinstance(profile, float):
        return np.asarray(colours ** np.float32(profile / SRGB_GAMMA))
    if isinstance(profile, str):
        raise ValueError(f"only ICC profiles can be converted to sRGB, and it has {profile}")
    return _converted(colours, profile).clip(0, 1)[..., : colours.shape[2]]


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
        first, second = (_converted(probe, own) if own else probe for own in (one, other))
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


def _converted(colours: np.ndarray, profile: bytes) -> np.ndarray:
    import imagecodecs

    grey = profile[16:20] == b"GRAY"
    given = colours[..., 0] if grey else np.broadcast_to(colours, (*colours.shape[:2], 3))
    try:
        return imagecodecs.cms_transform(
            np.ascontiguousarray(given),
            profile,
            imagecodecs.cms_profile("srgb"),
            colorspace="gray" if grey else "rgb",
            outcolorspace="rgb",
            intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        )
    except RuntimeError as error:
        raise ValueError(f"its colour profile is unusable: {error}") from error
