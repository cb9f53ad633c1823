"""Distortions of every kind, drawn at strengths from invisible to gross, for a training pool."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from iqabook.imaging.colour import GREY_WEIGHTS, with_channels
from iqabook.runtime.errors import InputError
from iqabook.stimuli.kadid.catalogue import DISTORTIONS, STRENGTHS, Distortion
from iqabook.stimuli.kadid.detail import coded


def _coded(image: np.ndarray, quality: float, _: Generator, **options: object) -> np.ndarray:
    return coded(image, quality=int(quality), **options)


def _either_way(image: np.ndarray, offset: float, random: Generator) -> np.ndarray:
    return image + offset * random.choice([-1, 1])


def _gain(image: np.ndarray, factor: float, _: Generator) -> np.ndarray:
    return (image - image.mean()) * factor + image.mean()


def _faded(image: np.ndarray, share: float, _: Generator) -> np.ndarray:
    grey = (image @ np.array(GREY_WEIGHTS, np.float32))[..., None]
    return image + min(1, share) * (grey - image)


# Those with a continuous strength: how often each is drawn, and the bounds of a log-uniform draw.
# One thread keeps AVIF's bytes from depending on the machine's cores.
CONTINUOUS: dict[str, tuple[Distortion, int, float, float]] = {
    "jpeg": (DISTORTIONS["jpeg"], 5, 3, 95),
    "jpeg2000": (DISTORTIONS["jpeg2000"], 5, 8, 500),
    "gaussian_blur": (DISTORTIONS["gaussian_blur"], 4, 0.35, 8),
    "white_noise": (DISTORTIONS["white_noise"], 3, 2e-5, 0.05),
    "mean_shift": (_either_way, 3, 0.006, 0.2),
    "gain": (_gain, 2, 0.5, 1.6),
    "faded_colour": (_faded, 1, 0.2, 2),
    "webp": (partial(_coded, format="WEBP", method=2), 2, 2, 95),
    "avif": (partial(_coded, format="AVIF", speed=9, max_threads=1), 2, 8, 85),
}
# Changes of tone, colour or position, which a picture alone hardly gives away.
NEED_A_REFERENCE = (
    "mean_shift",
    "gain",
    "brighten",
    "darken",
    "contrast",
    "patches",
    "faded_colour",
    "hsv_saturation",
    "lab_saturation",
    "colour_diffusion",
)
WEIGHTS = dict.fromkeys(DISTORTIONS, 1) | {name: entry[1] for name, entry in CONTINUOUS.items()}


def in_colour(image: Tensor, random: Generator) -> Tensor:
    """A C×H×W image in [0, 1] as 3×H×W, so that distortions of colour have something to act on.

    A grey one gets a random tint for its shadows, and another for its highlights.
    """
    if len(image) == 3:
        return image
    shadows, highlights = torch.tensor(random.uniform(-1, 1, (2, 3, 1, 1)), dtype=image.dtype)
    return image + image * (1 - image) * shadows.lerp(highlights, image)


def random_distortion(
    image: Tensor, random: Generator, kinds: Sequence[str] | None = None
) -> tuple[Tensor, str, float]:
    """A C×H×W image in [0, 1] as 3×H×W after one distortion, with its name and its strength.

    Those of KADID that are not `CONTINUOUS` take one of their five levels. `kinds` limits the draw.
    """
    if unknown := sorted({*(kinds or ())} - WEIGHTS.keys()):
        raise InputError(f"no distortion {', '.join(unknown)}; there are {', '.join(WEIGHTS)}")
    weights = np.array([WEIGHTS[name] for name in kinds or WEIGHTS])
    name = str(random.choice([*(kinds or WEIGHTS)], p=weights / weights.sum()))
    if name in CONTINUOUS:
        function, _, low, high = CONTINUOUS[name]
        strength = math.exp(random.uniform(math.log(low), math.log(high)))
    else:
        function = DISTORTIONS[name]
        strength = float(random.choice(STRENGTHS[function]))
    samples = with_channels(image, 3).permute(1, 2, 0).float().contiguous().numpy()
    distorted = function(samples, strength, random).clip(0, 1).astype(np.float32)
    return torch.from_numpy(distorted).permute(2, 0, 1), name, strength


def probes(image: Tensor) -> dict[str, Tensor]:
    """Harmless and gross changes of a 3×H×W image in [0, 1], by name, in 8-bit levels.

    The number in a name is the shift or the noise's σ in grey levels, the JPEG quality, or the
    blur's σ in pixels.
    """
    samples, random = image.permute(1, 2, 0).contiguous().numpy(), np.random.default_rng(0)
    changed = {"identical": samples} | {f"shift {n}": samples + n / 255 for n in (2, 5, 10)}
    changed["grey"] = _faded(samples, 1, random).astype(np.float32)
    for n in (5, 10, 20, 40):
        changed[f"noise {n}"] = DISTORTIONS["white_noise"](samples, (n / 255) ** 2, random)
    changed |= {f"jpeg {n}": DISTORTIONS["jpeg"](samples, n, random) for n in (70, 30, 15, 5)}
    changed |= {f"blur {n}": DISTORTIONS["gaussian_blur"](samples, n, random) for n in (1, 2, 4)}
    changed["black"] = 0 * samples
    levels = {name: np.rint(255 * values.clip(0, 1)) for name, values in changed.items()}
    return {name: torch.from_numpy(v / 255).float().permute(2, 0, 1) for name, v in levels.items()}
