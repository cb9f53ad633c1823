"""What several test modules share."""

import os
from pathlib import Path

import numpy as np
import pytest
import torch
from skimage import data

from iqabook.downloads import cache_folder
from iqabook.pretrained.weights import SOURCES

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the ../shared data")


def is_cached(weights):
    return (cache_folder() / SOURCES[weights].file.filename).is_file()


def skip_unless_cached(*names):
    for name in names:
        if not is_cached(name):
            pytest.skip(f"the weights of {name} are not cached: run `iqabook fetch`")


def as_tensor(pixels):
    return torch.from_numpy(np.atleast_3d(pixels).transpose(2, 0, 1).copy()).float()[None] / 255


def photo(name="astronaut", height=192, width=208):
    return as_tensor(getattr(data, name)()[:height, :width])


def noisy(image, sigma=0.05, seed=0):
    noise = torch.randn(image.shape, generator=torch.Generator().manual_seed(seed))
    return (image + sigma * noise).clamp(0, 1)


def clean_environment(**extra):
    """For a child process: without this run's make variables, workspace or import path."""
    dropped = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "PYTHONPATH", "IQABOOK_WORKSPACE"}
    return {key: value for key, value in os.environ.items() if key not in dropped} | extra
