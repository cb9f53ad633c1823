"""DVC's command line, with its own records written whole: `python -m iqabook.pipeline.safe_dvc`.

DVC empties `dvc.lock` and `.dvc/tmp/rwlock` before it writes them again. A kill or a full disk at
that moment would lose the record of finished stages, or stop every later command.
"""

import gc
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from iqabook.io.files import atomic
from iqabook.pipeline.children import stop_with_parent
from iqabook.pipeline.recovery import LOCK_FILE, drop_recorded_pieces, drop_scratch
from iqabook.runtime.processes import GC_THRESHOLD

RUNNING_STAGES = Path(".dvc/tmp/rwlock")


def main(arguments: list[str]) -> int:
    """Run a DVC command in the workspace that is the current folder."""
    from dvc.cli import main as dvc
    from dvc.fs import LocalFileSystem

    plain_open = LocalFileSystem.open

    def open_records_whole(system: Any, path: str, mode: str = "r", **options: Any) -> Any:
        if mode in ("w", "w+") and Path(path).name in (LOCK_FILE, RUNNING_STAGES.name):
            return _written_whole(Path(path))
        return plain_open(system, path, mode, **options)

    LocalFileSystem.open = open_records_whole
    _drop_if_cut_short(RUNNING_STAGES)
    status: int = dvc(arguments)
    if status == 0:
        drop_scratch(Path(LOCK_FILE))
        drop_recorded_pieces(Path.cwd())
    return status


@contextmanager
def _written_whole(path: Path) -> Iterator[IO[str]]:
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        yield stream


def _drop_if_cut_short(running: Path) -> None:
    """Plain DVC may have left it so. It only lists running commands, so nothing is lost."""
    try:
        json.loads(running.read_bytes())
    except (FileNotFoundError, ValueError):
        running.unlink(missing_ok=True)


if __name__ == "__main__":
    gc.set_threshold(GC_THRESHOLD)
    stop_with_parent()
    sys.exit(main(sys.argv[1:]))
