"""Each metric against its authors' own code.

reference_values.csv holds what their MATLAB gives, under GNU Octave 7.3, for the pairs built here.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from scipy import ndimage
from skimage import data

import iqabook
from iqabook.imaging.colour import grey_levels
from iqabook.metrics.catalogue import BASELINES
from support import SHARED, as_tensor, needs_shared, skip_unless_cached

VALUES = pd.read_csv(Path(__file__).with_name("reference_values.csv"))
TID2013 = SHARED / "reference/tid2013"


def tolerance(name):
    """IFC is ill-conditioned where images agree, and deep metrics are printed to 4 decimals."""
    return {"abs": 2e-4} if BASELINES[name].pretrained else {"rel": 1e-3 if name == "ifc" else 1e-4}


@cache
def made_pair(photo, height, width, distortion):
    """Integer arithmetic only, so that the pixels are the same everywhere."""
    clean = getattr(data, photo)()[:height, :width].astype(int)
    row, column, channel = np.indices(clean.shape)
    noise = (7 * row**2 + 13 * column**2 + 5 * row * column + 11 * channel) % 41 - 20
    shifted = [np.roll(clean, shift, (0, 1)) for shift in ((0, 0), (1, 0), (0, 1), (0, 2))]
    damaged = {
        "noise": clean + noise,
        "smear": sum(shifted) // 4 + noise // 8,
        "bands": clean - clean % 24 + 12,
        "ghost": (3 * clean + np.rot90(clean, 2)) // 4,
    }[distortion]
    return as_tensor(clean), as_tensor(damaged.clip(0, 255))


@pytest.mark.parametrize(list(VALUES), VALUES.to_numpy().tolist())
def test_matches_matlab(photo, height, width, distortion, metric, value):
    score = iqabook.metric(metric)(*made_pair(photo, height, width, distortion))
    assert score.item() == pytest.approx(value, **tolerance(metric))


@needs_shared
@pytest.mark.parametrize("name", [*VALUES["metric"].unique(), "lpips_alex", "dists"])
def test_matches_the_originals_on_tid2013(name):
    skip_unless_cached(*BASELINES[name].pretrained)
    rows = pd.read_csv(TID2013 / "values.csv").query("metric == @name")
    pair = [
        torch.stack([iqabook.read_image(TID2013 / file) for file in rows[column]])
        for column in ("reference", "distorted")
    ]
    assert iqabook.metric(name)(*pair).tolist() == pytest.approx(
        rows["value"].tolist(), **tolerance(name)
    )


@pytest.mark.parametrize("name", VALUES["metric"].unique())
def test_float32_holds_on_flat_and_saturated_content(name):
    """Variances and FFTs lose most where a picture is bright and featureless."""
    x, y = (image.clone() for image in made_pair("coffee", 201, 263, "smear"))
    for image, level in ((x, 255), (y, 254)):
        image[..., :150], image[..., :40, :] = level / 255, 0
    exact = [(image * 255).round().double() / 255 for image in (x, y)]
    metric = iqabook.metric(name)
    assert metric(x, y).item() == pytest.approx(metric(*exact).item(), **tolerance(name))


def test_gsi_follows_its_formula():
    """The authors' code gives no values, so this is a second, plain implementation."""
    pair = made_pair("astronaut", 64, 80, "smear")
    x, y = (grey_levels(image)[0, 0].double().numpy() for image in pair)
    straight = np.outer([0, 1, 0, -1, 0], [1, 3, 8, 3, 1])
    diagonal = np.zeros((5, 5))
    diagonal[[0, 1, 1, 2, 2], [2, 1, 2, 0, 1]] = 1, 8, 3, 1, 3
    diagonal -= diagonal[::-1, ::-1]
    kernels = (straight, straight.T, diagonal, diagonal[:, ::-1])
    a, b = (np.max([abs(ndimage.correlate(z, k)) for k in kernels], 0) / 16 for z in (x, y))
    g = (2 * a * b + 200 * np.maximum(a, b)) / (a**2 + b**2 + 200 * np.maximum(a, b))
    expected = np.mean((1 - 0.1 * g) * g + 0.1 * g * (1 - ((x - y) / 255) ** 2))
    assert iqabook.metric("gsi")(*pair).item() == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "value"),
    [("mse", 12.5), ("mae", 3.5), ("rmse", 12.5**0.5), ("psnr", 37.16170), ("cosine", 0.98995)],
)
def test_pixel_metrics_by_hand(name, value):
    x, y = (torch.tensor([[[levels]]]) / 255 for levels in ([3.0, 4.0], [6.0, 8.0]))
    y = torch.ones_like(x) if name == "cosine" else y
    assert iqabook.metric(name)(x, y).item() == pytest.approx(value, rel=1e-5)


# From the program `ssimulacra2` of libjxl 0.11.2, whose recursive blur rounds in float32.
LIBJXL = [
    ("astronaut", 256, 256, "noise", 49.4677),
    ("astronaut", 256, 256, "bands", 36.3946),
    ("coffee", 201, 333, "smear", -2.4091),
    ("coffee", 201, 333, "ghost", -57.3705),
    ("chelsea", 40, 57, "noise", -61.0167),
    ("chelsea", 9, 8, "smear", 95.8107),
    ("rocket", 427, 640, "smear", 28.6157),
]


@pytest.mark.parametrize("case", LIBJXL, ids=str)
def test_ssimulacra2_matches_libjxl(case):
    score = iqabook.metric("ssimulacra2")(*made_pair(*case[:4]))
    assert score.item() == pytest.approx(case[4], abs=0.02)
