"""Fresh clones of the working tree, and commands run in them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT, clean_environment, skip_unless_cached


def environment(**extra):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return {k: v for k, v in clean_environment(PATH=path, **extra).items() if k != "MPLBACKEND"}


def start(folder, log, *command, **variables):
    """A command in the background, which adds its output to the log."""
    with log.open("a") as stream:
        options = {"stdin": subprocess.DEVNULL, "stdout": stream, "stderr": stream}
        return subprocess.Popen(command, cwd=folder, env=environment(**variables), **options)


def run(folder, *command, check=True):
    done = subprocess.run(command, cwd=folder, env=environment(), capture_output=True, text=True)
    assert (done.returncode == 0) == check, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def stages_run(output):
    return set(re.findall(r"Running stage '(\w+)'", output))


def snapshot(folder):
    """A repository of the working tree, so that uncommitted changes are tested too."""
    listed = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run(folder, "git", "init")
    run(folder, "git", "add", "--all")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(folder, "git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Snapshot")
    return folder


def fresh_clone(folder):
    """A clone with no lock file, whose stages depend on nothing in lib/ but the plots.

    DVC would spend seconds after each stage on the full list, which test_structure.py checks.
    """
    skip_unless_cached("alexnet", "vgg16", "niqe")
    (folder / "origin").mkdir()
    run(snapshot(folder / "origin"), "git", "clone", ".", str(clone := folder / "with space"))
    (clone / "dvc.lock").unlink()
    lines = (clone / "dvc.yaml").read_text().splitlines(keepends=True)
    kept = (line for line in lines if "- lib/" not in line or "/plots/" in line)
    (clone / "dvc.yaml").write_text("".join(kept))
    return clone
