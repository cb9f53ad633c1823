"""What fails a running stage, and what drops its unfinished work, on real DVC with one stage."""

import json

import pytest

from checkouts import run, stages_run, write_notebook
from iqabook.io.files import write_bytes
from iqabook.pipeline.guarded_papermill import inputs, pieces_folder

PIPELINE = """
stages:
  copy:
    cmd: python -m iqabook.pipeline.guarded_papermill copy.ipynb build/copy.ipynb
    deps: [copy.ipynb, lib, '${data}']
    params: [factor]
    outs: [build/result, build/watched/copy: {cache: false}]
"""
# The stage itself makes the edits that a test asks for, so that they fall within its run.
CODE = """
import json, os, pathlib
from iqabook.pipeline.workspace import destination, parameter, watch
from own import OFFSET

watch(["picture"])
total = OFFSET + parameter("factor") * int(pathlib.Path("picture").read_text())
destination("build/result").write_text(str(total))
for name, (old, new) in json.loads(os.environ.get("EDITS", "{}")).items():
    pathlib.Path(name).write_text(pathlib.Path(name).read_text().replace(old, new))
"""


@pytest.fixture
def project(tmp_path):
    files = {"dvc.yaml": PIPELINE, "params.yaml": "{data: ratings, factor: 2, compute: 1}"}
    files |= {"lib/own.py": "OFFSET = 1", "ratings": "4", "picture": "5"}
    files |= {".dvc/config": "[core]\nno_scm = true\nanalytics = false\ncheck_update = false"}
    for name, text in (files | {".dvcignore": "__pycache__"}).items():
        write_bytes(text.encode(), tmp_path / name)
    write_notebook(tmp_path / "copy.ipynb", "unused = 0", CODE)
    return tmp_path


def test_a_stage_fails_and_names_all_that_changed_while_it_ran(project):
    edits = {"lib/own.py": ("1", "7"), "ratings": ("4", "3"), "picture": ("5", "6")}
    edits |= {"params.yaml": ("factor: 2", "factor: 3"), "copy.ipynb": ("unused", "idle")}
    output = run(project, "dvc", "repro", check=False, EDITS=json.dumps(edits))
    named = output.partition("these changed while it ran")[2]
    assert [
        n for n in ("own.py", "ratings", "picture", "factor", "copy.ipynb") if n not in named
    ] == []
    assert "Traceback" not in output
    assert not [*project.glob("build/resume/copy/*")]
    run(project, "dvc", "repro")
    assert (project / "build/result").read_text() == str(7 + 3 * 6)


def test_other_parameters_may_change_and_a_watched_file_outdates_the_stage(project):
    run(project, "dvc", "repro", EDITS=json.dumps({"params.yaml": ("compute: 1", "compute: 2")}))
    assert json.loads(run(project, "dvc", "status", "--json")) == {}
    write_bytes(b"8", project / "picture")
    assert json.loads(run(project, "dvc", "status", "--json")).keys() == {"copy"}
    assert stages_run(run(project, "dvc", "repro")) == {"copy"}
    assert (project / "build/result").read_text() == str(1 + 2 * 8)
    assert (project / "picture").read_text() == "8"
    (project / "picture").unlink()
    assert "000000-picture" in run(project, "dvc", "status", check=False)


@pytest.mark.parametrize(
    ("file", "text", "kept"),
    [
        ("params.yaml", "{data: ratings, factor: 2, compute: 2}", True),
        ("params.yaml", "{data: ratings, factor: 3, compute: 1}", False),
        ("lib/own.py", "OFFSET = 2", False),
        ("ratings", "3", False),
    ],
)
def test_pieces_are_dropped_when_code_data_or_parameters_change(project, file, text, kept):
    write_bytes(b"", piece := pieces_folder(project, "copy", inputs(project, "copy")) / "piece")
    (project / file).write_text(text)
    assert (pieces_folder(project, "copy", inputs(project, "copy")) == piece.parent) == kept
    assert piece.exists() == kept
