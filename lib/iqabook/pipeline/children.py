"""Running DVC so that it, and the stage that it runs, stop when `iqabook run` does."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

PARENT_VARIABLE = "IQABOOK_PARENT"


def call_with_children(command: Sequence[str], folder: Path, environment: Mapping[str, str]) -> int:
    """The command's exit status. SIGTERM and a closed terminal end it and all that it started."""

    def stop(number: int, _: object) -> None:
        _stop_children()
        raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    # Under nohup, SIGHUP stays ignored.
    numbers = [n for n in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) == signal.SIG_DFL]
    before = {number: signal.signal(number, stop) for number in numbers if is_main}
    try:
        own = {**environment, PARENT_VARIABLE: str(os.getpid())}
        return subprocess.call(command, cwd=folder, env=own)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def stop_with_parent() -> None:
    """In that command: end too if the caller is killed outright, and so cannot say so."""

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        _stop_children()
        os._exit(1)

    if parent := os.environ.pop(PARENT_VARIABLE, None):
        threading.Thread(target=watch, args=[int(parent)], daemon=True).start()


def _stop_children() -> None:
    """At once, since every file is written whole or not at all."""
    children = psutil.Process().children(recursive=True)
    # Halted, none starts another. The nearest dies last, since this process may end when it does.
    for child in children:
        with suppress(psutil.NoSuchProcess):
            child.suspend()
    for child in reversed(children):
        with suppress(psutil.NoSuchProcess):
            child.kill()
    psutil.wait_procs(children, 1)
