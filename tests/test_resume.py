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
from iqabook.io import downloads
from iqabook.io.files import write_bytes
from iqabook.io.images import write_image
from iqabook.pipeline.profiles import profile_parameters
from iqabook.pipeline.recovery import fingerprint, replacing, resumable
from iqabook.runtime import resume
from iqabook.runtime.errors import DiskFullError, InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import parallel_map
from iqabook.training.loop import train
from iqabook.training.parameters import Optimiser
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


def test_pieces_are_dropped_when_code_data_or_parameters_change(tmp_path):
    stage = {"deps": ["code.py", "${data}"], "params": ["seed"]}
    values = {"data": "pictures", "seed": 0, "compute": 1}
    write_bytes(b"1", tmp_path / "code.py")
    write_bytes(b"1", tmp_path / "pictures/a")
    first = fingerprint(tmp_path, stage, values)
    assert fingerprint(tmp_path, stage, values | {"compute": 2}) == first
    digests = {first, fingerprint(tmp_path, stage, values | {"seed": 1})}
    for name in ("code.py", "pictures/a"):
        write_bytes(b"2", tmp_path / name)
        digests.add(fingerprint(tmp_path, stage, values))
    assert len(digests) == 4

    write_bytes(b"", piece := tmp_path / "build/resume/stage" / first / "piece")
    for digest, kept in ((first, True), ("other", False)):
        with pytest.raises(KeyboardInterrupt), resumable(tmp_path, "stage", digest):
            raise KeyboardInterrupt
        assert piece.exists() == kept


def test_a_finished_stage_keeps_its_pieces_until_dvc_has_recorded_it(tmp_path):
    with resumable(tmp_path, "stage", "digest") as pieces:
        write_bytes(b"", pieces / "piece")
    with resumable(tmp_path, "stage", "digest"):
        assert (pieces / "piece").exists()
    write_bytes(b"recorded", tmp_path / "dvc.lock")
    with resumable(tmp_path, "next", "digest"):
        assert not pieces.parent.exists()


def test_a_full_disk_is_named_and_leaves_the_earlier_results(tmp_path):
    def results():
        return {path.name: path.read_bytes() for path in tmp_path.glob("figures/*")}

    def stage(names, picture):
        with replacing(tmp_path, ["figures"], tmp_path / "aside"):
            for name in names:
                write_bytes(b"new", tmp_path / "figures" / name)
            write_image(picture, tmp_path / "figures/b.png")

    write_bytes(b"old", tmp_path / "figures/a")
    write_bytes(b"old", tmp_path / "figures/b.png")
    with room_for(1000), pytest.raises(DiskFullError, match=r"b\.png: no room to write it"):
        stage(["a", "c"], photo()[0])
    assert results() == {"a": b"old", "b.png": b"old"}
    stage(["c"], photo()[0])
    assert results().keys() == {"c", "b.png"}


def test_a_download_onto_a_full_disk_is_not_retried(server, tmp_path):
    server.answers, server.length = [bytes(5000)] * 3, 5000
    address = f"http://127.0.0.1:{server.server_port}/files/a"
    with room_for(1000), pytest.raises(DiskFullError, match="no room"):
        downloads.fetch("a", "", lambda: address, address)
    assert (len(server.requests), list(tmp_path.iterdir())) == (1, [])


@pytest.mark.slow
def test_after_kill_9_dvc_repro_carries_on_to_the_same_result(tmp_path):
    """The killed run is also a second clean run, so this shows that runs repeat."""
    clone = fresh_clone(tmp_path)
    settings = ["compute.save_seconds=0", "deepcgh.optimiser.steps=100", "holograms.labelled=130"]
    settings.append("baselines.simulated_cgh=[ssim, fsim, vifp, mdsi, lpips_alex]")
    settings.append("timed=false")  # measured times never repeat
    YAML().dump(profile_parameters(clone, "smoke", settings), clone / "params.yaml")
    command = ["dvc", "repro", "--no-run-cache", scoring := "baselines@simulated_cgh"]

    def outputs():
        folders = ("build/deepcgh", "build/holograms", "build/sets", "build/columns")
        files = [path for folder in folders for path in (clone / folder).rglob("*.*")]
        return {path: path.read_bytes() for path in files}

    run(clone, *command)
    unbroken = outputs()
    for name in ("data/train_deepcgh", "data/holograms", "experiments/baselines"):
        # So that DVC reruns them.
        edit(clone / f"notebooks/{name}.ipynb", '"import pandas', '"again = 1; import pandas')

    log = tmp_path / "log"
    for stage, piece in {
        "train_deepcgh": "state",
        "holograms": "result",
        scoring: "result",
    }.items():
        process = start(clone, log, *command)
        while not any((clone / "build/resume" / stage).glob(f"*/0*/**/{piece}")):
            assert process.poll() is None, log.read_text()
            time.sleep(0.01)
        family = psutil.Process(process.pid).children(recursive=True)
        # DVC goes first, or it would be writing its records, which is test_safe_dvc.py's case.
        for member in (process, *family):
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
    assert stages_run(last := run(clone, *command)) == {scoring}
    for label in ("DeepCGH", "rendering labelled", "baselines"):
        assert f"{label}: resuming after" in log.read_text() + last
    assert outputs() == unbroken
    assert [path.name for path in clone.glob("build/resume/*")] == [scoring]
