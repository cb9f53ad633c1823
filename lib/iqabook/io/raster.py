"""A picture's samples as its file stores them, and the steps from there to an upright image."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

# An ICC profile, a gamma, a name for another colour space that has no profile, or None for sRGB.
Profile = bytes | float | str | None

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
MAX_PIXELS = 100_000_000
# Filters leave floating samples this far outside their range.
OVERSHOOT = 1e-5


@dataclass(frozen=True)
class Raster:
    """H×W or H×W×C `levels`: grey or RGB, and then alpha if C is 2 or 4.

    Attributes:
        white: the level that stands for white, or None if the type of sample does not say.
        premultiplied: whether the colours have been multiplied by alpha already.
        frames: how many pictures the file holds, of which this is the first.
    """

    levels: np.ndarray
    white: float | None
    orientation: int = 1
    profile: Profile = None
    premultiplied: bool = False
    frames: int = 1

    @property
    def is_deep(self) -> bool:
        """Whether a sample has more than 8 bits."""
        return self.levels.dtype != np.uint8

    @property
    def colours(self) -> np.ndarray:
        """H×W×1 or H×W×3 levels."""
        levels = np.atleast_3d(self.levels)
        return levels[..., : 1 if levels.shape[2] < 3 else 3]

    def upright(self) -> list[np.ndarray]:
        """The colours and the H×W×1 or H×W×0 alpha, as the orientation turns them."""
        transpose, reversed_axes = ORIENTATIONS.get(self.orientation, (False, ()))
        levels = np.atleast_3d(self.levels)
        levels = np.flip(levels.swapaxes(0, 1) if transpose else levels, reversed_axes)
        return np.split(levels, [self.colours.shape[2]], 2)

    def unit_range(self, peak: float | None = None) -> tuple[np.ndarray, np.ndarray | None]:
        """The upright colours, and any alpha: uint8 if they have 8 bits, else float32 in [0, 1].

        A `peak` takes the place of `white` in a picture of more than 8 bits.
        """
        colours, alpha = self.upright()
        white = peak if peak and self.is_deep else self.white
        if white is None:
            raise ValueError(
                f"{colours.dtype.name} samples, here from {colours.min()} to {colours.max()}, do "
                "not say which level is white: give the peak (--peak)"
            )
        if white != 255 or self.is_deep:
            low, high = float(colours.min()), float(colours.max())
            if not (low >= -OVERSHOOT * white and high <= (1 + OVERSHOOT) * white):
                advice = "; if white is another level, give it (--peak)" if high > white else ""
                raise ValueError(
                    f"its samples must be numbers from 0 to {white:g}, "
                    f"but run from {low:g} to {high:g}{advice}"
                )
            colours = (colours / np.float32(white)).astype(np.float32).clip(0, 1)
        opacity = (alpha / np.float32(self.white or white)).astype(np.float32).clip(0, 1)
        if not (opacity < 1).any():
            return colours, None
        if self.premultiplied:
            scale = np.float32(255 if colours.dtype == np.uint8 else 1)
            colours = (colours / scale / opacity.clip(1e-6)).clip(0, 1)
        return colours, opacity


def over_ground(colours: np.ndarray, alpha: np.ndarray | None, ground: float) -> np.ndarray:
    """α·colours + (1 − α)·ground. Over white or black, 8 bits stay 8 bits."""
    if alpha is None:
        return colours
    white = 255 if colours.dtype == np.uint8 else 1
    mixed = (colours * alpha + white * ground * (1 - alpha)).clip(max=white)
    return mixed.round().astype(np.uint8) if white == 255 and ground in (0, 1) else mixed / white


def check_size(width: int, height: int, limit: int) -> None:
    """Refuse a picture before its samples take the memory."""
    if width * height > limit:
        raise ValueError(f"more than the limit of {limit:,} pixels")


def boxes(content: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The type and content of each outermost box of an ISO media file."""
    start = 0
    while start + 8 <= len(content):
        (size, kind), head = struct.unpack_from(">I4s", content, start), 8
        if size == 1:
            size, head = struct.unpack_from(">Q", content, start + 8)[0], 16
        size = max(size, head) if size else len(content) - start
        yield kind, content[start + head : start + size]
        start += size
