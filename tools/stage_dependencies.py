"""Fill in dvc.yaml: each stage's stamp and parameters, and each paper's folders for the report."""

import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedSeq

from iqabook.io.files import atomic
from iqabook.pipeline.execute import parameter_keys
from iqabook.pipeline.graph import notebook_stages, stage_definitions
from iqabook.pipeline.stamps import stamp_path
from iqabook.runtime.paper import declared

ROOT = Path(__file__).resolve().parent.parent
CODE = re.compile(r"lib/|build/stamps/(?!.*\$\{)")


def fill_in(pipeline: Any, root: Path) -> None:
    """Bring the content of dvc.yaml up to date, in place. Data that a stage lists stays listed."""
    papers = declared("title", root / "lib/iqabook/papers")
    folders = {Path(notebook).parent.name for notebook in notebook_stages(pipeline).values()}
    shown = [f"{top}/{p}" for top in ("build/notebooks", "results") for p in papers if p in folders]
    added_inputs = {"report": shown}
    added_keys = {"fit": ["protocols.${item.split}"]}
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
