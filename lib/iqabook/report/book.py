"""What the chapters in notebooks/ share. They read committed scores, and need no pipeline run."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path

import pandas as pd
from IPython.display import Markdown
from matplotlib_inline.backend_inline import set_matplotlib_formats
from torch import Tensor

from iqabook.api.ranking import benchmark_scores
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.images import read_image
from iqabook.io.table_output import read_result
from iqabook.pipeline.preview import show_images
from iqabook.pipeline.workspace import find_project
from iqabook.plots.intervals import forest, forest_size
from iqabook.plots.style import display_name, figure, sized_name
from iqabook.report.findings import as_markdown, claims_table
from iqabook.runtime.errors import InputError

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


def scores(dataset: str) -> ScoredSet:
    """A human-rated score table with its ratings; or, by its name, one of the simulated run."""
    simulated = results_folder() / f"scores/{dataset}.csv"
    return ScoredSet.read(simulated) if simulated.is_file() else benchmark_scores(dataset)


def method(scored: ScoredSet, name: str) -> str:
    """The column of a method, by its own name or as the figures print it."""
    columns = {own: own for own in scored.score_columns() if "#" not in own}
    known = {display_name(own): own for own in columns} | columns
    known |= {
        sized_name(own, *map(scored.record(own).get, ("recipe", "parameters"))): own
        for own in columns
    }
    if found := next((own for key, own in known.items() if key.lower() == name.lower()), None):
        return found
    raise InputError(
        f"{display_name(scored.name)} has no method {name!r}; it has {', '.join(columns)}"
    )


def compared(
    scored: ScoredSet, names: Sequence[str] | Mapping[str, str], title: str
) -> pd.DataFrame:
    """Show some methods' SRCC, and return the first one's leads. A mapping renames them."""
    shown = {
        method(scored, own): names[own] if isinstance(names, Mapping) else method(scored, own)
        for own in names
    }
    result = Comparison(scored, shown, logistic=None)
    table, tests = result.table(), result.comparisons(result.names[0])
    note = f"{scored.caption}. Means over folds; the intervals cover scenes and trainings."
    with figure(None, forest_size(table), title, note) as canvas:
        forest(canvas, table, tests, result.names[0])
    return (
        tests.set_index("rival")[["difference", "low", "high"]].rename(index=display_name).round(3)
    )


def verdicts(paper: str) -> Markdown:
    """A paper's claims, with the verdict on each."""
    return Markdown(as_markdown(claims_table(result("report/claims.csv"), paper)))
