"""Stages that are killed, run out of room, or meet damaged files."""

import time
from contextlib import suppress
from itertools import count

import psutil
import pytest
import torch
from ruamel.yaml import YAML

import iqabook
from checkouts import edit, fresh_clone, run, stages_run, start
from iqabook.io.files import write_bytes
from iqabook.io.images import write_image
from iqabook.pipeline.profiles import profile_parameters
from iqabook.runtime import resume
from iqabook.runtime.errors import DiskFullError, InputError
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.runtime.workers import parallel_map
from iqabook.training.loop import train
from support import photo, room_for
from tasks import MODELS, tiny_task

EAGER = Compute(device="cpu", workers=1, save_seconds=0)


@pytest.fixture
def restart(tmp_path, monkeypatch):
    """Begin a stage anew, with the pieces that it has left."""

    def again():
        monkeypatch.setenv(resume.RESUME_VARIABLE, str(tmp_path / "pieces"))
        monkeypatch.setattr(resume, "_stage_numbers", count())

    return again


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[-2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("name", MODELS)
def test_a_broken_training_ends_as_an_unbroken_one(name, manifest, restart):
    def trained(stop=None):
        task, seen = tiny_task(name, manifest, dropout=0.3), []
        task.steps, losses = 6, task.losses

        def watched(batch, step):
            if step == stop:
                raise KeyboardInterrupt
            seen.append(step)
            return losses(batch, step)

        task.losses = watched
        outcome = train(
            task, Optimiser(steps=6, learning_rate=0.01, schedule="cosine", reports=3), EAGER
        )
        return task.model.state_dict(), outcome, seen

    weights, unbroken, _ = trained()
    restart()
    with pytest.raises(KeyboardInterrupt):
        trained(stop=3)
    for steps in ([3, 4, 5], []):
        restart()
        state, outcome, seen = trained()
        assert seen == steps
        torch.testing.assert_close(state, weights, atol=0, rtol=0)
        assert outcome.history.equals(unbroken.history)
        assert outcome.kept_step == unbroken.kept_step


def test_damage_is_named(manifest, restart, tmp_path, checkpoint):
    settings = Optimiser(steps=4, learning_rate=0.01)
    restart()
    train(tiny_task("cfiqa", manifest), settings, EAGER)
    flip_a_bit(tmp_path / "pieces/000/state")
    restart()
    with pytest.raises(InputError, match="000/state is damaged: delete it"):
        train(tiny_task("cfiqa", manifest), settings, EAGER)

    (tmp_path / "model").write_bytes(checkpoint.read_bytes())
    flip_a_bit(tmp_path / "model")
    with pytest.raises(InputError, match="not those that were saved"):
        iqabook.metric("coniqa", tmp_path / "model")


def test_finished_pieces_return_with_their_files_and_damaged_ones_are_redone(restart, tmp_path):
    done = []

    def work(number):
        done.append(number)
        write_bytes(bytes([number] * 9), tmp_path / f"out/{number}")
        return -number

    restart()
    parallel_map(work, [1, 2, 3], "work", EAGER)
    for path in tmp_path.glob("out/*"):
        path.unlink()
    flip_a_bit(next(tmp_path.glob("pieces/000/00001-*/file-0")))
    restart()
    with pytest.warns(UserWarning, match="is damaged"):
        assert parallel_map(work, [1, 2, 3, 4], "work", EAGER) == [-1, -2, -3, -4]
    assert done == [1, 2, 3, 2, 4]
    assert [path.read_bytes()[-2] for path in sorted(tmp_path.glob("out/*"))] == [1, 2, 3, 4]


def test_a_full_disk_is_named_and_leaves_the_earlier_file(tmp_path):
    write_bytes(b"old", path := tmp_path / "b.png")
    with room_for(1000), pytest.raises(DiskFullError, match=r"b\.png: no room to write it"):
        write_image(photo()[0], path)
    assert [own.read_bytes() for own in tmp_path.iterdir()] == [b"old"]


@pytest.mark.slow
def test_after_kill_9_dvc_repro_carries_on_to_the_same_result(tmp_path):
    """The killed run is also a second clean run, so this shows that runs repeat."""
    clone = fresh_clone(tmp_path)
    settings = ["compute.save_seconds=0", "deepcgh.optimiser.steps=100", "holograms.labelled=130"]
    settings.append("baselines.simulated_cgh=[ssim, fsim, vifp, mdsi]")
    settings.append("timed=false")  # measured times never repeat
    YAML().dump(profile_parameters(clone, "smoke", settings), clone / "params.yaml")
    command = ["dvc", "repro", "--no-run-cache", scoring := "baselines@simulated_cgh"]

    def outputs():
        folders = ("build/deepcgh", "build/holograms", "build/sets", "build/columns")
        files = [path for folder in folders for path in (clone / folder).rglob("*.*")]
        return {path: path.read_bytes() for path in files}

    run(clone, *command)
    unbroken = outputs()
    for name in ("data/holograms", "experiments/baselines"):  # so that DVC reruns them
        edit(clone / f"notebooks/{name}.ipynb", '"import pandas', '"again = 1; import pandas')

    log = tmp_path / "log"
    for stage, piece in (("holograms", "state"), ("holograms", "result"), (scoring, "result")):
        process = start(clone, log, *command)
        while not any((clone / "build/resume" / stage).glob(f"*/0*/**/{piece}")):
            assert process.poll() is None, log.read_text()
            time.sleep(0.01)
        family = psutil.Process(process.pid).children(recursive=True)
        # DVC goes first, or it would be writing its records.
        for member in (process, *family):
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
    assert stages_run(last := run(clone, *command)) == {scoring}
    for label in ("DeepCGH", "rendering labelled", "baselines"):
        assert f"{label}: resuming after" in log.read_text() + last
    assert outputs() == unbroken
    assert [path.name for path in clone.glob("build/resume/*")] == []
