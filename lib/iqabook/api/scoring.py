"""Scoring a manifest, or folders of pictures."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import torch
from torch import nn

from iqabook.api.listing import DIRECTIONS, stated_directions
from iqabook.api.maps import check_maps, write_maps
from iqabook.api.metric_columns import Metrics, build_metrics, warn_of_learnt_scenes
from iqabook.api.unfinished import resumed, saying_what_is_kept, unfinished_rows
from iqabook.datasets.folders import method_names, pair_up, single_pictures
from iqabook.datasets.manifest import path_columns, read_manifest
from iqabook.evaluation.hologram_scoring import score_holograms
from iqabook.evaluation.scoring import Scoring
from iqabook.holography.field_files import ARRAY_SUFFIXES, find_holograms
from iqabook.io.files import PathLike, check_output
from iqabook.io.images import find_images, is_picture, pixel_count
from iqabook.io.selection import Where
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import CustomMetric
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError, listing

TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls"}
# A PNG or a TIFF is usually a decoder's output, whose size says nothing of the codec.
CODEC_SUFFIXES = frozenset(
    ".jpg .jpeg .jpe .jfif .webp .jxl .avif .heic .heif .hif .jp2 .j2k .j2c .jpc .jpf .jpx".split()
)
Source = pd.DataFrame | PathLike


@dataclass(frozen=True)
class Settings:
    """The options of `iqabook score`."""

    distorted: PathLike | Sequence[PathLike] = ()
    suffix: str = ""
    bpp: bool = False
    maps: PathLike | None = None
    output: PathLike | None = None
    background: PathLike | None = None
    saliency: PathLike | None = None
    mixing: str | float | None = None
    device: str = "auto"
    peak: float | None = None
    to_srgb: bool = False
    crop_border: int = 0
    trim: bool = False
    keep_going: bool = False
    compile: bool = False
    workers: int | None = None
    encoding: str | None = None
    where: Where = ()


@dataclass
class Scored:
    """The input's own columns as `written`, the `added` ones, and why any scores are missing."""

    written: pd.DataFrame
    added: pd.DataFrame
    table: Table | None
    failures: list[str] = field(default_factory=list)

    @property
    def whole(self) -> pd.DataFrame:
        """Both, side by side."""
        return self.written.drop(columns=self.added.columns, errors="ignore").join(self.added)


def score(manifest: Source, metrics: Metrics = ("psnr", "ssim"), **options: Any) -> pd.DataFrame:
    """The manifest's columns, and one for each metric.

    Args:
        manifest: a file or a DataFrame, with the paths `reference` and `distorted`. Or it is a
            folder of references, and `distorted=["jpeg/", "webp/"]` has the methods' folders.
        metrics: names, `Metric`s, or functions from two N×C×H×W tensors in [0, 1] to N scores. A
            dict names the columns. Give a function `higher_is_better = False` if that is so.
        options: those of `iqabook score`, such as `maps="maps/"` or `keep_going=True`.

    Example:
        >>> import iqabook, pandas as pd, PIL.Image, tempfile
        >>> def peak(reference, distorted):
        ...     return 255 * (reference - distorted).abs().amax((1, 2, 3))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     files = {"reference": f"{folder}/a.png", "distorted": f"{folder}/b.png"}
        ...     for path, level in zip(files.values(), (100, 105)):
        ...         PIL.Image.new("L", (8, 8), level).save(path)
        ...     table = iqabook.score(pd.DataFrame([files]), ["psnr", peak])
        >>> table[["psnr", "peak"]].round(2)
            psnr  peak
        0  34.15   5.0
    """
    found = scored(manifest, metrics, Settings(**options))
    if found.failures:
        warnings.warn(f"some scores are missing:{listing(found.failures)}", stacklevel=2)
    if found.table is None:
        return found.whole
    if isinstance(manifest, pd.DataFrame):
        added = found.added.set_axis(found.table.cells.index).reindex(range(len(manifest)))
        whole = manifest.assign(**{str(name): own.array for name, own in added.items()})
        return whole.iloc[found.table.cells.index] if options.get("where") else whole
    table = found.whole
    for name in found.written.columns.difference([*path_columns(table), "source"]):
        with suppress(InputError):
            if name not in found.added and not table[name].str.match(r"0\d").any():  # 007 is a name
                numbers = found.table.numbers(name, gaps=True, infinite=True).to_numpy()
                table[name] = numbers
    table.attrs["folder"] = str(found.table.path.resolve().parent)
    return table


def scored(source: Source, asked: Metrics, settings: Settings) -> Scored:
    """All that `iqabook score` does. Bad input is refused before the first pair is scored."""
    metrics = build_metrics(asked, crop_border=settings.crop_border, compile=settings.compile)
    of_images = {name: metric for name, metric in metrics.items() if isinstance(metric, Metric)}
    how = _how(metrics, of_images, settings)
    extras = {name for metric in of_images.values() for name in metric.extras}
    mixes = settings.mixing is not None
    extras |= {"background"} if mixes else set()
    compares = mixes or any(getattr(own, "needs_reference", True) for own in metrics.values())
    pairs, written, table = _pairs(source, settings, how, extras, bool(of_images), compares)
    for name in ("background", "saliency"):
        if (path := getattr(settings, name)) is not None:
            if name not in extras:
                raise InputError(f"nothing that was asked for uses --{name}")
            pairs = pairs.assign(**{name: str(path)})
    inputs = [*pairs[path_columns(pairs)].to_numpy().ravel(), *([table.path] if table else [])]
    scenes, pairs = pairs, pairs if compares else pairs[["distorted"]]
    mixing = _mixing(settings.mixing, pairs, table)
    if taken := [n for n in [*metrics, *["bpp"] * settings.bpp] if n.lower() in written]:
        raise InputError(
            f"{table.path if table else 'the table'} already has a column {', '.join(taken)}; "
            "name the new one, as in ssim@again"
        )
    check_output(settings.output, inputs)
    mapped = check_maps(settings.maps, metrics, inputs) if settings.maps else {}

    device = pick_device(settings.device)
    unfinished = unfinished_rows(settings.output, pairs.assign(mixing=mixing), of_images, how)
    with saying_what_is_kept(unfinished, len(pairs)):
        if of_images:
            added = resumed(pairs, of_images, device, mixing, how, unfinished)
        else:
            added = score_holograms(pairs, metrics, device, how=how)
    done = added.notna().any(axis=1)
    if settings.bpp or (table is None and "method" in written):
        rates = pairs["distorted"][done].map(lambda path: _bits_per_pixel(path, settings.bpp))
        added = rates.to_frame("bpp").reindex(added.index).dropna(axis=1, how="all").join(added)
    if stated := stated_directions({n: bool(m.higher_is_better) for n, m in metrics.items()}):
        added[DIRECTIONS] = written[DIRECTIONS] + f" {stated}" if DIRECTIONS in written else stated
    found = Scored(written, added, table, sorted({*how.failures}))
    if settings.output:
        write_table(found.whole, settings.output)
    if unfinished and not found.failures:
        unfinished.path.unlink(missing_ok=True)
    warn_of_learnt_scenes(scenes[done], metrics)
    if settings.maps:
        write_maps(pairs.join(added[[*mapped]]), mapped, Path(settings.maps), device, mixing, how)
    return found


def _how(
    metrics: Mapping[str, nn.Module], of_images: Mapping[str, Metric], settings: Settings
) -> Scoring:
    if len(of_images) < len(metrics) and (of_images or settings.mixing is not None):
        raise InputError("measures of holograms cannot be mixed with those of pictures")
    if not of_images and (settings.peak is not None or settings.to_srgb or settings.bpp):
        raise InputError("--peak, --to-srgb and --bpp are for pictures, and not for holograms")
    if settings.workers is not None and settings.workers < 1:
        raise InputError("--workers must be 1 or more")
    # A user's own function may not be safe in threads.
    usual = (
        any(isinstance(own, CustomMetric) for own in metrics.values()) or torch.get_num_threads()
    )
    threads = settings.workers or int(usual)
    return Scoring(
        settings.peak, settings.to_srgb, threads, keep_going=settings.keep_going, trim=settings.trim
    )


def _pairs(
    source: Source,
    settings: Settings,
    how: Scoring,
    extras: set[str],
    of_images: bool,
    compares: bool,
) -> tuple[pd.DataFrame, pd.DataFrame, Table | None]:
    """The pairs with paths that can be opened, the columns to write, and any manifest's table."""
    given = settings.distorted
    folders = [given] if isinstance(given, str | os.PathLike) else [*given]
    if not isinstance(source, pd.DataFrame):
        if settings.where and (folders or os.path.isdir(source)):
            raise InputError(
                "--where selects the rows of a manifest, and not the files of a folder"
            )
        source, find = Path(source), find_images if of_images else find_holograms
        if folders:
            unpaired, parts = how.failures if how.keep_going else None, []
            for method, path in method_names(folders):
                part = pair_up(source, path, find, unpaired, settings.suffix)
                is_named = len(folders) > 1 or not os.path.exists(folders[0])
                parts.append(part.assign(method=method) if is_named else part)
            pairs = pd.concat(parts, ignore_index=True)
            return pairs, pairs, None
        suffix = source.suffix.lower()
        listed = suffix in TABLE_SUFFIXES or not (suffix in ARRAY_SUFFIXES or is_picture(source))
        if source.is_dir() or not listed:
            if compares:
                raise InputError(
                    f"{source} is not a manifest: give a distorted path as well, "
                    "or only metrics that need no reference"
                )
            pairs = single_pictures(source)
            return pairs, pairs, None
    if folders or settings.suffix:
        raise InputError("a manifest names its own pairs, and takes no folders and no --suffix")
    reading: dict[str, Any] = {"references": compares, "missing_allowed": how.keep_going}
    manifest = read_manifest(
        source, settings.encoding, scores=False, extras=extras, where=settings.where, **reading
    )
    written = manifest.table.with_decimal_points().reset_index(drop=True)
    return manifest.pairs, written, manifest.table


def _mixing(
    given: str | float | None, pairs: pd.DataFrame, table: Table | None
) -> "pd.Series[float] | None":
    """λ for each pair, from a number or from a manifest's column."""
    if given is None:
        return None
    if "background" not in pairs:
        raise InputError("--mixing needs --background, or a manifest with that column")
    try:
        return pairs.assign(mixing=float(given))["mixing"]
    except ValueError:
        if table is None:
            raise InputError(f"--mixing must be a number from 0 to 1, not {given!r}") from None
        return table.numbers(table.column(str(given)), lowest=0)


def _bits_per_pixel(path: str, any_format: bool) -> float:
    counts = any_format or Path(path).suffix.lower() in CODEC_SUFFIXES
    return 8 * os.path.getsize(path) / pixel_count(path) if counts else math.nan
