"""Where the other formats of a result lie."""

from pathlib import Path


def pdf_path(figure: Path) -> Path:
    """`build/pdf/PAPER/NAME.pdf` for `results/PAPER/figures/NAME.png`; for others, beside them."""
    match figure.with_suffix(".pdf").parts:
        case *root, "results", paper, "figures", name:
            return Path(*root, "build", "pdf", paper, name)
    return figure.with_suffix(".pdf")
