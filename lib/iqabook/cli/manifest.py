"""Write the manifest of a public dataset that lies unpacked in its official layout."""

import argparse
from pathlib import Path

from iqabook.cli.output import check_output, deliver
from iqabook.runtime.paper import declared, joined


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = ["live", "csiq", "tid2013", "kadid10k", "koniq10k", "clive", "flive", "spaq"]
    parser.add_argument("name", help=", ".join([*names, *joined(declared("layouts"))]))
    parser.add_argument("folder", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="a file in place of standard output")


def main(options: argparse.Namespace) -> int:
    from iqabook.datasets.layouts.catalogue import load_dataset
    from iqabook.datasets.manifest import write_manifest

    pairs = load_dataset(options.name, options.folder)
    if options.output is None:
        deliver(pairs, None)
    else:
        own_files = [path for path in options.folder.rglob("*") if path.name != "manifest.csv"]
        check_output(options.output, own_files)
        write_manifest(pairs, options.output, within=options.output.resolve().parent)
    return 0
