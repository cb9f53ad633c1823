"""Features of many pictures, each file decoded once for all encoders."""

from collections.abc import Hashable, Mapping
from functools import partial

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.io.images import read_image
from iqabook.metrics.natural_statistics import brisque_features
from iqabook.papers.contrique.network import MINIMUM_SIZE, Encoder, unit_means
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import parallel_map, table_jobs

Features = dict[str, np.ndarray]


def extract(
    pairs: pd.DataFrame, encoders: Mapping[str, Encoder], compute: Compute, *, brisque: bool = True
) -> Features:
    """N×D float32 features by `FORM/NAME`, a row for each pair.

    `no_reference` has each encoder's k and perhaps BRISQUE's, and `full_reference`, if the pairs
    have references, each encoder's `difference`.
    """
    pairs = pairs.reset_index(drop=True)
    jobs = table_jobs(pairs, pairs.get("reference", pairs["distorted"]))
    work = partial(_features, encoders=encoders, brisque=brisque, device_name=compute.device)
    parts = parallel_map(work, jobs, "features", compute, "device")
    rows = {row: features for part in parts for row, features in part.items()}
    return {key: np.vstack([rows[row][key] for row in pairs.index]) for key in rows[0]}


@torch.no_grad()
def _features(
    pairs: pd.DataFrame, encoders: Mapping[str, Encoder], brisque: bool, device_name: str
) -> dict[Hashable, Features]:
    device = pick_device(device_name)
    rows: dict[Hashable, Features] = {}

    def encoded(path: str) -> tuple[Tensor, dict[str, list[Tensor]]]:
        image = read_image(path)[None].to(device)
        if min(image.shape[-2:]) < MINIMUM_SIZE:
            raise InputError(f"{path}: too small: CONTRIQUE needs {MINIMUM_SIZE} pixels a side")
        return image, {name: own.to(device).eval().maps(image) for name, own in encoders.items()}

    for path, scene in pairs.groupby(pairs.get("reference", pairs["distorted"])):
        reference = encoded(str(path))[1] if "reference" in pairs else {}
        for distorted, same in scene.groupby("distorted"):
            image, maps = encoded(str(distorted))
            found = {"no_reference/brisque": brisque_features(image)} if brisque else {}
            for name, encoder in encoders.items():
                found[f"no_reference/{name}"] = unit_means(maps[name])
                if reference:
                    found[f"full_reference/{name}"] = encoder.difference(
                        reference[name], maps[name]
                    )
            arrays = {key: values.float().numpy(force=True) for key, values in found.items()}
            rows |= dict.fromkeys(same.index, arrays)
    return rows
