"""Decoded pictures, with what it takes to compare two of them rightly."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import torch
from torch import Tensor

from iqabook.imaging.filters import mirrored_to
from iqabook.io.colour_profiles import converted, profile_name, profiles_agree
from iqabook.io.raster import Profile, over_ground
from iqabook.runtime.errors import InputError

# Of 65,535. Up to the first, with some overshoot, samples have 12 bits far more often than they
# show a picture that is nearly black. Up to the second, they are mostly of a dark picture.
TWELVE_BITS, FOURTEEN_BITS = 4300, 1 << 14


@dataclass(frozen=True)
class Picture:
    """C×H×W `samples` over white, uint8 or float32 in [0, 1], and what they no longer show.

    Attributes:
        colours, alpha: of a picture with transparent parts, H×W×C and H×W×1.
        top: the highest level of 16-bit samples whose white nobody has stated.
    """

    name: str
    samples: Tensor
    profile: Profile = None
    colours: np.ndarray | None = None
    alpha: np.ndarray | None = None
    top: int = 0

    def over(self, ground: float) -> Tensor:
        """The samples over a grey level from 0 to 1."""
        if self.colours is None or ground == 1:
            return self.samples
        return channels_first(over_ground(self.colours, self.alpha, ground))

    def overlaid(self, background: Tensor) -> Tensor:
        """α·colours + (1 − α)·background in [0, 1], for a (N×)C×H×W background in [0, 1]."""
        height, width = self.samples.shape[1:]
        own = self.samples if self.colours is None else channels_first(self.colours)
        own = (own / 255 if own.dtype == torch.uint8 else own).to(background.device)
        if self.alpha is None:
            return own
        # A background of another size is refused later, or trimmed.
        behind = mirrored_to(background, height, width)[..., :height, :width]
        alpha = channels_first(self.alpha).to(own)
        return (alpha * own + (1 - alpha) * behind).clamp(0, 1)


def channels_first(samples: np.ndarray) -> Tensor:
    """C×H×W from H×W or H×W×C."""
    return torch.from_numpy(np.atleast_3d(samples).transpose(2, 0, 1).copy())


def needs_converting(reference: Picture, distorted: Picture) -> bool:
    """Whether the distorted picture has another profile. If it has none, a codec dropped it."""
    return distorted.profile is not None and not profiles_agree(
        reference.profile, distorted.profile
    )


def matched(reference: Picture, distorted: Picture) -> Picture:
    """The distorted picture in the reference's colour space."""
    if not needs_converting(reference, distorted):
        return distorted
    colours = distorted.colours
    colours = distorted.samples.permute(1, 2, 0).numpy() if colours is None else colours
    try:
        colours = converted(colours, distorted.profile, reference.profile)
    except ValueError as error:
        profiles = " against ".join(profile_name(own.profile) for own in (distorted, reference))
        raise InputError(
            f"{distorted.name} against {reference.name}: the colour profiles differ ({profiles}), "
            f"and {error}. If they mean the same colours, --ignore-profiles compares the samples"
        ) from error
    samples = channels_first(over_ground(colours, distorted.alpha, 1))
    kept = None if distorted.alpha is None else colours
    return replace(distorted, samples=samples, profile=reference.profile, colours=kept)


def alphas_differ(reference: Picture, distorted: Picture) -> bool:
    """Whether two pictures of one size differ by more than rounding in what is transparent."""
    one, other = (np.ones(1) if own.alpha is None else own.alpha for own in (reference, distorted))
    size = np.minimum(reference.samples.shape[1:], distorted.samples.shape[1:])
    one, other = (own[: size[0], : size[1]] if own.ndim > 1 else own for own in (one, other))
    return bool(np.abs(one - other).max() > 0.75 / 255)


def highest_level(levels: np.ndarray) -> int:
    """Of 16-bit samples. Multiples of 257 are 8-bit levels at the full depth, however dark."""
    top = int(levels.max(initial=0))
    return 65535 if 0 < top < FOURTEEN_BITS and not (levels % 257).any() else top


def check_depth(tops: Iterable[tuple[str, int]]) -> None:
    """Refuse 16-bit pictures, each by its name and `top`, if none of them uses its upper bits.

    One that does shows that the others are merely dark, and so no more are asked for.
    """
    name, highest = "", 0
    for own, top in tops:
        name, highest = (own, top) if top > highest else (name, highest)
        if highest >= FOURTEEN_BITS:
            return
    found = f"{name}: no sample of these 16-bit pictures is above {highest}"
    advice = "give the level of white (--peak, or data_range)"
    if highest > TWELVE_BITS:
        warnings.warn(f"{found}. They count as dark; if they have 14 bits, {advice}", stacklevel=3)
    elif highest:
        raise InputError(f"{found}: {advice}, such as 4095 for 12 bits, or 65535 if they are dark")
