"""ARIQA's simulated scenes: views of panoramas, drawn content, and its six distortions."""

import colorsys
import io
import math
from itertools import pairwise

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image, ImageDraw, ImageFont
from torch import Tensor

from iqabook.io.images import as_picture, from_picture
from iqabook.runtime.errors import InputError

# Drawn this large and then reduced, for smooth edges.
CANVAS = (720, 450)
SYLLABLES = "ka lo mi ren tu sha vel or in de pa qui no est al bor fi um".split()


def viewport(
    panorama: Tensor, yaw: float, pitch: float, field_of_view: float, height: int, width: int
) -> Tensor:
    """The C×height×width pinhole view of a C×H×W panorama of 360° by 180°.

    Angles are in degrees. Yaw is 0 at the panorama's centre and grows to the right, pitch grows
    upwards, and the field of view is the horizontal one.
    """
    pixel = 2 * math.tan(math.radians(field_of_view) / 2) / width
    right = ((torch.arange(width) - (width - 1) / 2) * pixel).expand(height, -1)
    up = ((height - 1) / 2 - torch.arange(height))[:, None] * pixel
    tilt = math.radians(pitch)
    up, ahead = up * math.cos(tilt) + math.sin(tilt), math.cos(tilt) - up * math.sin(tilt)
    longitude = torch.atan2(right, ahead) + math.radians(yaw)
    latitude = torch.atan2(up, torch.hypot(right, ahead))

    # A panorama finer than the view would alias, so it is first reduced to the view's detail.
    columns = min(panorama.shape[-1], math.ceil(2 * math.pi / pixel))
    rows = min(panorama.shape[-2], math.ceil(math.pi / pixel))
    source = F.interpolate(panorama[None], (rows, columns), mode="bilinear", antialias=True)
    source = F.pad(source, (1, 1, 0, 0), mode="circular")
    across = ((longitude / math.pi + 1) % 2 - 1) * columns / (columns + 2)
    grid = torch.stack([across, -2 * latitude / math.pi], -1)[None].to(source)
    return F.grid_sample(source, grid, padding_mode="border", align_corners=False)[0]


def wrapped(picture: Tensor) -> Tensor:
    """A stand-in panorama: a C×H×W picture and its mirror image, which join without a seam."""
    return torch.cat([picture, picture.flip(-1)], -1).roll(picture.shape[-1] // 2, -1)


def web_page(photograph: Tensor, height: int, width: int, random: np.random.Generator) -> Tensor:
    """A 3×height×width page: a coloured bar, a heading, made-up text and the photograph."""
    page = Image.new("RGB", CANVAS, "white")
    draw, accent = ImageDraw.Draw(page), _colour(random, value=0.6)
    draw.rectangle((0, 0, CANVAS[0], 56), accent)
    draw.text((20, 14), "    ".join(_words(random, 5)).title(), "white", ImageFont.load_default(24))
    draw.text((20, 72), " ".join(_words(random, 4)).title(), accent, ImageFont.load_default(38))
    for top in range(132, CANVAS[1] - 24, 28):
        draw.text((20, top), " ".join(_words(random, 14)), "#222222", ImageFont.load_default(20))
    left, top = int(random.integers(400, 470)), int(random.integers(128, 220))
    draw.rectangle((left - 14, top - 4, CANVAS[0], top + 204), "white")
    page.paste(as_picture(photograph).resize((CANVAS[0] - 20 - left, 200)), (left, top))
    return _reduced(page, height, width)


def graphic(height: int, width: int, random: np.random.Generator) -> Tensor:
    """A 3×height×width dashboard of flat colours: a pie, bars and labelled signs."""
    board = Image.new("RGB", CANVAS, _colour(random, value=random.choice([0.15, 0.95]), tint=0.2))
    draw = ImageDraw.Draw(board)
    angles = [0, *np.sort(random.uniform(0, 360, 3)), 360]
    for start, end in pairwise(angles):
        draw.pieslice((40, 150, 300, 410), start, end, _colour(random), "white", 3)
    for left in range(350, 680, 56):
        draw.rectangle((left, random.uniform(160, 370), left + 40, 410), _colour(random))
    for left, word in zip((30, 260, 490), _words(random, 3), strict=True):
        draw.rounded_rectangle((left, 30, left + 200, 110), 24, _colour(random, value=0.6))
        draw.text((left + 100, 70), word.upper(), "white", ImageFont.load_default(30), "mm")
    return _reduced(board, height, width)


def _words(random: np.random.Generator, count: int) -> list[str]:
    return ["".join(random.choice(SYLLABLES, random.integers(1, 4))) for _ in range(count)]


def _colour(random: np.random.Generator, value: float = 0.9, tint: float = 0.8) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in colorsys.hsv_to_rgb(random.random(), tint, value))


def _reduced(picture: Image.Image, height: int, width: int) -> Tensor:
    return from_picture(picture.resize((width, height), Image.Resampling.LANCZOS))


def distort(image: Tensor, name: str) -> Tensor:
    """`none`, `jpeg_QUALITY`, `scale_FACTOR` (bicubic, down and up) or `gamma_N` (y = xⁿ)."""
    picture = as_picture(image)
    match name.split("_"):
        case ["none"]:
            return image
        case ["jpeg", quality]:
            stream = io.BytesIO()
            picture.save(stream, "JPEG", quality=int(quality))
            return from_picture(Image.open(stream))
        case ["scale", factor]:
            width, height = (-(-side // int(factor)) for side in picture.size)
            small = picture.resize((width, height), Image.Resampling.BICUBIC)
            return from_picture(small.resize(picture.size, Image.Resampling.BICUBIC))
        case ["gamma", exponent]:
            return from_picture(picture) ** float(exponent)
    raise InputError(f"unknown distortion {name!r}")
