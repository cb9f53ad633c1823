"""The `iqabook` command: flags and help from each command's function, and errors as messages."""

import inspect
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Annotated, Any

from cyclopts import App, CycloptsError, Parameter

import iqabook
from iqabook.runtime.errors import InputError
from iqabook.runtime.threads import START_UP

# Each command's module, and its line in `iqabook --help`, which loads none of them. A module whose
# function returns a result has `show(result, output)`, which prints it.
COMMANDS = {
    "score": ("score", "Score files, folders, or the rows of a manifest."),
    "compare": ("compare", "Say which codec or restoration method is best."),
    "evaluate": ("evaluate", "Say how well metrics agree with opinion scores."),
    "leaderboard": ("leaderboard", "Rank your metrics among those of the benchmark."),
    "fit": ("fit", "Train a model on your own ratings."),
    "mos": ("mos", "Turn raw ratings or choices into opinion scores."),
    "render": ("render", "Design holograms for a display, and show what it makes of them."),
    "metrics": ("catalogue", "List the metrics."),
    "manifest": ("catalogue", "Write the manifest of a public dataset."),
    "fetch": ("catalogue", "Download pretrained weights and the public ratings."),
    "run": ("run", "Run the pipeline with a profile, from a checkout."),
    "verify": ("verify", "Compare regenerated results with the committed ones."),
}
SHORT_FLAGS = {"metrics": "-m", "output": "-o"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command.

    The exit status is 0 on success, 1 if results differ, 2 for bad input, and 3 if some scores
    are missing under `--keep-going`.
    """
    if arguments is None:  # the process is ours
        exec(START_UP)
    words = [*(sys.argv[1:] if arguments is None else arguments)]
    if isinstance(sys.stdout, io.TextIOWrapper):  # tables are UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        if not words:
            raise InputError(f"name a command: {', '.join(COMMANDS)}. --help describes them")
        app = _app(words[0])
        command, given, _ = app.parse_args(words, print_error=False, exit_on_error=False)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return command(*given.args, **given.kwargs) or 0
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError, CycloptsError) as error:
        print(f"iqabook: error: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("iqabook: error: the input needs more memory than there is", file=sys.stderr)
        return 2
    except KeyboardInterrupt as interrupt:
        print(f"iqabook: interrupted. {interrupt}".rstrip(), file=sys.stderr)
        return 130


def _app(chosen: str) -> App:
    app = App(
        "iqabook",
        "Perceptual image quality.",
        version=lambda: f"iqabook {iqabook.__version__}",
        default_parameter=Parameter(negative=(), json_list=False),
    )
    if chosen in COMMANDS:
        app.command(_command(chosen), chosen, help_epilogue="-h or --help shows this page.")
    else:
        for place, (name, (_, summary)) in enumerate(COMMANDS.items()):
            app.command(App(name, summary, sort_key=place))
    return app


def _command(name: str) -> Callable[..., int | None]:
    """The command's function, with the arguments that a shell can give, and printing its result."""
    module = import_module(f"iqabook.commands.{COMMANDS[name][0]}")
    function = inspect.unwrap(getattr(module, name))
    given = inspect.signature(function).parameters.values()
    signature = inspect.Signature(sorted(map(_on_a_shell, given), key=lambda own: own.kind))

    def command(*words: Any, **flags: Any) -> int | None:
        if not hasattr(module, "show"):
            return function(*words, **flags)
        named = signature.bind(*words, **flags).arguments
        return module.show(function(**named), named.get("output"))

    command.__doc__, vars(command)["__signature__"] = function.__doc__, signature
    return command


def _on_a_shell(argument: inspect.Parameter) -> inspect.Parameter:
    """What has a default is a flag, so that a stray word is never taken for the output."""
    from iqabook.commands.options import Shell

    shell = getattr(argument.annotation, "__metadata__", [Shell(argument.annotation)])[-1]
    kind = argument.kind
    if kind != argument.VAR_POSITIONAL:
        positional = shell.positional or argument.default is argument.empty
        kind = argument.POSITIONAL_ONLY if positional else argument.KEYWORD_ONLY
    how, default = {"alias": SHORT_FLAGS.get(argument.name)} | shell.how, argument.default
    if default is argument.empty or isinstance(default, bool):
        flag = Parameter(**how, show_default=False)
        return argument.replace(kind=kind, annotation=Annotated[shell.kind, flag])
    # cyclopts would hold Python's default to the shell's type. A flag that is absent is not passed.
    shown = ",".join(map(str, default)) if isinstance(default, tuple) else default
    flag = Parameter(**how, show_default=(lambda _: shown) if default else False)
    return argument.replace(kind=kind, annotation=Annotated[shell.kind | None, flag], default=None)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"iqabook: warning: {message}", file=sys.stderr)
