"""Running independent jobs side by side."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import torch
from joblib import Parallel, cpu_count, delayed, parallel_config

from iqabook.progress import progress

Job = TypeVar("Job")
Result = TypeVar("Result")


def parallel_map(
    function: Callable[[Job], Result], jobs: Sequence[Job], label: str, workers: int | None
) -> list[Result]:
    """`function` of each job, in order, on `workers` processes (None: one per core, at most 8).

    A job gets one thread. Small tensors gain more from processes, and the order of a sum, and so
    the result, then does not depend on `workers`.
    """
    count = max(1, min(workers or min(cpu_count(), 8), len(jobs)))
    if count == 1:
        threads = torch.get_num_threads()
        torch.set_num_threads(1)
        try:
            return [function(job) for job in progress(jobs, label)]
        finally:
            torch.set_num_threads(threads)
    with parallel_config("loky", inner_max_num_threads=1):
        results = Parallel(count, return_as="generator")(delayed(function)(job) for job in jobs)
        return list(progress(results, label, len(jobs)))
