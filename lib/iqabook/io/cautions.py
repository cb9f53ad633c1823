"""What makes a score doubtful although both pictures can be read."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from torch import Tensor

from iqabook.io.colour_profiles import profile_name, profiles_agree
from iqabook.io.raster import Profile, Raster
from iqabook.runtime.errors import listing

# What is doubtful, and of which files.
Caution = tuple[str, str]


@dataclass(frozen=True)
class Picture:
    """C×H×W `samples`, uint8 or float32 in [0, 1], and what they no longer show of their file."""

    name: str
    samples: Tensor
    profile: Profile = None
    alpha: np.ndarray | None = None
    cautions: tuple[Caution, ...] = ()


def file_cautions(name: str, raster: Raster, peak: float | None) -> Iterator[Caution]:
    """Of one picture by itself."""
    if raster.frames > 1:
        yield "only the first of several frames or pages is read", name
    if raster.unread_bands:
        yield "bands beyond grey or red, green and blue are not read, and go unscored", name
    if peak not in (None, raster.white) and not raster.is_deep:
        yield "the peak does not apply to files of 8 bits, whose white is their highest level", name
    if peak is None and raster.white == 65535 and 0 < (top := int(raster.colours.max())) < 1 << 14:
        advice = "give the level of white (--peak, or data_range), such as 4095 for 12 bits"
        yield (
            f"16-bit samples use few of their bits, so scores may be too good; {advice}",
            (f"{name}: at most {top}"),
        )


def pair_cautions(reference: Picture, distorted: Picture) -> Iterator[Caution]:
    """Of the differences between two pictures that no metric will see."""
    names = f"{distorted.name} against {reference.name}"
    if not profiles_agree(reference.profile, distorted.profile):
        profiles = " against ".join(profile_name(own.profile) for own in (distorted, reference))
        advice = "--to-srgb converts them first"
        yield (
            f"the colour profiles differ, and samples are compared as stored; {advice}",
            (f"{names}: {profiles}"),
        )
    one, other = (np.ones(1) if own.alpha is None else own.alpha for own in (reference, distorted))
    comparable = reference.samples.shape[1:] == distorted.samples.shape[1:]
    if comparable and np.abs(one - other).max() > 0.75 / 255:
        yield "the alpha channels differ, and only the pictures over white are compared", names


def warn_of(cautions: Iterable[Caution]) -> None:
    """One warning of each kind, with the files that it concerns."""
    files = defaultdict(list)
    for kind, name in dict.fromkeys(cautions):
        files[kind].append(name)
    for kind, names in files.items():
        warnings.warn(f"{kind}:{listing(names)}", stacklevel=3)
