"""Making batches ahead of a GPU. On a CPU the cores are busy with the model."""

import multiprocessing
import os
from collections.abc import Iterable

import joblib
import torch
from torch.utils.data import DataLoader

from iqabook.runtime.parameters import Compute
from iqabook.runtime.threads import map_ahead
from iqabook.training.task import Task, Tensors

# Each loader holds a batch or two, and all together may take this share of the machine's memory.
MEMORY_SHARE = 0.5


def batches(task: Task, steps: range, device: torch.device, compute: Compute) -> Iterable[Tensors]:
    """The batches of the steps, in order."""
    if device.type != "cuda":
        return map(task.__getitem__, steps)
    count = compute.workers or loaders(task)
    if multiprocessing.current_process().daemon:  # as dask's workers are: it may start no process
        return map_ahead(task.__getitem__, steps, count, count + 1)
    return DataLoader(
        task, None, sampler=steps, num_workers=count, pin_memory=True, prefetch_factor=1
    )


def loaders(task: Task) -> int:
    """One for each of this rank's cores, as far as memory allows."""
    neighbours = max(1, min(task.share.ranks, torch.cuda.device_count()))
    count = joblib.cpu_count()
    if hasattr(os, "sysconf"):
        memory = MEMORY_SHARE * os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        size = sum(tensor.nbytes for tensor in task[0].values())
        count = min(count, int(memory / max(1, 3 * size)))
    return max(1, count // neighbours)
