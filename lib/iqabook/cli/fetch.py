"""Download pretrained weights into the cache, for later use without a network."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", help="such as alexnet (default: all)")


def main(options: argparse.Namespace) -> int:
    from iqabook.pretrained.weights import SOURCES, find_source

    for name in options.names or SOURCES:
        print(f"{name}: {find_source(name).file.fetch()}")
    return 0
