"""Quick looks at the data inside a notebook. These are not the figures, and have no style."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
from torch import Tensor

from iqabook.imaging.colour import with_channels


def show_images(rows: Mapping[str, Sequence[Tensor]], titles: Sequence[str] = ()) -> None:
    """Show labelled rows of C×H×W images in [0, 1], with a title over each column."""
    columns = max(len(images) for images in rows.values())
    _, grid = plt.subplots(
        len(rows), columns, figsize=(1.9 * columns, 2 * len(rows)), squeeze=False, layout="tight"
    )
    for axes in grid.flat:
        axes.set(xticks=[], yticks=[], frame_on=False)
    for row, (label, images) in zip(grid, rows.items(), strict=True):
        row[0].set_ylabel(label, parse_math=False)
        for axes, image in zip(row, images, strict=False):
            axes.imshow(with_channels(image.detach().cpu(), 3).clamp(0, 1).permute(1, 2, 0))
    for axes, title in zip(grid[0], titles, strict=False):
        axes.set_title(title, fontsize=8, parse_math=False)
    plt.show()
