"""Training under torch.distributed: starting the ranks, and what each of them runs.

The task goes to the ranks in a file, and they meet through another, so no port has to be chosen.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from datetime import timedelta
from pathlib import Path

import cloudpickle
import torch

from iqabook.io.files import write_bytes
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.training.parameters import Optimiser
from iqabook.training.steps import State, run_steps
from iqabook.training.task import Share, Task

# The rank, the number of ranks and the rank on its node: of torchrun, Open MPI and Slurm.
LAUNCHERS = (
    ("RANK", "WORLD_SIZE", "LOCAL_RANK"),
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_RANK"),
    ("SLURM_PROCID", "SLURM_NTASKS", "SLURM_LOCALID"),
)
# The other ranks wait while rank 0 validates.
PATIENCE = timedelta(hours=2)


def run_ranks(
    task: Task, settings: Optimiser, compute: Compute, label: str | None, slot: Path | None
) -> State:
    """`run_steps` in `compute.ranks` new processes, or in as many as a batch has rows."""
    parent = slot or Path.cwd()  # other nodes cannot see this one's /tmp
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".ranks-", dir=parent) as name:
        folder = Path(name)
        write_bytes(cloudpickle.dumps((task, settings, compute, label, slot)), folder / "job")
        _wait(_start(folder, compute, min(compute.ranks, task.rows)))
        if (folder / "error").is_file():
            raise InputError((folder / "error").read_text(encoding="utf-8"))
        if not (folder / "state").is_file():
            raise InputError("a rank of the training died; what it printed stands above")
        return State.read(folder)


def _start(folder: Path, compute: Compute, ranks: int) -> list[subprocess.Popen[bytes]]:
    command = [sys.executable, "-m", __name__, str(folder)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    if compute.launcher is not None:
        try:
            return [subprocess.Popen([*shlex.split(compute.launcher), *command], env=environment)]
        except OSError as error:
            raise InputError(f"compute.launcher: {compute.launcher}: {error.strerror}") from error
    loopback = "lo0" if sys.platform == "darwin" else "lo"
    environment |= {"GLOO_SOCKET_IFNAME": loopback, "NCCL_SOCKET_IFNAME": loopback}
    environment |= {"OMP_NUM_THREADS": str(max(1, torch.get_num_threads() // ranks))}
    places = (
        dict(zip(LAUNCHERS[0], map(str, (n, compute.ranks, n)), strict=True)) for n in range(ranks)
    )
    return [subprocess.Popen(command, stdin=subprocess.PIPE, env=environment | p) for p in places]


def _wait(processes: list[subprocess.Popen[bytes]]) -> None:
    """Until all have ended or one has failed; the rest would wait for it in vain."""
    try:
        while None in (codes := [process.poll() for process in processes]) and not any(codes):
            time.sleep(0.05)
    finally:
        for process in processes:
            process.terminate()
            process.communicate()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns once the parent's end of the pipe is closed
    os._exit(1)


def _be_a_rank(folder: Path) -> None:
    task, settings, compute, label, slot = cloudpickle.loads((folder / "job").read_bytes())
    names = next((names for names in LAUNCHERS if {*names} <= os.environ.keys()), None)
    rank, started, on_node = (int(os.environ[name]) for name in names) if names else (0, 1, 0)
    if started != compute.ranks:
        raise InputError(f"compute.ranks is {compute.ranks}, but the launcher started {started}")
    task.share = Share(rank, min(started, task.rows))
    if rank >= task.share.ranks:
        return
    if compute.launcher is None:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    device = pick_device(compute.device)
    if device.type == "cuda":
        device = torch.device("cuda", on_node % torch.cuda.device_count())
        torch.cuda.set_device(device)
    elif device.type != "cpu":
        raise InputError(f"torch.distributed does not run on {device.type}: set compute.ranks=1")
    backend, meeting = "nccl" if device.type == "cuda" else "gloo", f"file://{folder}/meeting"
    torch.distributed.init_process_group(backend, meeting, PATIENCE, task.share.ranks, rank)
    state = run_steps(task, settings, compute, device, label, slot)
    if rank == 0:
        state.write(folder)
    torch.distributed.destroy_process_group()


if __name__ == "__main__":
    try:
        _be_a_rank(Path(sys.argv[1]))
    except InputError as fault:
        write_bytes(str(fault).encode(), Path(sys.argv[1], "error"))
        sys.exit(1)
