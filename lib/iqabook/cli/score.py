"""Score two files, two folders, or the pairs of a manifest. Writes CSV, a column per metric."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from iqabook.cli.output import add_table_arguments, check_output, deliver
from iqabook.errors import InputError

if TYPE_CHECKING:
    from iqabook.metrics.base import Metric


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", type=Path, help="a picture, a folder, or a manifest")
    parser.add_argument("distorted", type=Path, nargs="?", help="a picture or a folder")
    parser.add_argument(
        "-m",
        "--metrics",
        action="append",
        metavar="NAME[=WEIGHTS],…",
        help="such as ssim,coniqa=coniqa.safetensors (default: psnr,ssim)",
    )
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda, cuda:N or mps")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.datasets.folders import pair_up
    from iqabook.datasets.manifest import PATH_COLUMNS, read_manifest
    from iqabook.devices import pick_device
    from iqabook.evaluation.scoring import score_pairs
    from iqabook.images import IMAGE_SUFFIXES

    if options.distorted is not None:
        pairs = written = pair_up(options.reference, options.distorted)
    elif options.reference.is_dir() or options.reference.suffix.lower() in IMAGE_SUFFIXES:
        raise InputError(f"{options.reference} is not a manifest: give a distorted path as well")
    else:
        manifest = read_manifest(options.reference, options.encoding, scores=False)
        pairs, written = manifest.pairs, manifest.table.cells.reset_index(drop=True)
    metrics = build_metrics(",".join(options.metrics or ["psnr,ssim"]))
    if taken := [name for name in metrics if name in written]:
        raise InputError(f"{options.reference} already has a column {', '.join(taken)}")
    inputs = [options.reference, *(path for column in PATH_COLUMNS for path in pairs[column])]
    check_output(options.output, inputs)

    deliver(written.join(score_pairs(pairs, metrics, pick_device(options.device))), options.output)
    return 0


def build_metrics(text: str) -> "dict[str, Metric]":
    """Metrics by column name from `name,name=weights,…`."""
    from iqabook.registry import metric

    metrics = {}
    for entry in filter(str.strip, text.split(",")):
        name, _, weights = (part.strip() for part in entry.partition("="))
        if name in metrics:
            raise InputError(f"the metric {name} is named twice")
        metrics[name] = metric(name, os.path.expanduser(weights) if weights else None)
    if not metrics:
        raise InputError("-m names no metric")
    return metrics
