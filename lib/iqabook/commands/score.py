"""Scoring a manifest, or folders of pictures."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import torch
from torch import nn

from iqabook.commands.asked_metrics import build_metrics, warn_of_learnt_scenes
from iqabook.commands.directions import DIRECTIONS, stated_directions
from iqabook.commands.maps import check_maps, write_maps
from iqabook.commands.options import (
    TABLE_SUFFIXES,
    Conditions,
    File,
    Folder,
    Metrics,
    Shell,
    Source,
    print_table,
)
from iqabook.commands.unfinished import resumed, saying_what_is_kept, unfinished_rows
from iqabook.datasets.folders import (
    BITSTREAM_SUFFIXES,
    Finder,
    method_names,
    pair_up,
    single_pictures,
)
from iqabook.datasets.manifest import path_columns, read_manifest
from iqabook.holography.field_files import ARRAY_SUFFIXES, find_holograms
from iqabook.io.files import PathLike, check_output
from iqabook.io.images import find_images, is_picture, pixel_count
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import CustomMetric
from iqabook.papers.registry import seen_from
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError, listing
from iqabook.scoring.holograms import score_holograms
from iqabook.scoring.pairs import Scoring

# A PNG or a TIFF is usually a decoder's output, whose size says nothing of the codec.
CODEC_SUFFIXES = frozenset(
    ".jpg .jpeg .jpe .jfif .webp .jxl .avif .heic .heif .hif .jp2 .j2k .j2c .jpc .jpf .jpx".split()
)
INCOMPLETE = 3
# `ssim` reduces a large picture, and would miss its detail.
DEFAULT_METRICS = ("psnr", "ssim", "ssim_fullres")


@dataclass
class Scores:
    """The input's own columns as `written`, the `added` ones, and why any scores are missing.

    Attributes:
        table: the rows of the manifest, if there is one.
        frame: the DataFrame that they were read from, if they were.
        selected: whether a condition chose the rows.
    """

    written: pd.DataFrame
    added: pd.DataFrame
    failures: list[str]
    table: Table | None
    frame: pd.DataFrame | None
    selected: bool

    @property
    def whole(self) -> pd.DataFrame:
        """Both, side by side."""
        return self.written.drop(columns=self.added.columns, errors="ignore").join(self.added)


def scored(
    manifest: Source,
    metrics: Annotated[Metrics, Shell(list[str], metavar="NAME,…")] = DEFAULT_METRICS,
    *,
    distorted: Annotated[PathLike | Sequence[PathLike], Shell(list[str], positional=True)] = (),
    suffix: str = "",
    bpp: bool = False,
    file_bpp: bool = False,
    maps: Folder = None,
    background: File = None,
    saliency: File = None,
    mixing: Annotated[str | float | None, Shell(str, metavar="λ|COLUMN")] = None,
    device: str = "auto",
    peak: float | None = None,
    to_srgb: bool = False,
    ignore_profiles: bool = False,
    crop_border: int = 0,
    viewing: float = 1,
    trim: bool = False,
    keep_going: bool = False,
    compile: bool = False,
    workers: int | None = None,
    output: File = None,
    encoding: str | None = None,
    where: Conditions = (),
) -> Scores:
    """Score files, folders, or the rows of a manifest. Each metric adds a column.

    Bad input is refused before the first pair is scored.

    Args:
        manifest: a table with the paths `reference` and `distorted`; or a picture or a folder,
            which is the reference if distorted ones are given.
        metrics: names from `iqabook metrics`, each as `NAME`, `NAME=WEIGHTS` or `NAME@COLUMN`, or
            `module:function`. Python also takes `Metric`s, functions from two N×C×H×W tensors in
            [0, 1] to N scores, and a dict that names the columns. Give a function
            `higher_is_better = False` if that is so.
        distorted: a picture or a folder to compare; or one for each method, as PATH or NAME=PATH.
        suffix: what follows the reference's name in a distorted picture's, such as `x4` or `_q*`.
        bpp: add the bits per pixel of each compressed file, or of the bitstream beside a decoded
            one, as is done unasked for several codecs' folders.
        file_bpp: the same of each picture's own file, even if that is a PNG or a TIFF.
        maps: a folder for each metric's map of each pair, in which more is worse.
        background: the picture behind AR content.
        saliency: the reference's saliency map.
        mixing: score λ·distorted + (1 − λ)·background, for pictures that are not yet superimposed.
        device: auto, cpu, cuda, cuda:N or mps.
        peak: the level of white in files of more than 8 bits, such as 4095 for 12 bits in 16.
        to_srgb: convert both pictures from their colour profiles to sRGB.
        ignore_profiles: compare the samples as they are stored, even if the profiles differ.
        crop_border: pixels to leave out on every side.
        viewing: for the trained models, the viewer's distance as a multiple of the usual one.
        trim: cut a pair that differs by a few pixels to one size, at the bottom and right.
        keep_going: leave the scores that fail empty, and list the causes. The command exits with 3.
        compile: fuse the metrics with `torch.compile`, for long runs.
        workers: threads that score; by default one for each core.
        output: a file for the table: .csv, .html or .tex.
        encoding: of a table that is not Unicode, such as cp1251.
        where: use only such rows, as in `set=test`; `!=` leaves them out. There may be several.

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
    built = build_metrics(metrics, crop_border=crop_border, compile=compile)
    built = built if viewing == 1 else seen_from(viewing, built)
    of_images = {name: metric for name, metric in built.items() if isinstance(metric, Metric)}
    mixes = mixing is not None
    if len(of_images) < len(built) and (of_images or mixes):
        raise InputError("measures of holograms cannot be mixed with those of pictures")
    if not of_images and (to_srgb or bpp or file_bpp):
        raise InputError("--to-srgb and --bpp are for pictures, and not for holograms")
    how = Scoring(peak, to_srgb, _threads(workers, built), keep_going=keep_going, trim=trim)
    how.ignore_profiles, bpp = ignore_profiles, bpp or file_bpp
    extras = {name for metric in of_images.values() for name in metric.extras}
    extras |= {"background"} if mixes else set()
    compares = mixes or any(getattr(own, "needs_reference", True) for own in built.values())

    folders = [distorted] if isinstance(distorted, str | os.PathLike) else [*distorted]
    frame, table = manifest if isinstance(manifest, pd.DataFrame) else None, None
    if isinstance(manifest, pd.DataFrame) or (not folders and _is_manifest(Path(manifest))):
        if folders or suffix:
            raise InputError("a manifest names its own pairs, and takes no folders and no --suffix")
        reading: dict[str, Any] = {"references": compares, "missing_allowed": keep_going}
        read = read_manifest(
            manifest, encoding, scores=False, extras=extras, where=where, **reading
        )
        pairs, table = read.pairs, read.table
        written = table.with_decimal_points().reset_index(drop=True)
    elif where:
        raise InputError("--where selects the rows of a manifest, and not the files of a folder")
    elif folders:
        find = find_images if of_images else find_holograms
        pairs = written = _of_methods(Path(manifest), folders, find, how, suffix)
    elif compares:
        raise InputError(
            f"{manifest} is not a manifest: give a distorted path as well, "
            "or only metrics that need no reference"
        )
    else:
        pairs = written = single_pictures(Path(manifest))
    for name, path in {"background": background, "saliency": saliency}.items():
        if path is not None:
            if name not in extras:
                raise InputError(f"nothing that was asked for uses --{name}")
            pairs = pairs.assign(**{name: str(path)})
    inputs = [*pairs[path_columns(pairs)].to_numpy().ravel(), *([table.path] if table else [])]
    scenes, pairs = pairs, pairs if compares else pairs[["distorted"]]
    shares = _mixing(mixing, pairs, table)
    if taken := [n for n in [*built, *["bpp"] * bpp] if n.lower() in written]:
        raise InputError(
            f"{table.path if table else 'the table'} already has a column {', '.join(taken)}; "
            "name the new one, as in ssim@again"
        )
    has_rates = bpp or (table is None and "method" in written)
    coded = pairs["distorted"].map(str if file_bpp else _coded_file) if has_rates else None
    if bpp and coded is not None and (decoded := [*pairs["distorted"][coded == ""]]):
        raise InputError(
            "the size of a decoded picture says nothing of its codec, and these have no bitstream "
            f"such as NAME.bin beside them. --file-bpp counts their files:{listing(decoded, 10)}"
        )
    check_output(output, inputs)
    how.paths = [*pairs.filter(["reference", "distorted"]).to_numpy().ravel()]
    mapped = check_maps(maps, built, inputs) if maps else {}

    chosen = pick_device(device)
    unfinished = unfinished_rows(output, pairs.assign(mixing=shares), of_images, how)
    with saying_what_is_kept(unfinished, len(pairs)):
        if of_images:
            added = resumed(pairs, of_images, chosen, shares, how, unfinished)
        else:
            added = score_holograms(pairs, built, chosen, how=how)
    done = added.notna().any(axis=1)
    if coded is not None:
        counted = pairs["distorted"][done & (coded != "")]
        sizes = zip(
            map(os.path.getsize, coded[counted.index]), map(pixel_count, counted), strict=True
        )
        rates = pd.Series([8 * size / pixels for size, pixels in sizes], counted.index, float)
        added = rates.to_frame("bpp").reindex(added.index).dropna(axis=1, how="all").join(added)
    if stated := stated_directions({n: bool(m.higher_is_better) for n, m in built.items()}):
        added[DIRECTIONS] = written[DIRECTIONS] + f" {stated}" if DIRECTIONS in written else stated
    found = Scores(written, added, sorted({*how.failures}), table, frame, bool(where))
    if output:
        write_table(found.whole, output)
    if unfinished and not found.failures:
        unfinished.path.unlink(missing_ok=True)
    warn_of_learnt_scenes(scenes[done], built)
    if maps:
        write_maps(pairs.join(added[[*mapped]]), mapped, Path(maps), chosen, shares, how)
    return found


# Python gets numbers. The command calls what this wraps, and prints the cells as they were written.
@wraps(scored, assigned=["__doc__"])
def score(*arguments: Any, **options: Any) -> pd.DataFrame:
    found = scored(*arguments, **options)
    if found.failures:
        warnings.warn(f"some scores are missing:{listing(found.failures)}", stacklevel=2)
    if found.table is None:
        return found.whole
    if (frame := found.frame) is not None:
        added = found.added.set_axis(found.table.cells.index).reindex(range(len(frame)))
        whole = frame.assign(**{str(name): own.array for name, own in added.items()})
        return whole.iloc[found.table.cells.index] if found.selected else whole
    table = found.whole
    for name in found.written.columns.difference([*path_columns(table), "source"]):
        with suppress(InputError):
            if name not in found.added and not table[name].str.match(r"0\d").any():  # 007 is a name
                numbers = found.table.numbers(name, gaps=True, infinite=True).to_numpy()
                table[name] = numbers
    table.attrs["folder"] = str(found.table.path.resolve().parent)
    return table


def show(found: Scores, output: Path | None) -> int:
    """Print the table unless a file has it, and why any scores are missing."""
    if output is None:
        print_table(found.whole)
    if not found.failures:
        return 0
    text = "iqabook: error: some scores are missing, and the rest are written"
    print(f"{text}:{listing(found.failures, len(found.failures))}", file=sys.stderr)
    return INCOMPLETE


def _threads(workers: int | None, metrics: Mapping[str, nn.Module]) -> int | None:
    if workers is not None and workers < 1:
        raise InputError("--workers must be 1 or more")
    # A user's own function may not be safe in threads.
    has_own = any(isinstance(metric, CustomMetric) for metric in metrics.values())
    return workers or (None if has_own else torch.get_num_threads())


def _is_manifest(path: Path) -> bool:
    suffix = path.suffix.lower()
    return not path.is_dir() and (
        suffix in TABLE_SUFFIXES or not (suffix in ARRAY_SUFFIXES or is_picture(path))
    )


def _of_methods(
    reference: Path, folders: list[PathLike], find: Finder, how: Scoring, suffix: str
) -> pd.DataFrame:
    """Each folder's pairs, with a column `method` if there are several or it was given a name."""
    is_named, parts = len(folders) > 1 or not os.path.exists(folders[0]), []
    for method, path in method_names(folders):
        part = pair_up(reference, path, find, how.failures if how.keep_going else None, suffix)
        parts.append(part.assign(method=method) if is_named else part)
    return pd.concat(parts, ignore_index=True)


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


def _coded_file(path: str) -> str:
    """The file that a codec wrote for a picture: itself, or a bitstream beside it; or empty."""
    if Path(path).suffix.lower() in CODEC_SUFFIXES:
        return path
    beside = (Path(path).with_suffix(suffix) for suffix in BITSTREAM_SUFFIXES)
    return str(next(filter(Path.is_file, beside), ""))
