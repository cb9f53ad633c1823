"""Write the manifest of a public dataset that lies unpacked in its official layout."""

import argparse
from pathlib import Path

from iqabook.cli.output import deliver
from iqabook.io.files import check_output
from iqabook.runtime.paper import declared, joined


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = ["live", "csiq", "tid2013", "kadid10k", "cid22", "koniq10k", "clive", "flive", "spaq"]
    names += ["biq2021"]
    parser.add_argument("name", help=", ".join([*names, *joined(declared("layouts"))]))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--distortions", metavar="NAME,…", help="only these (default: all)")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every N-th row")
    parser.add_argument("-o", "--output", type=Path, help="a file in place of standard output")


def main(options: argparse.Namespace) -> int:
    from iqabook.datasets.layouts.catalogue import load_dataset
    from iqabook.datasets.manifest import write_manifest
    from iqabook.datasets.parameters import Subset

    kinds = options.distortions.split(",") if options.distortions else None
    subset = Subset.checked({"distortions": kinds, "every": options.every})
    pairs = load_dataset(options.name, options.folder, subset=subset)
    if options.output is None:
        deliver(pairs, None)
    else:
        own_files = [path for path in options.folder.rglob("*") if path.name != "manifest.csv"]
        check_output(options.output, own_files)
        write_manifest(pairs, options.output, within=options.output.resolve().parent)
    return 0
