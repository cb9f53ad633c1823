"""Score files, folders, or the rows of a manifest. Writes CSV, a column per metric."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iqabook.cli.output import add_table_arguments, deliver
from iqabook.io.files import check_output
from iqabook.runtime.errors import InputError, listing

if TYPE_CHECKING:
    import pandas as pd
    from torch import nn

    from iqabook.io.tables import Table

INCOMPLETE = 3
TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", type=Path, help="a picture, a folder, or a manifest")
    parser.add_argument("distorted", type=Path, nargs="?", help="a picture or a folder to compare")
    text = "names from `iqabook metrics`, each with any checkpoint or setting (default: psnr,ssim)"
    parser.add_argument("-m", "--metrics", action="append", metavar="NAME[=WEIGHTS],…", help=text)
    parser.add_argument("--background", type=Path, help="the picture behind AR content")
    parser.add_argument("--saliency", type=Path, help="the reference's saliency map")
    text = "score λ·distorted + (1 − λ)·background, for pictures that are not yet superimposed"
    parser.add_argument("--mixing", metavar="λ|COLUMN", help=text)
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda, cuda:N or mps")
    add = parser.add_argument
    text = "the level of white in files of more than 8 bits, such as 4095 for 12 bits in 16"
    add("--peak", type=float, metavar="LEVEL", help=text)
    add("--to-srgb", action="store_true", help="convert each picture from its colour profile")
    add("--crop-border", type=int, default=0, metavar="PIXELS", help="to leave out on every side")
    text = f"leave the scores that fail empty, list the causes, and exit with {INCOMPLETE}"
    add("--keep-going", action="store_true", help=text)
    add("--compile", action="store_true", help="fuse the metrics with torch.compile, for long runs")
    add("--workers", type=int, metavar="N", help="threads that score (default: one for each core)")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from torch import get_num_threads

    from iqabook.datasets.folders import pair_up, single_pictures
    from iqabook.datasets.manifest import path_columns, read_manifest
    from iqabook.evaluation.hologram_scoring import score_holograms
    from iqabook.evaluation.scoring import Scoring, score_pairs
    from iqabook.holography.field_files import ARRAY_SUFFIXES, find_holograms
    from iqabook.io.images import find_images, is_picture
    from iqabook.metrics.base import Metric
    from iqabook.runtime.devices import pick_device

    settings = {"crop_border": options.crop_border, "compile": options.compile}
    metrics = build_metrics(",".join(options.metrics or ["psnr,ssim"]), **settings)
    of_images = {name: metric for name, metric in metrics.items() if isinstance(metric, Metric)}
    if len(of_images) < len(metrics) and (of_images or options.mixing):
        raise InputError("measures of holograms cannot be mixed with those of pictures")
    if not of_images and (options.peak is not None or options.to_srgb):
        raise InputError("--peak and --to-srgb are for pictures, and not for holograms")
    if options.workers is not None and options.workers < 1:
        raise InputError("--workers must be 1 or more")
    # A user's own function may not be safe in threads.
    threads = options.workers or (1 if any(":" in name for name in metrics) else get_num_threads())
    how = Scoring(options.peak, options.to_srgb, threads, keep_going=options.keep_going)
    extras = {name for metric in of_images.values() for name in metric.extras}
    extras |= {"background"} if options.mixing else set()
    compares = not of_images or options.mixing or any(m.needs_reference for m in of_images.values())
    table = None
    if options.distorted is not None:
        find = find_images if of_images else find_holograms
        pairs = written = pair_up(
            options.reference, options.distorted, find, how.failures if how.keep_going else None
        )
    elif (
        options.reference.is_dir()
        or (suffix := options.reference.suffix.lower()) in ARRAY_SUFFIXES
        or (suffix not in TABLE_SUFFIXES and is_picture(options.reference))
    ):
        if compares:
            raise InputError(
                f"{options.reference} is not a manifest: give a distorted path as well, "
                "or only metrics that need no reference"
            )
        pairs = written = single_pictures(options.reference)
    else:
        file = options.reference, options.encoding
        manifest = read_manifest(
            *file,
            scores=False,
            references=bool(compares),
            extras=extras,
            missing_allowed=how.keep_going,
        )
        table = manifest.table
        pairs, written = manifest.pairs, table.with_decimal_points().reset_index(drop=True)
    for name in ("background", "saliency"):
        if (path := getattr(options, name)) is not None:
            if name not in extras:
                raise InputError(f"nothing that was asked for uses --{name}")
            pairs = pairs.assign(**{name: str(path)})
    inputs = [options.reference, *pairs[path_columns(pairs)].to_numpy().ravel()]
    pairs = pairs if compares else pairs[["distorted"]]
    mixing = _mixing(options.mixing, pairs, table)
    if taken := [name for name in metrics if name in written]:
        raise InputError(f"{options.reference} already has a column {', '.join(taken)}")
    check_output(options.output, inputs)

    device = pick_device(options.device)
    try:
        if of_images:
            scores = score_pairs(pairs, of_images, device, mixing=mixing, how=how)
        else:
            scores = score_holograms(pairs, metrics, device, how=how)
    except InputError as error:
        advice = "\nWith --keep-going, the other pictures are scored all the same" * (
            len(pairs) > 1
        )
        raise InputError(f"{error}{advice}") from error
    deliver(written.join(scores), options.output)
    if failures := sorted({*how.failures}):
        causes = listing(failures, len(failures))
        print(
            f"iqabook: error: some scores are missing, and the rest are written:{causes}",
            file=sys.stderr,
        )
    return INCOMPLETE if failures else 0


def _mixing(
    given: str | None, pairs: "pd.DataFrame", table: "Table | None"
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
        return table.numbers(table.column(given), lowest=0)


def build_metrics(text: str, **settings: Any) -> "dict[str, nn.Module]":
    """Metrics by column name from `name,name=weights,…`."""
    from iqabook.papers.registry import metric

    metrics: dict[str, nn.Module] = {}
    for entry in filter(str.strip, text.split(",")):
        name, _, weights = (part.strip() for part in entry.partition("="))
        if name in metrics:
            raise InputError(f"the metric {name} is named twice")
        metrics[name] = metric(name, os.path.expanduser(weights) if weights else None, **settings)
    if not metrics:
        raise InputError("-m names no metric")
    return metrics
