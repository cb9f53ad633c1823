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


def mapped_pairs(
    canvas: Figure, rows: Sequence[tuple[str, Tensor, Tensor, Tensor]], white: float
) -> None:
    """Rows of a title, a reference, a distorted image and its 1×H×W map, which ends at `white`."""
    gallery(canvas, [[("reference", x), (title, y), ("map", y)] for title, x, y, _ in rows])
    for axes, (*_, errors) in zip(canvas.axes[2::3], rows, strict=True):
        axes.images[0].remove()
        shown = axes.imshow(errors[0], cmap="inferno", vmin=0, vmax=white)
    canvas.colorbar(shown, ax=canvas.axes[2::3], label="more is worse", shrink=0.7)
