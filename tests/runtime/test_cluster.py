"""A real scheduler and two worker processes, all on 127.0.0.1."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
import torch

from iqabook.datasets.manifest import read_manifest
from iqabook.holography.rendering import Solver
from iqabook.holography.sets import render_set
from iqabook.io.images import read_image
from iqabook.papers.contrique.training import EncoderFeatures
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import parallel_map, table_jobs, worker_count
from iqabook.scoring.baselines import baseline_scores
from iqabook.training.memo import Memo
from support import ROOT, clean_environment
from tasks import tiny_task

pytestmark = pytest.mark.slow
HERE = Compute(device="cpu", workers=1)


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    file = str(folder / "scheduler.json")
    shared = [
        "--host=127.0.0.1",
        f"--scheduler-file={file}",
        "--no-dashboard",
        "--dashboard-address=127.0.0.1:0",
    ]
    worker = ["worker", *shared, "--nthreads=1", "--no-nanny", "--memory-limit=0"]
    environment = clean_environment(PYTHONPATH=f"{ROOT}/tests:{Path(__file__).parent}")
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *command],
            cwd=folder,
            env=environment,
            stderr=subprocess.DEVNULL,
        )
        for command in (["scheduler", "--port=0", *shared], worker, worker)
    ]
    try:
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, 120)
        yield HERE.replace(scheduler=file), [process.pid for process in processes[1:]]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_errors_come_back_with_their_cause(scheduler):
    with pytest.raises(InputError, match=r"absent\.png: no such file"):
        parallel_map(read_image, ["absent.png"], "reading", scheduler[0])
    with pytest.raises(InputError, match=r"none\.json: no such file"):
        parallel_map(abs, [1], "sums", HERE.replace(scheduler="none.json"))


def test_rendering_scores_and_features_are_those_of_one_process(scheduler, manifest, tmp_path):
    task, found = tiny_task("deep_cgh", manifest), []
    extractor = EncoderFeatures(tiny_task("contrique", manifest).model.encoder)
    kinds = ["gerchberg_saxton", "novo_cgh", "deep_cgh"]
    solvers = [Solver(kinds[number % 3], 3, number) for number in range(70)]
    for name, compute in {"here": HERE, "there": scheduler[0]}.items():
        pairs = render_set(
            task.targets, solvers, task.targets.screen.display, task.model, tmp_path / name, compute
        )
        files = [Path(path).read_bytes() for path in pairs["distorted"]]
        scores = baseline_scores(pairs, ["ssim", "gmsd"], compute, "scores")
        features = extractor.of(pairs, Memo(tmp_path / f"{name}_memo", compute))
        found.append(
            (files, scores.to_numpy().tolist(), {k: v.tolist() for k, v in features.items()})
        )
    assert found[0] == found[1]


def mean_or_death(marker, path):
    """The first worker to meet brick3.png is killed, in the middle of the run."""
    time.sleep(0.05)
    if path.endswith("brick3.png") and not marker.exists():
        marker.write_text(str(os.getpid()))
        os.kill(os.getpid(), signal.SIGKILL)
    return read_image(path).mean().item(), os.getpid(), torch.get_num_threads()


def test_a_worker_killed_midway_loses_nothing(scheduler, manifest, tmp_path):
    (compute, workers), paths = scheduler, read_manifest(manifest).pairs["distorted"].tolist()
    done = parallel_map(partial(mean_or_death, tmp_path / "killed"), paths, "means", compute)
    means, processes, threads = zip(*done, strict=True)
    assert list(means) == pytest.approx([read_image(path).mean().item() for path in paths])
    assert {*workers} == {int((tmp_path / "killed").read_text()), processes[-6]}
    assert {*threads} == {1}


def test_jobs_keep_a_group_together_and_lose_no_row():
    table = pd.DataFrame({"group": list("abacbddddde")}, range(20, 31))
    parts = ["".join(part["group"]) for part in table_jobs(table, table["group"], 3)]
    assert parts == ["abab", "cddddd", "e"]


@pytest.mark.parametrize(
    ("jobs", "cores", "workers"),
    [(5, 2, 3), (3, 2, 3), (4, 2, 2), (225, 2, 2), (5, 1, 1), (99, 64, 8)],
)
def test_a_few_jobs_leave_no_core_idle(jobs, cores, workers):
    assert worker_count(jobs, cores) == workers
