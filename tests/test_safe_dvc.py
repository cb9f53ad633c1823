"""DVC itself is killed, or runs out of room, while it writes its own records."""

import sys

import pytest

from checkouts import run, stages_run
from iqabook.pipeline.recovery import resumable

SAFE = [sys.executable, "-m", "iqabook.pipeline.safe_dvc", "repro"]
PIPELINE = """
stages:
  first: {cmd: touch a, deps: [source], outs: [{a: {persist: true}}]}
  second: {cmd: touch b, deps: [a], outs: [{b: {persist: true}}]}
"""
# The fault comes when the record's file is open, and the second stage has made its output.
FAULTY = """
import errno, json, os, signal, sys
from ruamel.yaml import YAML
from iqabook.pipeline.safe_dvc import main

def kill():
    os.kill(os.getpid(), signal.SIGKILL)

def fill_disk():
    raise OSError(errno.ENOSPC, "No space left on device")

def faulty(dump):
    def write(*arguments, **options):
        if os.path.exists("b") and str(getattr(arguments[-1], "name", "")).endswith(sys.argv[1]):
            globals()[sys.argv[2]]()
        return dump(*arguments, **options)
    return write

json.dump, YAML.dump = faulty(json.dump), faulty(YAML.dump)
sys.exit(main(["repro"]))
"""


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / ".dvc/tmp").mkdir(parents=True)
    (tmp_path / ".dvc/config").write_text(
        "[core]\nno_scm = true\nanalytics = false\ncheck_update = false\n"
    )
    (tmp_path / "dvc.yaml").write_text(PIPELINE)
    (tmp_path / "source").write_text("1")
    return tmp_path


@pytest.mark.parametrize("fault", ["kill", "fill_disk"])
@pytest.mark.parametrize("record", ["dvc.lock", "rwlock"])
def test_a_fault_in_writing_a_record_loses_no_earlier_stage(workspace, record, fault):
    run(workspace, sys.executable, "-c", FAULTY, record, fault, check=False)
    assert (workspace / "b").exists()
    assert stages_run(run(workspace, "dvc", "repro")) == {"second"}


def test_what_a_killed_dvc_left_is_cleared(workspace):
    (workspace / ".dvc/tmp/rwlock").touch()
    (scratch := workspace / ".0123abcd.dvc.lock").touch()
    with resumable(workspace, "first", "digest") as pieces:
        pieces.mkdir(parents=True)
    assert stages_run(run(workspace, *SAFE)) == {"first", "second"}
    assert not scratch.exists()
    assert not pieces.exists()
