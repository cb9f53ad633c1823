"""Diagrams of methods, for the chapters."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from iqabook.plots.style import GREY, figure

TRAINED, FROZEN = "#fbe3b0", "#d3e7f5"
INCHES = 1.75, 0.8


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
