"""Running independent jobs side by side: here, or on a dask.distributed cluster."""

import gc
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

import joblib
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.runtime.cluster import cluster_map
from iqabook.runtime.devices import pick_device
from iqabook.runtime.forks import can_fork, forked_map
from iqabook.runtime.parameters import Compute
from iqabook.runtime.processes import GC_THRESHOLD
from iqabook.runtime.progress import progress
from iqabook.runtime.resume import finished_piece, next_slot, run_piece
from iqabook.runtime.threads import single_threaded_torch

Job = TypeVar("Job")
Result = TypeVar("Result")
Piece = tuple[int, Any, Path | None]
Work = Literal["cpu", "device", "training"]

JOB_ROWS, MOST_WORKERS = 32, 8


def parallel_map(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    label: str,
    compute: Compute,
    work: Work = "cpu",
) -> list[Result]:
    """`function` of each job, in order. Inside a stage, jobs that a killed run finished are kept.

    A job gets one thread. Small tensors gain more from processes, and the order of a sum, and so
    the result, then does not depend on the number of workers.

    Args:
        work: what the jobs occupy. A GPU takes one job at a time, and so do the ranks of training.
    """
    folder = next_slot()
    slots = [folder and folder / f"{n:05}-{joblib.hash(job)}" for n, job in enumerate(jobs)]
    results = {n: found[0] for n, found in enumerate(map(finished_piece, slots)) if found}
    if results:
        print(f"{label}: resuming after {len(results)} of {len(jobs)} pieces", file=sys.stderr)
    pending = [(n, job, slots[n]) for n, job in enumerate(jobs) if n not in results]
    if pending:
        done = _dispatch(partial(_run, function), pending, compute, work)
        results |= dict(iter(progress(done, label, len(pending))))
    return [results[number] for number in range(len(jobs))]


def table_jobs(table: pd.DataFrame, groups: ArrayLike, rows: int = JOB_ROWS) -> list[pd.DataFrame]:
    """Parts of about `rows` rows that split no group, such as the pairs of one reference."""
    codes = pd.Series(pd.factorize(pd.Series(groups))[0])
    sizes = codes.value_counts().sort_index()
    parts = codes.map((sizes.cumsum() - sizes) // rows).to_numpy()
    return [part for _, part in table.groupby(parts)]


def worker_count(jobs: int, cores: int) -> int:
    """One for each core; but five long jobs on two cores get three, so that no core idles last."""
    rounds = jobs // cores
    return min(math.ceil(jobs / rounds) if 0 < rounds < 4 else cores, MOST_WORKERS)


def _dispatch(
    run: Callable[[Piece], Any], pieces: list[Piece], compute: Compute, work: Work
) -> Iterator[Any]:
    if work == "training" and compute.distributed:
        return map(run, pieces)
    if compute.scheduler:
        return cluster_map(run, pieces, compute.scheduler)
    count = min(compute.workers or worker_count(len(pieces), joblib.cpu_count()), len(pieces))
    if count == 1 or (work != "cpu" and pick_device(compute.device).type != "cpu"):
        return map(run, pieces)
    if can_fork():
        return forked_map(run, pieces, count)
    start = {"initializer": gc.set_threshold, "initargs": (GC_THRESHOLD,)}
    with joblib.parallel_config("loky", inner_max_num_threads=1, **start):
        pool = joblib.Parallel(count, return_as="generator_unordered")
        return iter(pool(map(joblib.delayed(run), pieces)))


def _run(function: Callable[[Any], Result], piece: Piece) -> tuple[int, Result]:
    number, job, slot = piece
    with single_threaded_torch():
        return number, run_piece(function, job, slot)
