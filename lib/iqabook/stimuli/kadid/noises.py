"""Distortions that add noise, or leave what a denoiser makes of it."""

import numpy as np
from numpy.random import Generator
from skimage import color
from skimage.restoration import denoise_tv_chambolle


def white_noise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    return image + variance**0.5 * random.standard_normal(image.shape, np.float32)


def colour_noise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    """White noise in YCbCr."""
    return color.ycbcr2rgb(255 * white_noise(color.rgb2ycbcr(image) / 255, variance, random))


def impulse_noise(image: np.ndarray, density: float, random: Generator) -> np.ndarray:
    """Salt and pepper, in each channel by itself."""
    draws = random.random(image.shape, np.float32)
    return np.where(draws < density, draws < density / 2, image)


def multiplicative_noise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    """x + x·n, for uniform n."""
    return image * (1 + (12 * variance) ** 0.5 * (random.random(image.shape, np.float32) - 0.5))


def denoise(image: np.ndarray, variance: float, random: Generator) -> np.ndarray:
    """White noise, and then total-variation denoising of each channel.

    That is a stand-in. KADID used MATLAB's pretrained DnCNN, whose weights are not public.
    """
    noisy = white_noise(image, variance, random).clip(0, 1)
    return denoise_tv_chambolle(noisy, variance**0.5, max_num_iter=20, channel_axis=2)
