"""The user's own code and files that parameters name, which DVC has to see change."""

from collections.abc import Iterable
from pathlib import Path

from iqabook.metrics.custom import import_user_module
from iqabook.pipeline.workspace import files_in, workspace
from iqabook.runtime.errors import InputError, listing


def module_files(names: Iterable[str | None]) -> list[Path]:
    """The file of each `module:callable` among some names."""
    modules = (import_user_module(name) for name in names if name and ":" in name)
    return sorted({Path(own.__file__) for own in modules if own.__file__})


def check_tracked(files: Iterable[Path], key: str, tracked: str) -> None:
    """Refuse users' files that the dependency under the parameter `key` does not hold."""
    known = {file.resolve() for file in files_in([workspace() / tracked])}
    if others := [str(file) for file in files if file.resolve() not in known]:
        raise InputError(
            f"DVC would not see these change, so set {key} to the file, or to a folder that holds "
            f"them all:{listing(others)}"
        )
