"""Running independent jobs side by side: here, or on a dask.distributed cluster."""

import math
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

import cloudpickle
import joblib
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.progress import progress
from iqabook.runtime.resume import finished_piece, next_slot, run_piece
from iqabook.runtime.threads import START_UP, single_threaded_torch

Job = TypeVar("Job")
Result = TypeVar("Result")
Piece = tuple[int, Any, Path | None]
Work = Literal["cpu", "device", "training"]

JOB_ROWS, MOST_WORKERS = 32, 8
CONNECT_SECONDS = 30
# A dask worker may have threads, but torch's settings belong to its whole process.
_one_job = threading.Lock()


def parallel_map(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    label: str,
    compute: Compute,
    work: Work = "cpu",
) -> list[Result]:
    """`function` of each job, in order. Inside a stage, jobs that a killed run finished are kept.

    A job gets one thread, so that the order of a sum, and so the result, does not depend on the
    number of workers.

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
    count = min(compute.workers or worker_count(len(pieces), joblib.cpu_count()), len(pieces))
    if work == "training" and compute.distributed:
        yield from map(run, pieces)
    elif compute.scheduler:
        yield from _on_cluster(run, pieces, compute.scheduler)
    elif count == 1 or (work != "cpu" and _on_gpu(compute)):
        yield from map(run, pieces)
    else:
        start = {"initializer": exec, "initargs": (START_UP,)}
        with joblib.parallel_config("loky", inner_max_num_threads=1, **start):
            pool = joblib.Parallel(count, return_as="generator_unordered")
        yield from pool(map(joblib.delayed(run), pieces))


def _on_gpu(compute: Compute) -> bool:
    from iqabook.runtime.devices import pick_device

    return pick_device(compute.device).type != "cpu"


def _on_cluster(run: Callable[[Piece], Any], pieces: list[Piece], scheduler: str) -> Iterator[Any]:
    """`scheduler` is an address, or the path of a scheduler file that ends in .json."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise InputError('compute.scheduler needs dask: pip install -e ".[cluster]"') from error

    if scheduler.endswith(".json") and not Path(scheduler).is_file():
        raise InputError(f"compute.scheduler: {scheduler}: no such file; give its full path")
    where = {"scheduler_file" if scheduler.endswith(".json") else "address": scheduler}
    try:
        client = Client(**where, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"compute.scheduler: no scheduler answers at {scheduler}") from error
    with client:
        # As bytes, the work needs none of our code on the scheduler, and is sent only once.
        function = client.submit(bytes, cloudpickle.dumps(run), pure=False)
        packed = [*map(cloudpickle.dumps, pieces)]
        futures = client.map(_on_worker, packed, function=function, pure=False)
        yield from (future.result() for future in as_completed(futures, loop=client.loop))


def _on_worker(piece: bytes, function: bytes) -> Any:
    with _one_job:
        return cloudpickle.loads(function)(cloudpickle.loads(piece))


def _run(function: Callable[[Any], Result], piece: Piece) -> tuple[int, Result]:
    number, job, slot = piece
    with single_threaded_torch():
        return number, run_piece(function, job, slot)
