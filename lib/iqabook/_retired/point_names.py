"""Names beside the points of a scatter plot."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from iqabook.plots.style import display_name, method_colour

# Places for a point's name, in typographic points, from the best to the worst.
OFFSETS = [(5, 0), (-5, 0), (0, 8), (0, -8), (4, 7), (-4, 7), (4, -7), (-4, -7), (0, 14), (0, -14)]


def name_nearby(axes: Axes, points: pd.DataFrame, names: list[str]) -> None:
    """Name some of the points, each in the nearest place that covers the fewest other things."""
    axes.figure.canvas.draw()
    taken = [Bbox([spot - 4, spot + 4]) for spot in axes.transData.transform(points.to_numpy())]
    for name in names:
        look: Any = {"fontsize": 8, "color": method_colour(name), "textcoords": "offset points"}
        label = axes.annotate(display_name(name), (*points.loc[name],), (0, 0), va="center", **look)
        label.set_in_layout(False)

        def crowding(offset: tuple[int, int], label: Any = label) -> int:
            label.set(position=offset, ha=("right", "center", "left")[1 + np.sign(offset[0])])
            box = label.get_window_extent()
            return int(
                box.count_overlaps(taken) + 9 * (axes.bbox.count_contains(box.corners()) < 4)
            )

        crowding(min(OFFSETS, key=crowding))
        taken.append(label.get_window_extent())
