"""Features of many pictures, each file decoded once for all encoders."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import torch

from iqabook.io.images import read_image
from iqabook.metrics.natural_statistics import brisque_features
from iqabook.papers.contrique.network import MINIMUM_SIZE, Encoder
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import JOB_ROWS, parallel_map

Features = dict[str, np.ndarray]


def extract(
    pairs: pd.DataFrame, encoders: Mapping[str, Encoder], compute: Compute, *, brisque: bool = True
) -> Features:
    """N×D float32 features by `FORM/NAME`, a row for each pair.

    `no_reference` has each encoder's k and perhaps BRISQUE's, and `full_reference`, if the pairs
    have references, each encoder's |k_ref − k|.
    """
    sides = [side for side in ("distorted", "reference") if side in pairs]
    codes, paths = pd.factorize(pairs[sides].to_numpy().ravel("F"))
    jobs = [paths[at : at + JOB_ROWS].tolist() for at in range(0, len(paths), JOB_ROWS)]
    work = partial(_features, encoders=encoders, brisque=brisque, device_name=compute.device)
    parts = parallel_map(work, jobs, "features", compute, "device")
    features = {}
    for name in parts[0]:
        distorted, *reference = np.split(np.vstack([p[name] for p in parts])[codes], len(sides))
        features[f"no_reference/{name}"] = distorted
        if reference and name in encoders:
            features[f"full_reference/{name}"] = np.abs(reference[0] - distorted)
    return features


@torch.no_grad()
def _features(
    paths: list[str], encoders: Mapping[str, Encoder], brisque: bool, device_name: str
) -> Features:
    device = pick_device(device_name)
    functions: dict[str, Any] = {"brisque": brisque_features} if brisque else {}
    functions |= {name: encoder.to(device).eval().features for name, encoder in encoders.items()}
    rows = []
    for path in paths:
        image = read_image(path)[None].to(device)
        if min(image.shape[-2:]) < MINIMUM_SIZE:
            raise InputError(f"{path}: too small: CONTRIQUE needs {MINIMUM_SIZE} pixels a side")
        rows.append([function(image).float().numpy(force=True) for function in functions.values()])
    return dict(zip(functions, map(np.vstack, zip(*rows, strict=True)), strict=True))
