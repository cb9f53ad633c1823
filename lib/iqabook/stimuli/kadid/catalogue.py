"""KADID's distortions in its order, with the strengths of their five levels."""

from collections.abc import Callable

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.runtime.errors import InputError
from iqabook.stimuli.kadid import colours, detail

Distortion = Callable[[np.ndarray, float, Generator], np.ndarray]

STRENGTHS: dict[Distortion, tuple[float, ...]] = {
    detail.gaussian_blur: (0.1, 0.5, 1, 2, 5),
    detail.lens_blur: (1, 2, 4, 6, 8),
    detail.motion_blur: (1, 2, 4, 6, 10),
    colours.colour_diffusion: (1, 3, 6, 8, 12),
    colours.colour_shift: (1, 3, 6, 8, 12),
    colours.colour_quantisation: (64, 48, 32, 16, 8),
    colours.hsv_saturation: (0.4, 0.2, 0.1, 0, -0.4),
    colours.lab_saturation: (1, 2, 3, 6, 9),
    detail.jpeg2000: (16, 32, 45, 120, 400),
    detail.jpeg: (43, 36, 24, 7, 4),
    detail.white_noise: (0.001, 0.002, 0.003, 0.005, 0.01),
    detail.colour_noise: (0.0001, 0.0005, 0.001, 0.002, 0.003),
    detail.impulse_noise: (0.001, 0.005, 0.01, 0.02, 0.03),
    detail.multiplicative_noise: (0.001, 0.005, 0.01, 0.02, 0.05),
    detail.denoise: (0.01, 0.03, 0.05, 0.1, 0.15),
    colours.brighten: (0.1, 0.2, 0.4, 0.7, 1.1),
    colours.darken: (0.05, 0.1, 0.2, 0.4, 0.8),
    colours.mean_shift: (0.15, 0.08, 0, -0.08, -0.15),
    detail.jitter: (0.05, 0.1, 0.2, 0.5, 1),
    detail.patches: (20, 40, 60, 80, 100),
    detail.pixelate: (0.01, 0.05, 0.1, 0.2, 0.5),
    colours.quantisation: (20, 16, 13, 10, 7),
    detail.colour_blocks: (2, 4, 6, 8, 10),
    detail.sharpen: (1, 2, 3, 6, 12),
    colours.contrast: (0.3, 0.15, 0, -0.4, -0.6),
}
DISTORTIONS = {function.__name__: function for function in STRENGTHS}
LEVELS = range(1, 6)
CLASSES = [("none", 0)] + [(name, level) for name in DISTORTIONS for level in LEVELS]
MINIMUM_SIZE = 32
# In the originals these leave the range, and the stretch brings them back. The others are clipped.
OVERSHOOTING = (colours.hsv_saturation, detail.jitter)


def distort(
    image: Tensor, name: str, level: int, random: Generator, *, stretch: bool = False
) -> Tensor:
    """A C×H×W image in [0, 1] as 3×H×W in 8-bit levels, after one of the 126 `CLASSES`.

    Values outside the range are clipped. With `stretch`, as in KADID-10k's own pictures, the image
    is stretched from its minimum to its maximum before the distortion and after it.
    """
    if (name, level) not in CLASSES:
        raise InputError(
            f"no distortion {name!r} at level {level}; there are 1 to 5 of {', '.join(DISTORTIONS)}"
        )
    if min(image.shape[-2:]) < MINIMUM_SIZE:
        raise InputError(f"distortions need {MINIMUM_SIZE} pixels a side, not {(*image.shape,)}")
    samples = with_channels(image, 3).permute(1, 2, 0).float().contiguous().numpy()
    if level:
        function = DISTORTIONS[name]
        samples = _stretched(samples) if stretch else samples
        samples = function(samples, STRENGTHS[function][level - 1], random)
        if stretch:
            samples = _stretched(samples if function in OVERSHOOTING else samples.clip(0, 1))
    levels = np.rint(255 * samples.clip(0, 1)).astype(np.float32)
    return torch.from_numpy(levels / 255).permute(2, 0, 1)


def _stretched(samples: np.ndarray) -> np.ndarray:
    """A flat picture stays as it is."""
    span = np.ptp(samples)
    return (samples - samples.min()) / span if span > 1e-6 else samples
