"""What the chapters in notebooks/ share. They read committed scores, and need no pipeline run."""

from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import pandas as pd
from IPython.display import Markdown
from matplotlib_inline.backend_inline import set_matplotlib_formats
from torch import Tensor

from iqabook.commands.leaderboard import benchmark_scores
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.images import read_image
from iqabook.io.table_output import read_result
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.workspace import find_project
from iqabook.plots.intervals import forest, forest_size
from iqabook.plots.names import GREY, display_name, sized_name
from iqabook.plots.style import figure
from iqabook.report.findings import as_markdown, claims_table
from iqabook.report.printed import MainTable
from iqabook.runtime.errors import InputError
from iqabook.stimuli.preview import show_images

# Photographs that scikit-image bundles, all CC0 or in the public domain, with a square's corner.
CORNERS = {"astronaut": (20, 90), "coffee": (40, 160), "chelsea": (20, 110)}
SIDE = 256
# A diagram's fills, and the size of one of its places.
TRAINED, FROZEN = "#fbe3b0", "#d3e7f5"
INCHES = 1.75, 0.8


def photograph(name: str) -> Tensor:
    """A 1×3×256×256 picture in [0, 1]: astronaut, coffee or chelsea."""
    top, left = CORNERS[name]
    picture = read_image(str(files("skimage") / f"data/{name}.png"))
    return picture[None, :, top : top + SIDE, left : left + SIDE]


def show(pictures: dict[str, Tensor]) -> None:
    """A row of 1×C×H×W pictures in [0, 1], by title."""
    set_matplotlib_formats("jpeg")  # as PNG, a few photographs would fill a megabyte
    show_images({"": [picture[0] for picture in pictures.values()]}, [*pictures])


def diagram(
    title: str,
    boxes: Mapping[str, tuple[float, float, str]],
    paths: Sequence[str],
    *,
    trained: str = "",
    frozen: str = "",
) -> None:
    """Show boxes, each with its column, row and text.

    `paths` are keys with spaces between, which arrows join. `trained` and `frozen` list keys too.
    """
    columns, rows = (max(own[:2][axis] for own in boxes.values()) + 1 for axis in (0, 1))
    note = "Orange is trained. " * bool(trained) + "Blue is a frozen network." * bool(frozen)
    fills = dict.fromkeys(trained.split(), TRAINED) | dict.fromkeys(frozen.split(), FROZEN)
    with figure(None, (INCHES[0] * columns, 0.7 + INCHES[1] * rows), title, note) as canvas:
        axes, drawn = canvas.subplots(), {}
        axes.set(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5))
        axes.set_axis_off()
        for key, (x, y, text) in boxes.items():
            frame = {
                "boxstyle": "round,pad=0.45",
                "facecolor": fills.get(key, "w"),
                "edgecolor": GREY,
            }
            drawn[key] = axes.text(x, y, text, ha="center", va="center", bbox=frame)
        for first, second in (pair for path in paths for pair in pairwise(path.split())):
            ends = {
                "patchA": drawn[first].get_bbox_patch(),
                "patchB": drawn[second].get_bbox_patch(),
            }
            arrow = {"arrowstyle": "-|>", "color": GREY} | ends
            axes.annotate("", boxes[second][:2], boxes[first][:2], arrowprops=arrow, zorder=4)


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


def method(scored: ScoredSet, name: str, among: Iterable[str] | None = None) -> str:
    """The column of a method, or of one `among` some, by its name or as the figures print it."""
    offered = scored.score_columns() if among is None else among
    columns = {own: own for own in offered if "#" not in own}
    known = {display_name(own): own for own in columns} | columns
    for own in columns:
        size = scored.record(own).get("parameters")
        known[sized_name(own, scored.is_small(own), scored.is_changed(own), size)] = own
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


def printed(paper: str) -> Markdown:
    """A paper's main table, with our figures beside it."""
    published, results = find_project(Path.cwd()) / "data/published", results_folder()
    table = MainTable.checked(read_yaml(published / "papers.yaml")[paper]["table"])
    cells = table.text(published, results / "human", results)
    return Markdown(f"{table.caption}\n\n{as_markdown(cells)}")


def verdicts(paper: str) -> Markdown:
    """A paper's claims, with the verdict on each."""
    return Markdown(as_markdown(claims_table(result("report/claims.csv"), paper)))
