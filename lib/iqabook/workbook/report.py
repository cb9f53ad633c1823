"""The report as one HTML page, which needs no other file and no network."""

import base64
import io
from pathlib import Path
from typing import Any

import jinja2
from PIL import Image

from iqabook.datasets.manifest import LABEL_KINDS

# Small enough to commit. Each picture links to its full size.
PREVIEW = (860, 860)
PAGE = Path(__file__).with_suffix(".html")


def render_report(**content: Any) -> str:
    """The page for the variables that `PAGE` names. Their text is escaped."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(PAGE.read_text(encoding="utf-8")).render(
        **content, preview=_preview, kinds=LABEL_KINDS
    )


def _preview(path: Path) -> str:
    with Image.open(path) as full:
        picture = full.convert("RGB")
    picture.thumbnail(PREVIEW, Image.Resampling.LANCZOS)
    encoded = io.BytesIO()
    picture.save(encoded, "AVIF", quality=40, speed=8)
    return f"data:image/avif;base64,{base64.b64encode(encoded.getvalue()).decode()}"
