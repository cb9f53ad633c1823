"""Running out of memory as an error with a cause, and not as a traceback or a killed process."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from iqabook.runtime.errors import InputError

ALLOCATION = re.compile(r"allocate|out of memory|bad_alloc|could not (create|execute) a primitive")


@contextmanager
def having_memory(what: str) -> Iterator[None]:
    """Turn a failed allocation into an `InputError`."""
    try:
        yield
    except (MemoryError, RuntimeError) as error:
        if isinstance(error, RuntimeError) and not ALLOCATION.search(str(error)):
            raise
        advice = "Score a part or a smaller copy of it, or give --workers 1"
        raise InputError(f"{what} needs more memory than there is. {advice}") from None


def stay_within_memory() -> None:
    """On Linux, make an allocation fail where the system would otherwise kill this process."""
    # A GPU's driver reserves far more addresses than it uses.
    if sys.platform != "linux" or any(
        Path("/dev", own).exists() for own in ("nvidiactl", "kfd", "dxg")
    ):
        return
    import resource

    with suppress(OSError, ValueError):
        text = Path("/proc/meminfo").read_text() + Path("/proc/self/status").read_text()
        room = 1024 * sum(map(int, re.findall(r"(?:MemAvailable|SwapFree):\s*(\d+)", text)))
        with suppress(OSError, ValueError):  # a container's limit, or "max"
            room = min(room, int(Path("/sys/fs/cgroup/memory.max").read_text()))
        limit = room + 1024 * sum(map(int, re.findall(r"VmData:\s*(\d+)", text)))
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or limit < soft:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
