"""Error maps as files: FOLDER/METRIC/PICTURE.tif has the values, and .png shows them."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
import torch
from torch import nn

from iqabook.imaging.colour import superimposed
from iqabook.io.files import PathLike, atomic, check_output
from iqabook.io.images import as_unit_range, read_picture, write_image
from iqabook.metrics.base import Metric
from iqabook.runtime.errors import InputError
from iqabook.runtime.progress import progress
from iqabook.scoring.pairs import Scoring, read_extra, shared_part

# A few pixels are far worse than the rest, and would leave the pictures black.
WHITE_QUANTILE = 0.995


def check_maps(
    folder: PathLike, metrics: Mapping[str, nn.Module], inputs: Iterable[PathLike]
) -> dict[str, Metric]:
    """Those of the metrics that have a map, if the folder can take them."""
    mapped = {n: m for n, m in metrics.items() if isinstance(m, Metric) and m.has_map()}
    lacking = f"{', '.join(name for name in metrics if name not in mapped)} has no map"
    if not mapped:
        raise InputError(f"--maps: {lacking}; `iqabook metrics` says which metrics have")
    if len(mapped) < len(metrics):
        warnings.warn(lacking, stacklevel=3)
    for own in (_folder(Path(folder), name).resolve() for name in mapped):
        check_output(own / "map.png", ())
        if own.exists() and any(Path(path).resolve().is_relative_to(own) for path in inputs):
            raise InputError(f"--maps would write into {own}, which holds some of the inputs")
    return mapped


def write_maps(
    pairs: pd.DataFrame,
    metrics: Mapping[str, Metric],
    folder: Path,
    device: torch.device,
    mixing: "pd.Series[float] | None",
    how: Scoring,
) -> None:
    """For the pairs that have a score in a metric's column. Its PNG files share one scale."""

    def read(path: str) -> torch.Tensor:
        return as_unit_range(read_picture(path, how.peak, how.to_srgb).samples).to(device)

    white, written = dict.fromkeys(metrics, 1e-12), list[tuple[str, Path]]()
    rows = zip(pairs.to_dict("records"), _names(pairs["distorted"]), strict=True)
    for position, (row, name) in enumerate(progress(rows, "maps", len(pairs))):
        if not (scored := [column for column in metrics if pd.notna(row[column])]):
            continue
        x, y = read(row["reference"]), read(row["distorted"])
        part = shared_part(x, y if how.trim else x)
        x, y = x[part], y[part]
        roles = {role for column in scored for role in metrics[column].extras if row.get(role)}
        extras = {role: read_extra(role, row[role], x) for role in roles}
        if mixing is not None:
            y = superimposed(y, read(row["background"]), mixing.iloc[position])
        for column in scored:
            own = {role: extras[role] for role in metrics[column].extras if role in extras}
            errors = metrics[column].error_map(x, y, **own)[0].numpy(force=True)
            white[column] = max(white[column], np.quantile(errors, WHITE_QUANTILE) or errors.max())
            written.append((column, _folder(folder, column) / f"{name}.tif"))
            with atomic(written[-1][1]) as scratch:
                tifffile.imwrite(scratch, errors, compression="zlib")
    for column, path in written:
        shown = torch.from_numpy(tifffile.imread(path))[None] / white[column]
        write_image(shown, path.with_suffix(".png"))


def _folder(folder: Path, column: str) -> Path:
    return folder / re.sub(r"[^\w-]+", "_", column)


def _names(paths: "pd.Series[str]") -> "pd.Series[str]":
    """Each path below the folder that all share, with its format and row only where needed."""
    root = os.path.commonpath([os.path.dirname(os.path.abspath(path)) for path in paths])
    whole = paths.map(lambda path: os.path.relpath(path, root))
    names = whole.map(lambda path: os.path.splitext(path)[0])
    names = names.mask(names.str.lower().duplicated(keep=False), whole)
    return names.mask(
        names.str.lower().duplicated(keep=False), names + "-" + names.index.astype(str)
    )
