"""Programs that start as forks of a server behave as those that start cold."""

import signal
import subprocess
import sys

import psutil
import pytest

from checkouts import environment
from iqabook.pipeline.warm_start import VARIABLE, command_for

PROGRAM = """
import os, sys, time
print("torch" in sys.modules, os.getcwd(), os.environ["WORD"], *sys.argv[1:], os.getpid())
sys.stdout.flush()
time.sleep(float(sys.argv[1]))
sys.exit(7)
"""


def started(folder, seconds, **variables):
    (folder / "program.py").write_text(PROGRAM)
    own = environment(WORD="hello", PYTHONPATH=str(folder), **variables)
    command = [*command_for("program"), str(seconds)]
    return subprocess.Popen(command, cwd=folder, env=own, stdout=subprocess.PIPE, text=True)


@pytest.mark.parametrize("changes", [{}, {VARIABLE: "0"}, {"OMP_NUM_THREADS": "3"}])
def test_a_program_gets_its_surroundings_and_gives_its_status(tmp_path, changes):
    with started(tmp_path, 0, **changes) as process:
        warm = not changes and environment()[VARIABLE] != "0"
        assert process.stdout.read().startswith(f"{warm} {tmp_path} hello 0 ")
    assert process.returncode == 7


@pytest.mark.skipif(sys.platform != "linux", reason="programs start warm only on Linux")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_program_ends_with_its_stand_in(tmp_path, number):
    with started(tmp_path, 60) as process:
        program = psutil.Process(int(process.stdout.readline().split()[-1]))
        process.send_signal(number)
        program.wait(20)
    assert process.returncode not in (0, 7)
