"""Workers that are forks of a stage, which spares them the seconds of importing torch."""

import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any

import torch

from iqabook.runtime.errors import InputError
from iqabook.runtime.resume import RESUME_VARIABLE

_inherited: list[Callable[[int], Any]] = []


def can_fork() -> bool:
    """Only in the pipeline on Linux. A user's process may hold threads that a fork would break."""
    in_a_stage = RESUME_VARIABLE in os.environ and "ipykernel" in sys.modules
    return in_a_stage and sys.platform == "linux" and not torch.cuda.is_initialized()


def forked_map(run: Callable[[Any], Any], jobs: Sequence[Any], count: int) -> Iterator[Any]:
    """`run` of each job as it finishes, in `count` processes."""
    _inherited.append(lambda number: run(jobs[number]))
    others = {*multiprocessing.active_children()}
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start, (os.getpid(),))
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            futures = [pool.submit(_run, number) for number in range(len(jobs))]
        for future in as_completed(futures):
            yield future.result()
    except BrokenProcessPool as error:
        raise InputError("a worker died; if memory is short, lower compute.workers") from error
    finally:
        for worker in {*multiprocessing.active_children()} - others:
            worker.kill()
        pool.shutdown(cancel_futures=True)
        _inherited.pop()


def _run(number: int) -> Any:
    return _inherited[-1](number)


def _start(parent: int) -> None:
    from threadpoolctl import threadpool_limits

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    torch.set_num_threads(1)  # the parent's pool of threads is not there to be used
    threadpool_limits(1)
    threading.Thread(target=end_with_parent, daemon=True).start()
