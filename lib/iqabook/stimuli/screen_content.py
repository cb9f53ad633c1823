"""Drawn stand-ins for what an AR display shows besides photographs: web pages and graphics."""

import colorsys
from itertools import pairwise

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from torch import Tensor

from iqabook.images import as_picture, from_picture

# Drawn this large and then reduced, for smooth edges.
CANVAS = (720, 450)
SYLLABLES = [
    "ka",
    "lo",
    "mi",
    "ren",
    "tu",
    "sha",
    "vel",
    "or",
    "in",
    "de",
    "pa",
    "qui",
    "no",
    "est",
    "al",
    "bor",
    "fi",
    "um",
]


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
