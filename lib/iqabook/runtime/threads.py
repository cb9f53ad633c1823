"""Threads, for work whose libraries release Python's lock: decoding, and torch's operations."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# For a new process. Collecting garbage would take a third of the time of importing torch, and
# seconds more at the exit.
START_UP = "import atexit, gc; gc.set_threshold(100_000); atexit.register(gc.freeze)"
# glibc would give each large tensor back to the system, and fault the next one in page by page.
ALLOCATOR = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(512 << 20)}


def map_ahead(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, most: int
) -> Iterator[Result]:
    """`map` in threads, if any. At most `most` results wait, so that an error stops it soon."""
    if not threads:
        yield from map(function, items)
        return
    waiting: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for item in items:
            waiting.append(pool.submit(function, item))
            if len(waiting) >= most:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def single_threaded_torch() -> Iterator[None]:
    """Each operation takes one thread, as suits several jobs side by side.

    A process that has not loaded torch has no tensors to work on, and is spared the import.
    """
    if (torch := sys.modules.get("torch")) is None:
        yield
        return
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)
