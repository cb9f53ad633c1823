"""The papers' trained models, as metrics for the leaderboard."""

import inspect
from collections.abc import Callable
from pathlib import Path

from iqabook.metrics.base import Metric
from iqabook.runtime.paper import from_papers, paper_code

OWN = {
    "coniqa": [".metric:ConIQA"],
    "cfiqa": [".metric:CFIQA"],
    "contrique": [".metric:CONTRIQUE", ".metric:CONTRIQUEFullReference"],
    "vaeqa": [".metric:VAEQA"],
}


def load_contestants(checkpoint: Callable[[str], Path], pretrained: Path) -> dict[str, Metric]:
    """Every paper's models by name. `checkpoint` maps a paper's key to its trained weights."""
    loaded = {}
    own = {paper: [paper_code(paper, code) for code in kinds] for paper, kinds in OWN.items()}
    for paper, kinds in (own | from_papers("contestants")).items():
        given = {"weights": checkpoint(paper), "pretrained": pretrained}
        for kind in kinds:
            taken = given.keys() & inspect.signature(kind).parameters
            loaded[kind.name] = kind(**{name: given[name] for name in taken})
    return loaded
