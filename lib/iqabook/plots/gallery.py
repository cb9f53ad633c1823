"""Grids of pictures."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from torch import Tensor

from iqabook.imaging.colour import with_channels


def gallery(canvas: Figure, rows: Sequence[Sequence[tuple[str, Tensor]]]) -> None:
    """Rows of titled C×H×W images in [0, 1]."""
    grid = canvas.subplots(len(rows), max(map(len, rows)), squeeze=False)
    for axes in grid.flat:
        axes.set_axis_off()
    for row_axes, row in zip(grid, rows, strict=True):
        for axes, (title, image) in zip(row_axes, row, strict=False):
            axes.imshow(with_channels(image, 3).clamp(0, 1).permute(1, 2, 0))
            axes.set_title(title, fontsize=8)
