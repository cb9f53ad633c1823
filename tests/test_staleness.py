"""What reruns a stage, and what does not, on real DVC in a project of three small stages."""

import json
import shutil
import time
from pathlib import Path

import pytest

from checkouts import (
    edit,
    keep_checkpoint,
    run,
    snapshot,
    stages_run,
    start,
    work_in_the_lab,
    write_notebook,
)
from iqabook.pipeline.stamps import stamp
from iqabook.runtime.errors import InputError
from support import ROOT, SHARED, needs_shared

pytestmark = pytest.mark.slow

# While `hold` exists, a stage waits in the middle of its work, with a piece of it saved.
STEP = '''
"""What every stage does."""
import os
import time
from pathlib import Path

def step(name, source, change):
    result = change(Path("..", source).read_text())
    (Path(os.environ["IQABOOK_RESUME"]) / "000").mkdir(parents=True, exist_ok=True)
    Path(f"../{name}.txt").write_text(result)
    while Path("../hold").exists():  # the test's turn
        time.sleep(0.02)
'''
CHAIN = {
    "train": ("data.txt", "model"),
    "score": ("train.txt", "metric"),
    "draw": ("score.txt", "style"),
}
STAGE = """
  {0}:
    cmd: python -m iqabook.pipeline.execute notebooks/{0}.ipynb
    deps: [build/stamps/{0}, {1}]
    params: [seed]
    outs: [{0}.txt: {{cache: false, persist: true}}]
"""


def make_workspace(folder):
    (folder / ".dvc").mkdir()
    config = "[core]\nno_scm = true\nanalytics = false\ncheck_update = false\n"
    (folder / ".dvc/config").write_text(config)
    shutil.copy(ROOT / ".dvcignore", folder)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    make_workspace(folder := tmp_path_factory.mktemp("finished"))
    for name in ("lib", "profiles"):
        (folder / name).mkdir()
    pipeline = (ROOT / "dvc.yaml").read_text().partition("\n\n")[0]  # the real first stage
    for name, (source, module) in CHAIN.items():
        (folder / f"lib/{module}.py").write_text(f'def {module}(text):\n    return text + "1"\n')
        code = f"from step import step\nfrom {module} import {module}\n"
        code += f'step("{name}", "{source}", {module})'
        write_notebook(folder / f"notebooks/{name}.ipynb", "", code)
        pipeline += STAGE.format(name, source)
    files = {"dvc.yaml": pipeline, "lib/step.py": STEP, "data.txt": "old"}
    files |= {
        "params.yaml": "seed: 0\nother: 0\nexperiments: {}\nbaselines: {}\n",
        "requirements.lock": "# Pins.\ntorch==2.0\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    assert repro(folder) == {*CHAIN}
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return Path(shutil.copytree(finished, tmp_path / "project"))


def repro(project):
    return stages_run(run(project, "dvc", "repro")) - {"stamps"}


def outdated(project):
    run(project, "dvc", "repro", "stamps")
    return set(json.loads(run(project, "dvc", "status", "--json")))


def harmless_changes(project):
    edit(project / "lib/step.py", "What every stage does.", "One step.")
    edit(project / "lib/step.py", "the test's turn", "waiting")
    edit(
        project / "lib/model.py", '    return text + "1"', "    '''Adds.'''\n    return (text+'1')"
    )
    edit(project / "requirements.lock", "Pins", "Versions")
    edit(project / "params.yaml", "other: 0", "other: 1")
    (project / "lib/unused.py").write_text("x = 1\n")
    keep_checkpoint(project / "lib/model.py")
    work_in_the_lab(project / "notebooks/train.ipynb")


def test_comments_docstrings_prose_and_outputs_rerun_nothing(project):
    harmless_changes(project)
    assert repro(project) == set()
    assert json.loads(run(project, "dvc", "status", "--json")) == {}


@pytest.mark.parametrize(
    ("module", "rerun", "result"),
    [("metric", {"score", "draw"}, "old121"), ("style", {"draw"}, "old112")],
)
def test_changed_code_reruns_what_imports_it_and_what_follows(project, module, rerun, result):
    edit(project / f"lib/{module}.py", '"1"', '"2"')
    assert repro(project) == rerun
    assert (project / "draw.txt").read_text() == result


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("requirements.lock", "2.0", "2.1", {*CHAIN}),
        ("notebooks/score.ipynb", ", metric)", ", str.upper)", {"score"}),
    ],
)
def test_locked_versions_and_code_cells_outdate_stages(project, file, old, new, stale):
    edit(project / file, old, new)
    assert outdated(project) == stale


def while_running(project, output, content, change):
    """Run DVC, and make a change once a stage has written its output."""
    (project / "hold").touch()
    process = start(project, log := project / "log", "dvc", "repro")
    try:
        while not ((project / output).is_file() and (project / output).read_text() == content):
            assert process.poll() is None, log.read_text()
            time.sleep(0.02)
        change()
    finally:
        (project / "hold").unlink()
    return process.wait(), log.read_text()


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("data.txt", "new", "newer", "data.txt"),
        ("lib/model.py", '"1"', '"2"', "lib/model.py"),
        ("notebooks/train.ipynb", ", model)", ", str.upper)", "notebooks/train.ipynb"),
        ("params.yaml", "seed: 0", "seed: 1", "seed"),
    ],
)
def test_a_stage_fails_if_what_it_rests_on_changes_meanwhile(project, file, old, new, named):
    (project / "data.txt").write_text("new")
    (project / "train.txt").unlink()
    status, log = while_running(
        project, "train.txt", "new1", lambda: edit(project / file, old, new)
    )
    assert status != 0
    assert named in log.partition("changed while it ran")[2]
    assert not (project / "train.txt").exists()
    assert not list(project.glob("build/resume/train/*/000"))
    assert "train" in outdated(project)


def test_harmless_changes_do_not_fail_a_running_stage(project):
    (project / "data.txt").write_text("new")
    status, log = while_running(project, "train.txt", "new1", lambda: harmless_changes(project))
    assert status == 0, log
    assert outdated(project) == set()


def test_a_stage_is_not_recorded_under_an_outdated_stamp(project):
    (project / "data.txt").write_text("new")
    status, log = while_running(
        project, "train.txt", "new1", lambda: edit(project / "lib/metric.py", '"1"', '"2"')
    )
    assert status != 0
    assert "notebooks/score.ipynb: its code has changed since" in log
    assert repro(project) == {"score", "draw"}
    assert (project / "draw.txt").read_text() == "new121"


@needs_shared
def test_a_project_without_stamps_is_guarded_too(tmp_path):
    source = SHARED / "faults/mid-run-edit"
    make_workspace(tmp_path)
    (tmp_path / "notebooks").mkdir()
    for file in ("dvc.yaml", "params.yaml", "value.txt", "notebooks/copy.ipynb"):
        shutil.copyfile(source / file, tmp_path / file)
    value = tmp_path / "value.txt"
    status, log = while_running(
        tmp_path, "out.txt", value.read_text(), lambda: value.write_text("new")
    )
    assert status != 0
    assert "value.txt" in log
    assert "copy" in json.loads(run(tmp_path, "dvc", "status", "--json"))


@pytest.mark.parametrize(
    ("code", "needed"),
    [
        ("import iqabook\niqabook.metric('ssim')", "lib/iqabook/metrics/ssim.py"),
        ("from iqabook import metric", "lib/iqabook/papers/vaeqa/network.py"),
        ("from iqabook.holography import vsm", "lib/iqabook/papers/vsm/factors.py"),
        (
            "from iqabook.models.coniqa.losses import score_loss",
            "lib/iqabook/papers/coniqa/task.py",
        ),
        ("%matplotlib inline\nimport iqabook.io.tables", "lib/iqabook/io/tables.py"),
        ("import iqabook.report.page", "lib/iqabook/report/page.html"),
        ("def later():\n    from beside import first", "notebooks/beside/second.py"),
    ],
)
def test_a_stamp_follows_every_way_of_importing(tmp_path, code, needed):
    (tmp_path / "lib").symlink_to(ROOT / "lib")
    write_notebook(tmp_path / "notebooks/a.ipynb", code)
    (tmp_path / "notebooks/beside").mkdir()
    for name, text in {"__init__": "", "first": "from .second import x", "second": "x = 1"}.items():
        (tmp_path / f"notebooks/beside/{name}.py").write_text(text)
    assert needed in stamp(tmp_path, "notebooks/a.ipynb")


def test_a_syntax_error_is_named(tmp_path):
    write_notebook(tmp_path / "a.ipynb", "x = = 1")
    with pytest.raises(InputError, match=r"a\.ipynb: invalid syntax: x = = 1"):
        stamp(tmp_path, "a.ipynb")


def test_work_in_the_lab_fails_no_test_of_the_structure(tmp_path):
    checkout = snapshot(tmp_path)
    work_in_the_lab(checkout / "notebooks/experiments/fit.ipynb")
    keep_checkpoint(checkout / "lib/iqabook/papers/vsm/paper.py")
    run(checkout, "pytest", "tests/test_structure.py")
