"""One look for all figures: colour-blind-safe colours, display names, and saving."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import seaborn as sns
from matplotlib.figure import Figure

from iqabook.files import atomic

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

DOTS_PER_INCH = 130
# Colour photographs would be too large as PNG. Without a version in it, a file's bytes last.
FORMATS: dict[str, dict[str, Any]] = {
    ".png": {"metadata": {"Software": None}},
    ".jpg": {"pil_kwargs": {"quality": 80, "subsampling": 0, "optimize": True}},
}
SETTINGS = {
    "figure.constrained_layout.use": True,
    "font.family": "DejaVu Sans",  # ships with matplotlib, so figures match across machines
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
    r"|dists|brisque|niqe|vsm\d?"
)


def display_name(name: str) -> str:
    """A metric or an algorithm as the literature writes it. Users' names stay as they are."""
    if model := MODELS.fullmatch(name):
        network = f" ({NETWORKS[model[3]]})" if model[3] else ""
        return f"{FAMILIES[model[1]]}{'+' if model[2] else ''}{network}"
    return name.upper().replace("_", "-") if ACRONYMS.fullmatch(name) else NAMES.get(name, name)


@contextmanager
def figure(path: Path, size: tuple[float, float], title: str, caption: str) -> Iterator[Figure]:
    """A styled figure of `size` inches, saved and shown when the block ends.

    The caption stands on its face, and says whose labels it shows.
    """
    with sns.axes_style("whitegrid"), plt.rc_context(SETTINGS):  # type: ignore[arg-type]
        canvas = plt.figure(figsize=size)
        try:
            canvas.suptitle(title, fontsize=12, fontweight="bold")
            canvas.supxlabel(caption, fontsize=8.5, color=GREY, wrap=True)
            yield canvas
            with atomic(path) as scratch:
                canvas.savefig(scratch, dpi=DOTS_PER_INCH, **FORMATS[path.suffix])
            if "ipykernel" in sys.modules:
                plt.show()
        finally:
            plt.close(canvas)
