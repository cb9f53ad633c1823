"""One look for all figures: their style and sizes, and how they are saved and shown."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image, PngImagePlugin

from iqabook.io.files import atomic
from iqabook.plots.names import GREY, with_dataset_names

DOTS_PER_INCH, PRINT_DOTS_PER_INCH = 130, 200
PANELS_ACROSS = 3
# So that the committed figures are small. Colour photographs go into JPEG files.
PNG_COLOURS = 48
JPEG_QUALITY = 65
SETTINGS: Any = {
    "figure.constrained_layout.use": True,
    "font.family": "DejaVu Sans",  # ships with matplotlib, so figures match across machines
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.edgecolor": "0.8",
    "xtick.bottom": False,
    "ytick.left": False,
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
    "lines.solid_capstyle": "round",
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), "0.15"),
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a file's name is not mathematics
}


def panels(canvas: Figure, count: int) -> list[Axes]:
    """So many axes, in rows."""
    rows, columns = _grid(count)
    return [canvas.add_subplot(rows, columns, place + 1) for place in range(count)]


def panels_size(count: int, height: float = 2.9) -> tuple[float, float]:
    """Inches for so many `panels`."""
    rows, columns = _grid(count)
    return max(5, 3.4 * columns), 0.9 + height * rows


def _grid(count: int) -> tuple[int, int]:
    rows = -(-count // PANELS_ACROSS)
    return rows, -(-count // rows)


@contextmanager
def figure(
    path: Path | None,
    size: tuple[float, float],
    title: str,
    caption: str,
    *,
    about: str = "",
    for_print: bool = False,
) -> Iterator[Figure]:
    """A styled figure of `size` inches, saved with a PDF of it and shown when the block ends.

    The caption stands on its face, and says whose labels it shows. `about` tells how to read it,
    and is stored in the file for the report. The workbook's own figures are kept small. One
    `for_print` has all its colours and more pixels, and its PDF beside it. Without a path it is
    only shown.
    """
    with plt.rc_context(SETTINGS):
        canvas = plt.figure(figsize=size)
        try:
            if not for_print:
                title, named = with_dataset_names(title), with_dataset_names(caption)
                # A user's own name for a dataset stays as it was written.
                caption = (
                    named if named[:3] == caption[:3] != "sim" else named[0].upper() + named[1:]
                )
            canvas.suptitle(title, fontsize=12, fontweight="bold")
            canvas.supxlabel(caption, fontsize=8.5, color=GREY, wrap=True)
            yield canvas
            picture = _drawn(canvas, for_print, keep_colours=bool(path and path.suffix != ".png"))
            if path:
                _save(canvas, picture, path, about, for_print)
            if "ipykernel" in sys.modules:
                _show(picture, size[0])
        finally:
            plt.close(canvas)


def _drawn(canvas: Figure, for_print: bool, *, keep_colours: bool) -> Image.Image:
    drawn, resolution = io.BytesIO(), PRINT_DOTS_PER_INCH if for_print else DOTS_PER_INCH
    canvas.savefig(drawn, format="png", dpi=resolution, pil_kwargs={"compress_level": 0})
    picture = Image.open(drawn).convert("RGB")
    if for_print or keep_colours:
        return picture
    return picture.quantize(
        PNG_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE
    )


def _show(picture: Image.Image, inches: float) -> None:
    """Small, since it is stored in the notebook."""
    from IPython import display

    stored = io.BytesIO()
    if picture.mode == "RGB":
        picture = picture.reduce(2) if picture.width > 150 * inches else picture
        picture.save(stored, "JPEG", quality=80)
    else:
        picture.save(stored, "PNG")
    display.display(display.Image(stored.getvalue()))


def read_about(path: Path) -> str:
    """What `figure` stored in a picture as its `about`."""
    with Image.open(path) as picture:
        text = picture.info.get("comment", "")
    return text.decode() if isinstance(text, bytes) else str(text)


def _save(canvas: Figure, picture: Image.Image, path: Path, about: str, for_print: bool) -> None:
    with atomic(path) as scratch:
        if path.suffix == ".png":
            notes = PngImagePlugin.PngInfo()
            notes.add_text("comment", about)
            picture.save(scratch, optimize=True, pnginfo=notes)
        else:
            picture.save(
                scratch, progressive=True, quality=JPEG_QUALITY, subsampling=0, comment=about
            )
    canvas.set_layout_engine("none")  # it is laid out by now
    with atomic(path.with_suffix(".pdf") if for_print else pdf_path(path)) as scratch:
        canvas.savefig(scratch, dpi=PRINT_DOTS_PER_INCH, metadata={"CreationDate": None})


def pdf_path(figure: Path) -> Path:
    """`build/pdf/PAPER/NAME.pdf` for `results/PAPER/figures/NAME.png`; galleries' are apart."""
    match figure.with_suffix(".pdf").parts:
        case *root, "results", "report", "figures", name:
            return Path(*root, "build", "report", "pdf", name)
        case *root, "results", paper, "figures", name:
            return Path(*root, "build", "pdf", paper, name)
        case *root, "results", run, paper, "figures", name:
            return Path(*root, "build", "pdf", run, paper, name)
        case *root, "results", paper, "gallery", name:
            return Path(*root, "build", "pdf", "galleries", paper, name)
    return figure.with_suffix(".pdf")
