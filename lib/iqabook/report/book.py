"""What the chapters in notebooks/ share. They read committed results, and need no pipeline run."""

from importlib.resources import files
from pathlib import Path

import pandas as pd
from IPython.display import Markdown
from matplotlib_inline.backend_inline import set_matplotlib_formats
from torch import Tensor

from iqabook.evaluation.claims import Claim
from iqabook.io.images import read_image
from iqabook.io.table_output import read_result
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.preview import show_images
from iqabook.pipeline.workspace import find_project
from iqabook.report.findings import as_markdown, claims_table, finding

# Photographs that scikit-image bundles, all CC0 or in the public domain, with a square's corner.
CORNERS = {"astronaut": (20, 90), "coffee": (40, 160), "chelsea": (20, 110)}
SIDE = 256


def photograph(name: str) -> Tensor:
    """A 1×3×256×256 picture in [0, 1]: astronaut, coffee or chelsea."""
    top, left = CORNERS[name]
    picture = read_image(str(files("skimage") / f"data/{name}.png"))
    return picture[None, :, top : top + SIDE, left : left + SIDE]


def show(pictures: dict[str, Tensor]) -> None:
    """A row of 1×C×H×W pictures in [0, 1], by title."""
    set_matplotlib_formats("jpeg")  # as PNG, a few photographs would fill a megabyte
    show_images({"": [picture[0] for picture in pictures.values()]}, [*pictures])


def results_folder() -> Path:
    """The checkout's results/."""
    return find_project(Path.cwd()) / "results"


def result(name: str) -> pd.DataFrame:
    """A table in results/, such as `human/leaderboard/leaderboard.csv`."""
    return read_result(results_folder() / name)


def verdicts(paper: str) -> Markdown:
    """What was found for a paper, in a sentence and then claim by claim."""
    stated = read_yaml(results_folder().parent / "data/published/claims.yaml")
    table = result("report/claims.csv")
    sentence = finding(table, map(Claim.checked, stated), paper)
    return Markdown(f"**{sentence}**\n\n{as_markdown(claims_table(table, paper))}")
