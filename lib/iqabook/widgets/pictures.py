"""Pictures in a browser: showing them pixel for pixel, and uploading them."""

import base64
import html
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from torch import Tensor
from traitlets import Unicode

from iqabook.io.images import as_picture

# A browser enlarges pictures by its zoom and the screen's density, unless told by how much.
RATIOS = (0.5, 0.75, 0.8, 0.9, 1.1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 3, 4)
STYLE = "<style>.iqabook-row { --ratio: 1; display: flex; gap: 16px; width: max-content }"
STYLE += "".join(
    f"@media (resolution: {ratio}dppx) {{ .iqabook-row {{ --ratio: {ratio} }} }}"
    for ratio in RATIOS
)
STYLE += "</style>"


def picture_row(pictures: dict[str, Tensor], *, native: bool = True) -> str:
    """HTML for captioned C×H×W images. If `native`, each pixel takes one pixel of the screen."""
    cells = []
    for caption, image in pictures.items():
        encoded, text = io.BytesIO(), html.escape(caption)
        as_picture(image).save(encoded, "PNG", compress_level=1)
        width = f"calc({image.shape[-1]}px / {'var(--ratio)' if native else 1})"
        cells.append(
            f'<div><div>{text}</div><img alt="{text}" style="display: block; max-width: none; '
            f'width: {width}; image-rendering: pixelated" '
            f'src="data:image/png;base64,{base64.b64encode(encoded.getvalue()).decode()}"></div>'
        )
    return f'{STYLE}<div class="iqabook-row">{"".join(cells)}</div>'


class Screen(AnyWidget):
    """Shows the HTML in `value`, which the browser shrinks if it and the buttons do not fit.

    Once it is visible, a message gives its `scale`, of 1 or less.
    """

    _esm = Path(__file__).with_name("screen.js").read_text(encoding="utf-8")
    value = Unicode().tag(sync=True)


class Upload(AnyWidget):
    """A button that calls `received` with a file's name and content.

    The browser sends it in pieces, since Jupyter drops a message of more than 10 MiB unseen.
    """

    _esm = Path(__file__).with_name("upload.js").read_text(encoding="utf-8")

    def __init__(self, received: Callable[[str, bytes], None]) -> None:
        super().__init__()
        self._received, self._content = received, bytearray()
        self.on_msg(self._add)

    def _add(self, _: object, piece: dict[str, Any], buffers: list[memoryview]) -> None:
        self._content[piece["start"] :] = b"".join(buffers)
        if len(self._content) == piece["size"]:
            content, self._content = bytes(self._content), bytearray()
            self._received(piece["name"], content)
