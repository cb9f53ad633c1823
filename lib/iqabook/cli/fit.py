"""Train a model on your own ratings, and print its agreement on held-out scenes."""

import argparse
import sys
from pathlib import Path
from typing import Any

from iqabook.cli.output import add_where, deliver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "model",
        help="coniqa, cfiqa, ariqa, contrique, contrique_fr, vae_qa, probe, probe_fr or brisque",
    )
    add("manifest", type=Path, help="a table with reference, distorted, and mos or dmos")
    add("-o", "--output", type=Path, required=True, metavar="WEIGHTS", help="the file to write")
    text = "one of the model's recipes, or a YAML file (default with a start: finetune)"
    add("--recipe", metavar="NAME_OR_FILE", help=text)
    text = "shipped (the default, if there are such weights), a version, none, or a checkpoint"
    add("--start", default="shipped", metavar="WEIGHTS", help=text)
    add("--unlabelled", type=Path, metavar="MANIFEST", help="further pairs, without ratings")
    text = "the share of the scenes that only tests (default: 0.2)"
    add("--held-out", type=float, default=0.2, metavar="SHARE", help=text)
    add("--seed", type=int, default=0, metavar="N", help="of the first weights and the batches")
    add("--device", default="auto", help="auto, cpu, cuda, cuda:N or mps")
    add("--encoding", help="of a table that is not Unicode, such as cp1251")
    add_where(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.api.fitting import fit

    settings = {key: value for key, value in vars(options).items() if key != "command"}
    metric: Any = fit(**settings)
    if not sys.stdout.isatty():  # a terminal has just shown it
        deliver(metric.agreement.reset_index(), None)
    return 0
