"""Error maps as files: FOLDER/METRIC/PICTURE.tif has the values, and .png shows them."""

import hashlib
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from itertools import chain, count
from pathlib import Path

import numpy as np
import pandas as pd
import tifffile
import torch
from torch import nn

from iqabook.imaging.colour import superimposed
from iqabook.io.files import PathLike, atomic, check_output
from iqabook.io.images import as_unit_range, write_image
from iqabook.io.pictures import matched
from iqabook.metrics.base import Metric
from iqabook.runtime.errors import InputError
from iqabook.runtime.progress import progress
from iqabook.scoring.pairs import Scoring, on_grounds, read_extra, shared_part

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
    white, written = dict.fromkeys(metrics, 1e-12), list[tuple[str, Path]]()
    stamps = [*map(_stamp, pairs["reference"], pairs["distorted"])]
    names = _names(pairs["distorted"], stamps, [_folder(folder, column) for column in metrics])
    rows = zip(pairs.to_dict("records"), names, strict=True)
    for position, (row, name) in enumerate(progress(rows, "maps", len(pairs))):
        if not (scored := [column for column in metrics if pd.notna(row[column])]):
            continue
        pictures = (
            (reference := how.read(row["reference"])),
            matched(reference, how.read(row["distorted"])),
        )
        part = shared_part(reference.samples, pictures[how.trim].samples)
        for column in scored:
            metric, maps, behind = metrics[column], [], None
            if row.get("background") and (mixing is not None or "background" in metric.extras):
                behind = as_unit_range(how.read(row["background"]).samples).to(device)
            for pair in on_grounds(metric, pictures, behind):
                x, y = (own.to(device)[part] for own in pair)
                own = {
                    role: read_extra(role, row[role], x) for role in metric.extras if row.get(role)
                }
                if mixing is not None:
                    y = superimposed(y, behind, mixing.iloc[position])
                maps.append(metric.error_map(x, y, **own)[0].numpy(force=True))
            errors = np.max(maps, 0)
            white[column] = max(white[column], np.quantile(errors, WHITE_QUANTILE) or errors.max())
            written.append((column, _folder(folder, column) / f"{name}.tif"))
            with atomic(written[-1][1]) as scratch:
                tifffile.imwrite(scratch, errors, compression="zlib", software=stamps[position])
    for column, path in written:
        shown = torch.from_numpy(tifffile.imread(path))[None] / white[column]
        write_image(shown, path.with_suffix(".png"))


def _folder(folder: Path, column: str) -> Path:
    return folder / re.sub(r"[^\w-]+", "_", column)


def _stamp(*paths: str) -> str:
    """What a map's file says of the pair that it shows."""
    return (
        "iqabook " + hashlib.sha256(repr([*map(os.path.abspath, paths)]).encode()).hexdigest()[:16]
    )


def _is_taken(stem: Path, stamp: str) -> bool:
    """Whether another pair's map, or anything else, has the name."""
    try:
        with tifffile.TiffFile(f"{stem}.tif") as file:
            return file.pages.first.software != stamp
    except (OSError, ValueError):
        return any(os.path.exists(f"{stem}{suffix}") for suffix in (".tif", ".png"))


def _names(paths: "pd.Series[str]", stamps: list[str], folders: list[Path]) -> "pd.Series[str]":
    """Each path below the folder that all share, with its format and row only where needed.

    Where that would replace other files, the names begin with that shared folder's own.
    """
    root = os.path.commonpath([os.path.dirname(os.path.abspath(path)) for path in paths])
    whole = paths.map(lambda path: os.path.relpath(path, root))
    names = whole.map(lambda path: os.path.splitext(path)[0])
    names = names.mask(names.str.lower().duplicated(keep=False), whole)
    names = names.mask(
        names.str.lower().duplicated(keep=False), names + "-" + names.index.astype(str)
    )
    own = os.path.basename(root) or "maps"
    prefixes = chain(["", f"{own}/"], (f"{own}-{number}/" for number in count(2)))
    files = [(folder, *pair) for folder in folders for pair in zip(names, stamps, strict=True)]
    return (
        next(p for p in prefixes if not any(_is_taken(f / (p + n), s) for f, n, s in files)) + names
    )
