"""Score files, folders, or the rows of a manifest. A column per metric."""

import argparse
import sys
from pathlib import Path

from iqabook.cli.output import add_table_arguments, deliver, settings_of
from iqabook.runtime.errors import listing

INCOMPLETE = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", type=Path, help="a picture, a folder, or a manifest")
    text = "a picture or a folder to compare; or one for each method, as PATH or NAME=PATH"
    parser.add_argument("distorted", nargs="*", help=text)
    text = "names from `iqabook metrics`, or module:function (default: psnr,ssim)"
    form = "NAME[=WEIGHTS][@COLUMN],…"
    parser.add_argument("-m", "--metrics", action="append", metavar=form, help=text)
    text = "what follows the reference's name in a distorted picture's, such as x4 or '_q*'"
    parser.add_argument("--suffix", default="", metavar="PATTERN", help=text)
    text = "add each file's bits per pixel, as is done unasked for several codecs' folders"
    parser.add_argument("--bpp", action="store_true", help=text)
    text = "write each metric's map of each pair, in which more is worse"
    parser.add_argument("--maps", type=Path, metavar="FOLDER", help=text)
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
    text = "cut a pair that differs by a few pixels to one size, at the bottom and right"
    add("--trim", action="store_true", help=text)
    text = f"leave the scores that fail empty, list the causes, and exit with {INCOMPLETE}"
    add("--keep-going", action="store_true", help=text)
    add("--compile", action="store_true", help="fuse the metrics with torch.compile, for long runs")
    add("--workers", type=int, metavar="N", help="threads that score (default: one for each core)")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.api.scoring import Settings, scored

    asked = ",".join(options.metrics or ["psnr,ssim"])
    found = scored(options.reference, asked, settings_of(Settings, options))
    if options.output is None:
        deliver(found.whole, None)
    if found.failures:
        causes = listing(found.failures, len(found.failures))
        print(
            f"iqabook: error: some scores are missing, and the rest are written:{causes}",
            file=sys.stderr,
        )
    return INCOMPLETE if found.failures else 0
