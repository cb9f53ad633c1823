"""The exceptions that blame the input or the machine, and not the program."""

from collections.abc import Sequence


class InputError(ValueError):
    """A file, tensor or parameter is unusable. The command line prints it without a traceback."""


class DiskFullError(InputError):
    """A file could not be written for lack of room. What stood under its name is unchanged."""


class UnsupportedError(InputError):
    """A file may be sound, but what is installed cannot read it."""


def listing(problems: Sequence[str], limit: int = 50) -> str:
    """Indented lines for an error message, cut off after `limit`."""
    lines = [f"\n  {problem}" for problem in problems[:limit]]
    if len(problems) > limit:
        lines.append(f"\n  and {len(problems) - limit} more")
    return "".join(lines)
