"""Scoring pairs of hologram files."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.holography.field_files import hologram_files, read_hologram
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.progress import progress
from iqabook.scoring.pairs import Scoring


@torch.no_grad()
def score_holograms(
    pairs: pd.DataFrame,
    measures: Mapping[str, Callable[[Tensor, Tensor], Tensor]],
    device: torch.device,
    label: str | None = "scoring",
    how: Scoring | None = None,
) -> pd.DataFrame:
    """A column per measure, with the mean over a hologram's colour channels.

    A measure that gives several scores fills the columns NAME_1, NAME_2 and so on.
    """
    how = how or Scoring()
    device = torch.device("cpu") if device.type == "mps" else device  # MPS has no complex128
    if not how.keep_going:
        _all_present(pairs)
    reference = lru_cache(maxsize=1)(lambda path: read_hologram(path, how.peak).to(device))
    rows: dict[object, dict[str, float]] = {}
    ordered = pairs[["reference", "distorted"]].sort_values("reference", kind="stable")
    for index, first, second in progress(ordered.itertuples(), label, len(pairs)):
        row = rows[index] = {}
        with how.trying():
            z, w = reference(first), read_hologram(second, how.peak).to(device)
            for name, measure in measures.items():
                with how.trying(f"{second} against {first}"):
                    values = np.atleast_1d(measure(z, w).mean(0).numpy(force=True)).tolist()
                    numbered = {f"{name}_{n}": value for n, value in enumerate(values, 1)}
                    row |= numbered if len(values) > 1 else {name: values[0]}
    return pd.DataFrame.from_dict(rows, "index").reindex(pairs.index)


def _all_present(pairs: pd.DataFrame) -> None:
    faults = []
    for path in dict.fromkeys([*pairs["reference"], *pairs["distorted"]]):
        try:
            hologram_files(path)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError(f"some holograms cannot be used:{listing(faults)}")
