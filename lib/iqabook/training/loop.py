"""The one way to train a model: here or on torchrun's ranks, from the start or from where it was.

The task goes to the ranks in a file, and they meet through another, so no port has to be chosen.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import cloudpickle
import pandas as pd
import torch

from iqabook.io.files import write_bytes
from iqabook.runtime.devices import pick_device, rank_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.runtime.resume import next_slot
from iqabook.training.steps import State, run_steps
from iqabook.training.task import Share, Task

# torchrun's usual store would listen on every interface of this machine, so a file replaces it.
TORCHRUN = "-m torch.distributed.run --rdzv-backend=c10d --rdzv-conf=store_type=file --no-python"
LOOPBACK = "lo0" if sys.platform == "darwin" else "lo"
LOCAL = {
    "TORCH_DISABLE_SHARE_RDZV_TCP_STORE": "1",
    "GLOO_SOCKET_IFNAME": LOOPBACK,
    "NCCL_SOCKET_IFNAME": LOOPBACK,
}
# The other ranks wait while rank 0 validates.
PATIENCE = timedelta(hours=2)


@dataclass(frozen=True)
class Outcome:
    """A row of `history` per report, with mean losses since the last; the step that was kept."""

    history: pd.DataFrame
    kept_step: int

    @property
    def reports(self) -> pd.DataFrame:
        """The history, with a column that marks the step which was `kept`."""
        return self.history.assign(kept=self.history["step"] == self.kept_step)


def train(task: Task, settings: Optimiser, compute: Compute, label: str | None = None) -> Outcome:
    """Train `task.model` in place, and leave it on the CPU in evaluation mode.

    Raises:
        InputError: if the loss stops being finite, or a saved state is damaged.
    """
    slot = next_slot()
    state = State.read(slot)
    if state.step:
        print(f"{label or 'training'}: resuming after step {state.step}", file=sys.stderr)
    if state.step < task.steps:
        if compute.distributed:
            state = _run_ranks(task, settings, compute, label, slot)
        else:
            state = run_steps(task, settings, compute, pick_device(compute.device), label, slot)
        if slot is not None:
            state.write(slot)
    task.model.cpu().eval().load_state_dict(state.model)
    return Outcome(pd.DataFrame(state.history), state.kept_step)


def _run_ranks(
    task: Task, settings: Optimiser, compute: Compute, label: str | None, slot: Path | None
) -> State:
    """`run_steps` in `compute.ranks` new processes, or in as many as a batch has rows."""
    parent = slot or Path.cwd()  # other nodes cannot see this one's /tmp
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".ranks-", dir=parent) as name:
        folder = Path(name)
        write_bytes(cloudpickle.dumps((task, settings, compute, label, slot)), folder / "job")
        with _launch(folder, compute, min(compute.ranks, task.rows)) as launcher:
            try:
                launcher.wait()
            finally:
                launcher.terminate()
        if (folder / "error").is_file():
            raise InputError((folder / "error").read_text(encoding="utf-8"))
        if not (folder / "state").is_file():
            raise InputError("a rank of the training died; what it printed stands above")
        return State.read(folder)


def _launch(folder: Path, compute: Compute, ranks: int) -> subprocess.Popen[bytes]:
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    if compute.launcher is None:
        launcher = [sys.executable, *TORCHRUN.split(), f"--rdzv-endpoint={folder}/torchrun"]
        launcher += ["--local-addr=127.0.0.1", f"--nproc-per-node={ranks}"]
        environment |= LOCAL | {"OMP_NUM_THREADS": str(max(1, torch.get_num_threads() // ranks))}
    else:
        launcher = shlex.split(compute.launcher)
    command = [*launcher, sys.executable, "-m", __name__, str(folder)]
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment)
    except OSError as error:
        raise InputError(f"compute.launcher: {compute.launcher}: {error.strerror}") from error


def _end_with_stage() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns once the stage's end of the pipe is closed
    os._exit(1)


def _be_a_rank(folder: Path) -> None:
    task, settings, compute, label, slot = cloudpickle.loads((folder / "job").read_bytes())
    started = int(os.environ.get("WORLD_SIZE", "0"))
    if compute.launcher is None:
        threading.Thread(target=_end_with_stage, daemon=True).start()
    elif started != compute.ranks:
        raise InputError(
            f"compute.ranks is {compute.ranks}, but torchrun started {started}: compute.launcher "
            "must end in `torchrun --no-python` with options for that many"
        )
    task.share = Share(rank := int(os.environ["RANK"]), min(started, task.rows))
    if rank >= task.share.ranks:
        return
    here = min(int(os.environ["LOCAL_WORLD_SIZE"]), task.share.ranks)
    device = rank_device(compute.device, int(os.environ["LOCAL_RANK"]), here)
    if device.type == "cuda":
        torch.cuda.set_device(device)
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
