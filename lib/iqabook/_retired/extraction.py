"""Features of many pictures, each file decoded once for all encoders."""

from collections.abc import Hashable, Mapping
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook._retired.linear_probes import channel_gaps, channel_statistics
from iqabook.io.images import read_image
from iqabook.metrics.natural_statistics import brisque_features
from iqabook.papers.contrique.network import MINIMUM_SIZE, Encoder, unit_means
from iqabook.pretrained.backbones import Backbone
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import parallel_map, table_jobs

Features = dict[str, np.ndarray]
# The last stage of a classifier says more of the content than of the quality.
PROBED_TAPS = 4


def extract(
    pairs: pd.DataFrame,
    encoders: Mapping[str, Encoder],
    compute: Compute,
    *,
    brisque: bool = True,
    imagenet: Backbone | None = None,
) -> Features:
    """N×D float32 features by `FORM/NAME`, a row for each pair.

    `no_reference` has each encoder's k and perhaps BRISQUE's, and `full_reference`, if the pairs
    have references, each encoder's `difference`. Both have those of a linear probe of `imagenet`.
    """
    pairs = pairs.reset_index(drop=True)
    jobs = table_jobs(pairs, pairs.get("reference", pairs["distorted"]))
    work = partial(
        _features, encoders=encoders, brisque=brisque, imagenet=imagenet, device_name=compute.device
    )
    parts = parallel_map(work, jobs, "features", compute, "device")
    rows = {row: features for part in parts for row, features in part.items()}
    return {key: np.vstack([rows[row][key] for row in pairs.index]) for key in rows[0]}


@torch.no_grad()
def _features(
    pairs: pd.DataFrame,
    encoders: Mapping[str, Encoder],
    brisque: bool,
    imagenet: Backbone | None,
    device_name: str,
) -> dict[Hashable, Features]:
    device = pick_device(device_name)
    rows: dict[Hashable, Features] = {}

    def encoded(path: str) -> tuple[Tensor, dict[str, list[Tensor]]]:
        image = read_image(path)[None].to(device)
        if min(image.shape[-2:]) < MINIMUM_SIZE:
            raise InputError(f"{path}: too small: CONTRIQUE needs {MINIMUM_SIZE} pixels a side")
        maps = {name: own.to(device).eval().maps(image) for name, own in encoders.items()}
        if imagenet is not None:
            maps["imagenet"] = [*islice(imagenet.to(device)(image), PROBED_TAPS)]
        return image, maps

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
            if imagenet is not None:
                found["no_reference/imagenet"] = channel_statistics(maps["imagenet"])
                if reference:
                    found["full_reference/imagenet"] = channel_gaps(
                        reference["imagenet"], maps["imagenet"]
                    )
            arrays = {key: values.float().numpy(force=True) for key, values in found.items()}
            rows |= dict.fromkeys(same.index, arrays)
    return rows
