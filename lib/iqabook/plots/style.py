"""One look for all figures: colour-blind-safe colours, display names, and saving."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from iqabook.io.files import atomic
from iqabook.runtime.paper import from_papers, joined

# Okabe and Ito's palette.
PALETTE = {"blue": "#0072B2", "orange": "#E69F00", "green": "#009E73"}
PALETTE |= {"vermilion": "#D55E00", "sky": "#56B4E9", "purple": "#CC79A7"}
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = PALETTE.values()
GREY = "#666666"
METHODS = {key: PALETTE.get(c, c) for key, c in joined(from_papers("colours")).items()}

DOTS_PER_INCH, PRINT_DOTS_PER_INCH = 130, 200
PANELS_ACROSS = 3
# So that the committed figures are small. Colour photographs go into JPEG files.
PNG_COLOURS = 80
FORMATS: dict[str, Any] = {
    ".png": {"optimize": True},
    ".jpg": {"quality": 65, "subsampling": 0, "optimize": True},
}
SETTINGS = {
    "figure.constrained_layout.use": True,
    "font.family": "DejaVu Sans",  # ships with matplotlib, so figures match across machines
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a file's name is not mathematics
}
NAMES = {name.lower(): name for name in ("DeepQA", "PieAPP", "WaDIQaM", "Cosine", "FSIMc", "VIFp")}
NAMES |= {"lpips_alex": "LPIPS", "lpips_vgg": "LPIPS (VGG)", "lpips_squeeze": "LPIPS (Squeeze)"}
NAMES |= {f"{name}_saliency": f"{name.upper()} + saliency" for name in ("ssim", "fsim", "gmsm")}
NAMES |= {"gerchberg_saxton": "Gerchberg-Saxton", "novo_cgh": "NOVO-CGH", "deep_cgh": "DeepCGH"}
NAMES |= {"ssimulacra2": "SSIMULACRA 2", "psnr_y": "PSNR (Y)", "ssim_y": "SSIM (Y)"}
NAMES |= {"ssim_fullres": "SSIM (full size)"} | joined(from_papers("names"))
DATASETS = {
    name.lower(): name for name in "LIVE CSIQ TID2013 CID22 BIQ2021 CLIVE FLIVE SPAQ".split()
}
DATASETS |= {"kadid10k": "KADID-10k", "koniq10k": "KonIQ-10k", "hqa1k": "HQA1k"}
DATASETS |= {"simulated_distortions": "simulated distortions"} | joined(from_papers("set_names"))
NAMES |= DATASETS
RECIPES = {"_paper_recipe": "paper's recipe", "_pool_alone": "pool alone"}
ACRONYMS = re.compile(
    r"(iw_|ms_)?(ssim|psnr|n?mse)|mae|rmse|vif|ifc|nqm|fsim|gsi|gms[dm]|pamse|ltg|vsi|dss|mdsi|nlpd"
    r"|dists|ahiq|scqi|dog_ssim|brisque|niqe"
)


def method_colour(name: str) -> str:
    """One colour for each paper's models, one for their controls, and grey for the rest."""
    name = re.sub(f"({'|'.join(RECIPES)})$", "", name)
    return next((colour for key, colour in METHODS.items() if re.fullmatch(key, name)), GREY)


def display_name(name: str) -> str:
    """A metric or an algorithm as the literature writes it. Users' names stay as they are."""
    for ending, words in RECIPES.items():
        if name.endswith(ending):
            return f"{display_name(name.removesuffix(ending))}, {words}"
    return name.upper().replace("_", "-") if ACRONYMS.fullmatch(name) else NAMES.get(name, name)


def sized_name(name: str, recipe: object, parameters: object) -> str:
    """`display_name`, which also says if a paper's model is smaller than the paper's."""
    is_paper_model = method_colour(name) not in (GREY, PURPLE, "#000000")
    if not (is_paper_model and isinstance(recipe, str)) or recipe.startswith("paper"):
        return display_name(name)
    size = (
        f", {parameters / 1e6:.1f} M"
        if isinstance(parameters, int | float) and parameters > 0
        else ""
    )
    return f"{display_name(name)} (small{size})"


def with_dataset_names(text: str) -> str:
    """The text with `LIVE` for the key `live`, and so on."""
    return re.sub(rf"\b({'|'.join(DATASETS)})\b", lambda key: DATASETS[key[0]], text)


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
    for_print: bool = False,
) -> Iterator[Figure]:
    """A styled figure of `size` inches, saved with a PDF of it and shown when the block ends.

    The caption stands on its face, and says whose labels it shows. The workbook's own figures are
    kept small. One `for_print` has all its colours and more pixels, and its PDF beside it.
    Without a path it is only shown.
    """
    with sns.axes_style("whitegrid"), plt.rc_context(SETTINGS):  # type: ignore[arg-type]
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
                _save(canvas, picture, path, for_print)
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


def _save(canvas: Figure, picture: Image.Image, path: Path, for_print: bool) -> None:
    with atomic(path) as scratch:
        picture.save(scratch, **FORMATS[path.suffix])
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
