"""Finding pictures of one scene by their content, whatever their names.

The middle of each picture is searched for in the others, at several scales, by the normalised
cross-correlation of small grey thumbnails. That finds a copy which was resized, compressed, turned
grey, mirrored, or cropped to no less than about half of its shorter side.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import gaussian, separable
from iqabook.io.images import read_unit
from iqabook.runtime.progress import progress

# The thumbnail's shorter side, and the side of the square in its middle that is searched for.
THUMBNAIL, TEMPLATE = 32, 24
ZOOMS = tuple(1.06**step for step in range(-1, 14))
THRESHOLD = 0.7
# The origin of pictures that a program drew from a seed of their own, and that show no scene.
GENERATED = "generated"


def scene_similarity(first: Sequence[str], second: Sequence[str]) -> np.ndarray:
    """The M×N highest correlations, up to 1, between two lists of picture files."""
    greys = [[*map(_grey, progress(paths, "matching scenes"))] for paths in (first, second)]
    return torch.maximum(_search(*greys), _search(*greys[::-1]).T).numpy()


def same_scene(first: Sequence[str], second: Sequence[str]) -> np.ndarray:
    """M×N booleans: whether two files show one scene."""
    if not len(first) or not len(second):
        return np.zeros((len(first), len(second)), bool)
    return scene_similarity(first, second) >= THRESHOLD


def without_scenes(held_out: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """Those of some pairs or pictures that show no scene of the `held_out` ones.

    Within one `origin` the names in `source` decide, and between two the pictures' content. Where
    the origin is not known, either is enough.
    """
    if held_out.empty or others.empty:
        return others
    if "origin" in held_out and held_out["origin"].nunique() > 1:
        for _, part in held_out.groupby("origin"):
            others = without_scenes(part, others)
        return others
    own = held_out["origin"].iloc[0] if "origin" in held_out else ""
    origins = others.get("origin", pd.Series("", others.index)).fillna("")
    comparable = (origins == own) | (origins == "") | (own == "")
    named = comparable & others["source"].isin(held_out["source"])
    settled = named | (origins == GENERATED) | ((origins == own) & (own != ""))
    strangers = _pictures(others)[~settled].unique()
    copies = same_scene([*_pictures(held_out).unique()], [*strangers]).any(0)
    return others[~named & ~_pictures(others).isin(strangers[copies])]


def _pictures(pairs: pd.DataFrame) -> "pd.Series[str]":
    return pairs["reference" if "reference" in pairs else "distorted"]


def _grey(path: str) -> Tensor:
    return _resized(with_channels(read_unit(path), 1)[None], 4 * THUMBNAIL)


def _resized(grey: Tensor, side: float) -> Tensor:
    size = [round(length * side / min(grey.shape[-2:])) for length in grey.shape[-2:]]
    return F.interpolate(grey, size, mode="bilinear", antialias=True)


def _detail(grey: Tensor, side: float) -> Tensor:
    """Of even contrast, so that one strong edge, such as a horizon, cannot make a match."""
    small = _resized(grey, side)
    detail = small - separable(small, gaussian(9, 2), border="symmetric")
    return detail / (separable(detail.square(), gaussian(9, 2), border="symmetric").sqrt() + 0.002)


def _search(wanted: list[Tensor], pictures: list[Tensor]) -> Tensor:
    middles = []
    for detail in (_detail(grey, THUMBNAIL) for grey in wanted):
        top, left = ((length - TEMPLATE) // 2 for length in detail.shape[-2:])
        middles.append(detail[0, :, top : top + TEMPLATE, left : left + TEMPLATE])
    templates = F.normalize(torch.stack(middles), dim=(2, 3), eps=1)  # type: ignore[arg-type]
    both = torch.cat([templates, templates.flip(-1)])
    found = torch.full((len(wanted), len(pictures)), -1.0)
    for (column, grey), zoom in product(enumerate(pictures), ZOOMS):
        best = _correlations(_detail(grey, THUMBNAIL * zoom), both).view(2, len(wanted), -1)
        found[:, column] = found[:, column].maximum(best.amax((0, 2)))
    return found


def _correlations(detail: Tensor, templates: Tensor) -> Tensor:
    """1×K×h×w, of K templates of unit length with each window. A nearly flat one counts less."""
    power = F.avg_pool2d(F.avg_pool2d(detail.square(), (TEMPLATE, 1), 1), (1, TEMPLATE), 1)
    return F.conv2d(detail, templates) / (TEMPLATE * power.sqrt()).clamp_min(1)
