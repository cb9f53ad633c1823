"""What several test modules share."""

import os
import resource
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import torch
import torchvision
from skimage import data
from torch import nn
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves

import iqabook
from fetch_weights import COPIES, TEST_CACHE
from iqabook.io.downloads import RATINGS
from iqabook.pretrained.weights import SOURCES

ROOT = Path(__file__).resolve().parent.parent
OUTSIDE_VARIABLE = "IQABOOK_TEST_DATA"
SHARED = ROOT / os.environ.get(OUTSIDE_VARIABLE, "")

needs_shared = pytest.mark.skipif(
    not os.environ.get(OUTSIDE_VARIABLE),
    reason=f"needs third-party data: set {OUTSIDE_VARIABLE}, as docs/architecture.md describes",
)


def is_cached(weights):
    file = RATINGS if weights == "ratings" else SOURCES[weights].file
    return COPIES.get(weights, TEST_CACHE / file.filename).is_file()


def skip_unless_cached(*names):
    for name in names:
        if not is_cached(name):
            pytest.skip(f"{name} is not cached: run `python tests/fetch_weights.py`")


@cache
def shipped_metric(name):
    """With its newest weights. Do not change it, as other tests get the same object."""
    skip_unless_cached(*["resnet18_a1"] * (name in ("cfiqa", "ariqa", "probe", "probe_fr")))
    skip_unless_cached(*["dinov2_small"] * (name == "probe"))
    return iqabook.metric(name)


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
    paths = filter(None, [str(ROOT / "tests/start_up"), extra.get("PYTHONPATH")])
    kept = {key: value for key, value in os.environ.items() if key not in dropped}
    return kept | extra | {"PYTHONPATH": os.pathsep.join(paths)}


class OneDevice(TorchDispatchMode):
    """As strict as CUDA, which the meta device is not: only scalars and indices may stay behind."""

    def __torch_dispatch__(self, func, types, args=(), kwargs=None):
        tensors = [t for t in tree_leaves((args, kwargs)) if isinstance(t, torch.Tensor) and t.ndim]
        if func.__name__.startswith(("index.", "index_put", "copy_")):
            tensors = tensors[:1]
        assert len({tensor.device for tensor in tensors}) < 2, f"{func} mixes devices"
        return func(*args, **(kwargs or {}))


@contextmanager
def room_for(size):
    """The kernel refuses to let a file grow beyond the size, as a full disk or a quota does."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        # A first import would leave a truncated .pyc, and every later import of it would fail.
        with mock.patch("sys.dont_write_bytecode", new=True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def authors_contrique():
    """The released CONTRIQUE's layers and names, with random values."""
    authors = nn.Module()
    authors.encoder = nn.Sequential(*list(torchvision.models.resnet50().children())[:-2]).eval()
    layers = nn.Linear(2048, 2048, bias=False), nn.BatchNorm1d(2048), nn.ReLU()
    authors.projector = nn.Sequential(
        *layers, nn.Linear(2048, 128, bias=False), nn.BatchNorm1d(128)
    )
    return authors
