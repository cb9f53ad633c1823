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
from matplotlib.figure import Figure
from PIL import Image

from iqabook.files import atomic
from iqabook.result_paths import pdf_path

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
)
GREY = "#666666"

METHODS = {
    r"untrained|baseline(_.*)?|vae_qa_(random|imagenet)|supervised": SKY,
    r"coniqa|semi_supervised": VERMILION,
    r"(cfiqa|ariqa)(_.*)?|all|ranking_only|no_(attention|spatial|channel|ranking|scoring)": BLUE,
    r"vsm\d?|weakest": PURPLE,
    r"contrique(_fr)?|(textured_)?leaves|folder|released": GREEN,
    r"vae_qa(_centre)?": ORANGE,
}

DOTS_PER_INCH = 130
# Colour photographs go into JPEG files, since a PNG keeps 256 colours.
FORMATS: dict[str, dict[str, Any]] = {
    ".png": {},
    ".jpg": {"quality": 80, "subsampling": 0, "optimize": True},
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
NAMES = {
    "coniqa": "ConIQA",
    "contrique": "CONTRIQUE, no reference",
    "contrique_fr": "CONTRIQUE",
    "weakest": "VSM's weakest",
    "vae_qa": "VAE-QA",
    "vae_qa_centre": "VAE-QA, centre crop",
    "vae_qa_imagenet": "on ImageNet features",
    "vae_qa_random": "on a random encoder",
    "paper_size": "VAE-QA at the paper's size",
    "ahiq_centre": "AHIQ, centre crop",
    "ahiq_reported": "AHIQ, as its authors report",
    "deepqa": "DeepQA",
    "pieapp": "PieAPP",
    "wadiqam": "WaDIQaM",
    "leaves": "dead leaves",
    "textured_leaves": "textured dead leaves",
    "folder": "your folder",
    "untrained": "untrained encoder",
    "released": "the authors' encoder",
    "weight": "λ",
    "all": "all combined",
    "ranking_only": "only the ranking loss",
    "no_attention": "without either attention",
    "no_spatial": "without spatial attention",
    "no_channel": "without channel attention",
    "no_ranking": "without the ranking loss",
    "no_scoring": "without the score loss",
    "cosine": "Cosine",
    "lpips_alex": "LPIPS",
    "lpips_vgg": "LPIPS (VGG)",
    "lpips_squeeze": "LPIPS (Squeeze)",
    "fsimc": "FSIMc",
    "ssim_saliency": "SSIM + saliency",
    "fsim_saliency": "FSIM + saliency",
    "gmsm_saliency": "GMSM + saliency",
    "ssim_fullres": "SSIM (full size)",
    "ssim_complex": "SSIM of Re and Im",
    "vifp": "VIFp",
    "gerchberg_saxton": "Gerchberg-Saxton",
    "novo_cgh": "NOVO-CGH",
    "deep_cgh": "DeepCGH",
}
FAMILIES = {
    "baseline": "Baseline",
    "cfiqa": "CFIQA",
    "ariqa": "ARIQA",
    "lpips_retrained": "LPIPS retrained",
}
NETWORKS = {
    "squeezenet1_1": "SqueezeNet",
    "alexnet": "AlexNet",
    "vgg16": "VGG-16",
    "vgg19": "VGG-19",
}
NETWORKS |= {f"resnet{depth}": f"ResNet-{depth}" for depth in (18, 34, 50)}
MODELS = re.compile(f"({'|'.join(FAMILIES)})(_plus)?(?:_({'|'.join(NETWORKS)}))?")
ACRONYMS = re.compile(
    r"(iw_|ms_)?(ssim|psnr|n?mse)|mae|rmse|vif|ifc|nqm|fsim|gsi|gms[dm]|pamse|ltg|vsi|dss|mdsi|nlpd"
    r"|dists|ahiq|scqi|dog_ssim|brisque|niqe|vsm\d?"
)


def method_colour(name: str) -> str:
    """One colour for each paper's models, one for their controls, and grey for the rest."""
    return next(
        (colour for pattern, colour in METHODS.items() if re.fullmatch(pattern, name)), GREY
    )


def display_name(name: str) -> str:
    """A metric or an algorithm as the literature writes it. Users' names stay as they are."""
    if model := MODELS.fullmatch(name):
        network = f" ({NETWORKS[model[3]]})" if model[3] else ""
        return f"{FAMILIES[model[1]]}{'+' if model[2] else ''}{network}"
    return name.upper().replace("_", "-") if ACRONYMS.fullmatch(name) else NAMES.get(name, name)


@contextmanager
def figure(path: Path, size: tuple[float, float], title: str, caption: str) -> Iterator[Figure]:
    """A styled figure of `size` inches, saved with a PDF of it and shown when the block ends.

    The caption stands on its face, and says whose labels it shows.
    """
    with sns.axes_style("whitegrid"), plt.rc_context(SETTINGS):  # type: ignore[arg-type]
        canvas = plt.figure(figsize=size)
        try:
            canvas.suptitle(title, fontsize=12, fontweight="bold")
            canvas.supxlabel(caption, fontsize=8.5, color=GREY, wrap=True)
            yield canvas
            _save(canvas, path)
            if "ipykernel" in sys.modules:
                from IPython import display

                display.display(display.Image(path))
        finally:
            plt.close(canvas)


def _save(canvas: Figure, path: Path) -> None:
    drawn = io.BytesIO()
    canvas.savefig(drawn, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 0})
    picture = Image.open(drawn).convert("RGB")
    if path.suffix == ".png":
        picture = picture.quantize(
            256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE
        )
    with atomic(path) as scratch:
        picture.save(scratch, **FORMATS[path.suffix])
    canvas.set_layout_engine("none")  # it is laid out by now
    with atomic(pdf_path(path)) as scratch:
        canvas.savefig(scratch, dpi=200, metadata={"CreationDate": None})
