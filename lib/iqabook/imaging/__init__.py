"""Filters, colour and pyramids."""

from typing import Literal

# How a trained model sees pictures: as they are, reduced as SSIM does to a shorter side near 256
# pixels, or at half their size. Only with True does the scale depend on the picture's size.
Reduction = bool | Literal["half"]
