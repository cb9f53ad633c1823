"""From what users hand a metric to tensors in [0, 1]."""

import math
import os
import warnings
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import torch
from PIL import Image
from torch import Tensor

from iqabook.io.images import as_unit_range, read_picture
from iqabook.io.pictures import Picture, check_depth, highest_level, matched
from iqabook.runtime.errors import InputError

ImageLike: TypeAlias = Tensor | np.ndarray | Image.Image | str | os.PathLike[str]
# The value of white, or those of black and white.
Range: TypeAlias = float | tuple[float, float] | None
# Resizing and blending leave rounding errors of about this size outside [0, 1].
RANGE_TOLERANCE = 1e-5
NEARLY_BLACK = 1.01 / 255
USUAL_WHITES = (1, 255, 4095)
WHITES = {"bool": 1, "uint8": 255, "uint16": 65535}


def opened(images: Mapping[str, Any], data_range: Range) -> dict[str, Any]:
    """With a `Picture` for each file or PIL image. The distorted one is `matched`."""
    black, top = _ends(data_range)
    found = {
        role: read_picture(own, None if role == "saliency" or black else top)
        if isinstance(own, Image.Image | str | os.PathLike)
        else own
        for role, own in images.items()
    }
    if all(isinstance(found.get(role), Picture) for role in ("reference", "distorted")):
        found["distorted"] = matched(found["reference"], found["distorted"])
    return found


def as_tensors(
    images: Mapping[str, Any],
    data_range: Range = None,
    border: int = 0,
    device: torch.device | None = None,
    ground: float = 1,
) -> dict[str, Tensor]:
    """Each image by its role, over `data_range` and without `border` pixels on every side.

    Tensors are (N×)C×H×W and stay where they are. Arrays are H×W or (N×)H×W×C, and go with files
    and PIL images to the tensors' device, or else to `device`. A `saliency` map keeps its scale.
    Transparent parts are laid over the `background`, or without one over the grey level `ground`.
    """
    (black, top), found, tops = _ends(data_range), {}, []
    device = next((own.device for own in images.values() if isinstance(own, Tensor)), device)
    for role, image in (images := opened(images, data_range)).items():
        low, white = (0, 1) if role == "saliency" else (black, None if top is None else top - black)
        if isinstance(image, Tensor):
            found[role] = image if white is None else (_floating(image) - low) / white
        elif isinstance(image, np.ndarray):
            found[role] = _from_array(image - float(low) if low else image, role, white).to(device)
            if white is None and image.dtype == np.uint16:
                tops.append((f"the {role} array", highest_level(image)))
        elif isinstance(image, Picture):
            samples = as_unit_range(image.over(ground)).to(device)
            found[role] = samples.mean(0, keepdim=True) if role == "saliency" else samples
            tops += [(image.name, image.top)] * (role != "saliency")
        else:
            kinds = "a tensor, a NumPy array, a PIL image or a path"
            raise InputError(f"the {role} image must be {kinds}, not {type(image).__name__}")
        if top is not None and role != "saliency" and not isinstance(image, Picture):
            _warn_of_narrower_range(found[role], role, black, top)
    check_depth(tops)
    for role in ("reference", "distorted") if "background" in found else ():
        if is_overlay(images.get(role)):
            found[role] = images[role].overlaid(found["background"])
    return {role: _cropped(image, border, role) for role, image in found.items()}


def is_overlay(image: Any) -> bool:
    """Whether it is a `Picture` with transparent parts."""
    return isinstance(image, Picture) and image.alpha is not None


def _ends(data_range: Range) -> tuple[float, float | None]:
    black, top = data_range if isinstance(data_range, tuple | list) else (0, data_range)
    if top is not None and not -math.inf < black < top < math.inf:
        raise InputError(f"data_range must be a number above 0, or two that rise, not {data_range}")
    return black, top


def _warn_of_narrower_range(image: Tensor, role: str, black: float, top: float) -> None:
    """Of values, since scaled to [0, 1], that all lay in a usual range of at most half the size."""
    if image.is_meta or not image.is_floating_point() or not image.numel():
        return
    span = top - black
    low, high = (black + span * bound.item() for bound in torch.aminmax(image.detach()))
    white = next((own for own in USUAL_WHITES if high <= own + RANGE_TOLERANCE * span), math.inf)
    # `check_values` speaks of those that are nearly black.
    if low >= 0 and low < high and high - black > NEARLY_BLACK * span and 2 * white <= span:
        warnings.warn(
            f"every value of the {role} image lies from 0 to {white}, but its data_range is from "
            f"{black:g} to {top:g}. It may not fit, or the two images may be on different scales",
            stacklevel=4,
        )


def _floating(image: Tensor) -> Tensor:
    return image if image.is_floating_point() or image.is_complex() else image.float()


def _from_array(array: np.ndarray, role: str, white: float | None) -> Tensor:
    shape = array.shape
    array = array[..., None] if array.ndim == 2 else array
    # The first of three axes could be the channels as well, or the number of grey images.
    if (
        array.ndim not in (3, 4)
        or array.shape[-1] not in (1, 3)
        or (len(shape) > 2 and shape[-3] in (1, 3))
    ):
        raise InputError(
            f"the {role} array must be H×W, H×W×C or N×H×W×C with 1 or 3 channels, in no doubt "
            f"about which axis they are, not {'×'.join(map(str, shape))}; drop any alpha channel, "
            "and give channels first as a tensor"
        )
    if array.dtype.kind not in "buif":
        raise InputError(f"the {role} array must hold real numbers, not {array.dtype.name}")
    if white is None and array.dtype.kind != "f" and not (white := WHITES.get(array.dtype.name)):
        raise InputError(f"the {role} array holds {array.dtype.name}: give data_range")
    dtype = np.float64 if array.dtype.name == "float64" else np.float32
    return torch.from_numpy(np.array(np.moveaxis(array, -1, -3), dtype, order="C")) / (white or 1)


def _cropped(image: Tensor, border: int, role: str) -> Tensor:
    if not border or image.ndim < 2:
        return image
    if 2 * border >= min(image.shape[-2:]):
        raise InputError(f"a border of {border} pixels leaves nothing of the {role} image")
    return image[..., border:-border, border:-border]


def check_values(image: Tensor, role: str, data_range: Range, *, strictly: bool) -> None:
    """Refuse NaN, infinity and, if `strictly`, values outside [0, 1]. Warn of an unlikely scale."""
    low, high = (bound.item() for bound in torch.aminmax(image.detach()))
    if low != low:
        raise InputError(f"the {role} image holds NaN")
    if math.isinf(low - high):
        raise InputError(f"the {role} image is out of range: it holds infinity")
    # A network's output may stray further than a reference before it suggests another scale.
    slack = RANGE_TOLERANCE if strictly else 0.5 if role == "reference" else 15
    if low < -slack or high > 1 + slack:
        advice = "Give its data_range, such as 255"
        if low < -0.2:
            advice = "If its scale is from −1 to 1, give data_range=(-1, 1), or use (x + 1) / 2"
        elif high < 1.5:
            advice = (
                "You can clamp it, or for a loss ask for iqabook.metric(name, check_range=False)"
            )
        advice += ". The data_range is already applied" * (data_range is not None)
        fault = f"the {role} image is out of range: it must lie in [0, 1], but runs from"
        if strictly:
            raise InputError(f"{fault} {low:.6g} to {high:.6g}. {advice}")
        warnings.warn(f"{fault} {low:.1f} to {high:.1f}. {advice}", stacklevel=2)
    elif low >= 0 and 0 < high <= NEARLY_BLACK:
        white = data_range if isinstance(data_range, int | float) else 1
        warnings.warn(
            f"the {role} image is nearly black: no value passes {white / 255:.3g}, where white is "
            f"{white:g}. Its data_range may not fit, or the two images may be on different scales",
            stacklevel=2,
        )
