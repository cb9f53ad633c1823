"""Fill in dvc.yaml: each stage's stamp and parameters, and what the papers' records add."""

import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedSeq

from iqabook.io.files import atomic
from iqabook.pipeline.execute import parameter_keys
from iqabook.pipeline.graph import makers, notebook_stages, stage_definitions
from iqabook.pipeline.stamps import stamp_path
from iqabook.runtime.paper import declared

ROOT = Path(__file__).resolve().parent.parent
CODE = re.compile("lib/|build/stamps/")


def from_records(root: Path, field: str) -> list[str]:
    """All papers' entries of a field that holds a list."""
    return [entry for own in declared(field, root / "lib/iqabook/papers").values() for entry in own]


def fill_in(pipeline: Any, root: Path) -> None:
    """Bring the content of dvc.yaml up to date, in place. Data that a stage lists stays listed."""
    papers = declared("title", root / "lib/iqabook/papers")
    shown = [f"{folder}/{paper}" for folder in ("build/notebooks", "results") for paper in papers]
    training = ("train_leaderboard", "train_shipped")
    added_inputs = dict.fromkeys(training, from_records(root, "trainer_inputs")) | {
        "report": [*from_records(root, "rated_sets"), *(p for p in shown if makers(pipeline, p))],
    }
    added_keys = dict.fromkeys(training, from_records(root, "trainer_parameters"))
    for name, notebook in notebook_stages(pipeline).items():
        stage = stage_definitions(pipeline)[name]
        data = [dep for dep in stage.get("deps", ()) if dep != notebook and not CODE.match(dep)]
        stage["deps"] = [*dict.fromkeys([stamp_path(notebook), *data, *added_inputs.get(name, ())])]
        keys = [*parameter_keys(root / notebook).values(), *added_keys.get(name, ())]
        stage["params"] = CommentedSeq(dict.fromkeys(keys))
        stage["params"].fa.set_flow_style()


def main() -> None:
    yaml = YAML()
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.width = 200
    pipeline = yaml.load(ROOT / "dvc.yaml")
    fill_in(pipeline, ROOT)
    with atomic(ROOT / "dvc.yaml") as scratch:
        yaml.dump(pipeline, scratch)


if __name__ == "__main__":
    main()
