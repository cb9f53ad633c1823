"""The benchmark's ranking on human ratings, with any metrics of your own among the others."""

import argparse
import sys
from pathlib import Path

from iqabook.cli.output import deliver

ON_A_TERMINAL = ["metric", "srcc", "srcc_low", "srcc_high", "krcc", "plcc", "beats", "loses_to"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    text = "a metric as `score -m` takes it, or a table of scores that were made elsewhere"
    add("--add", action="append", default=[], metavar="METRIC|TABLE", help=text)
    text = "kadid10k (the default), live, tid2013 or biq2021, and where its pictures are"
    add("--dataset", default="kadid10k", metavar="NAME[=FOLDER]", help=text)
    text = "for the ranking, the paired tests, each picture's scores and the figures"
    add("-o", "--output", type=Path, metavar="FOLDER", help=text)
    add("--lower-is-better", metavar="COLUMN,…", default="", help="of the added ones")
    add("--device", default="auto", help="auto, cpu, cuda, cuda:N or mps")
    add("--workers", type=int, metavar="N", help="threads that score")
    add("--encoding", help="of a table that is not Unicode, such as cp1251")


def main(options: argparse.Namespace) -> int:
    from iqabook.api.ranking import leaderboard

    table = leaderboard(**{key: value for key, value in vars(options).items() if key != "command"})
    deliver(table[ON_A_TERMINAL] if sys.stdout.isatty() else table, None)
    return 0
