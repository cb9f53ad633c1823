"""Argument parsing and error reporting. Commands import torch only when they run."""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version

from iqabook.cli import (
    compare,
    evaluate,
    fetch,
    fit,
    leaderboard,
    manifest,
    metrics,
    mos,
    run,
    score,
    verify,
)
from iqabook.runtime.errors import InputError
from iqabook.runtime.memory import stay_within_memory
from iqabook.runtime.processes import GC_THRESHOLD


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command.

    The exit status is 0 on success, 1 if results differ, 2 for bad input, and 3 if some scores
    are missing under `--keep-going`.
    """
    if arguments is None:  # the process is ours
        gc.set_threshold(GC_THRESHOLD)
        atexit.register(gc.freeze)
    parser = argparse.ArgumentParser("iqabook", description="Perceptual image quality.")
    parser.add_argument("--version", action="version", version=f"iqabook {version('iqabook')}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    jobs = score, compare, evaluate, leaderboard, fit, mos
    for module in (*jobs, metrics, manifest, fetch, run, verify):
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(command=module.main)
    if isinstance(sys.stdout, io.TextIOWrapper):  # tables are UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8")
    options = parser.parse_args(arguments)
    if arguments is None and options.command is score.main:
        stay_within_memory()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return int(options.command(options))
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError) as error:
        print(f"iqabook: error: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("iqabook: error: the input needs more memory than there is", file=sys.stderr)
        return 2
    except KeyboardInterrupt as interrupt:
        print(f"iqabook: interrupted. {interrupt}".rstrip(), file=sys.stderr)
        return 130


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"iqabook: warning: {message}", file=sys.stderr)
