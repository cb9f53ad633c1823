"""Each metric against its authors' own code.

reference_values.csv holds what their MATLAB gives, under GNU Octave 7.3, for the pairs built here.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
from skimage import data

import iqabook
from iqabook.metrics.catalogue import BASELINES
from support import SHARED, as_tensor, needs_shared, skip_unless_cached

VALUES = pd.read_csv(Path(__file__).with_name("reference_values.csv"))
VALUES = VALUES[VALUES["metric"].isin(BASELINES)]
TID2013 = SHARED / "reference/tid2013"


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
    assert score.item() == pytest.approx(value, rel=1e-4)


@needs_shared
@pytest.mark.parametrize("name", ["psnr", "ssim", "ssim_fullres", "ms_ssim", "gmsd", "lpips_alex"])
def test_matches_the_originals_on_tid2013(name):
    deep = name == "lpips_alex"
    if deep:
        skip_unless_cached("alexnet")
    rows = pd.read_csv(TID2013 / "values.csv").query("metric == @name")
    pair = [
        torch.stack([iqabook.read_image(TID2013 / file) for file in rows[column]])
        for column in ("reference", "distorted")
    ]
    expected = pytest.approx(rows["value"].tolist(), **({"abs": 2e-4} if deep else {"rel": 1e-4}))
    assert iqabook.metric(name)(*pair).tolist() == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [("mse", 12.5), ("mae", 3.5), ("rmse", 12.5**0.5), ("psnr", 37.16170), ("cosine", 0.98995)],
)
def test_pixel_metrics_by_hand(name, value):
    x, y = (torch.tensor([[[levels]]]) / 255 for levels in ([3.0, 4.0], [6.0, 8.0]))
    y = torch.ones_like(x) if name == "cosine" else y
    assert iqabook.metric(name)(x, y).item() == pytest.approx(value, rel=1e-5)
