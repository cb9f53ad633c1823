"""Fresh clones of the working tree, and commands run in them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat

from support import ROOT, clean_environment, skip_unless_cached


def environment(**extra):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return {k: v for k, v in clean_environment(PATH=path, **extra).items() if k != "MPLBACKEND"}


def start(folder, log, *command, **variables):
    """A command in the background, which adds its output to the log."""
    with log.open("a") as stream:
        options = {"stdin": subprocess.DEVNULL, "stdout": stream, "stderr": stream}
        return subprocess.Popen(command, cwd=folder, env=environment(**variables), **options)


def run(folder, *command, check=True, **variables):
    options = {"env": environment(**variables), "capture_output": True, "text": True}
    done = subprocess.run(command, cwd=folder, **options)
    assert (done.returncode == 0) == check, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def stages_run(output):
    return set(re.findall(r"Running stage '([\w@-]+)'", output))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def write_notebook(path, *sources):
    """A stage notebook, whose first cell holds the parameters."""
    cells = [*map(nbformat.v4.new_code_cell, sources)]
    cells[0].metadata.tags = ["parameters"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def keep_checkpoint(path):
    """JupyterLab keeps such a copy of every file that is opened."""
    (folder := path.parent / ".ipynb_checkpoints").mkdir(exist_ok=True)
    shutil.copyfile(path, folder / f"{path.stem}-checkpoint{path.suffix}")


def snapshot(folder):
    """A repository of the working tree, so that uncommitted changes are tested too."""
    listed = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run(folder, "git", "init")
    return commit(folder)


def commit(folder):
    run(folder, "git", "add", "--all")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(folder, "git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Snapshot")
    return folder


def fresh_clone(folder):
    """A clone with no lock file, whose record of the default run would only slow DVC down."""
    skip_unless_cached("alexnet", "niqe")
    (folder / "origin").mkdir()
    run(snapshot(folder / "origin"), "git", "clone", ".", str(clone := folder / "with space"))
    (clone / "dvc.lock").unlink()
    return clone
