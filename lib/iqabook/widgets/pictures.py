"""Pictures in a browser: showing them, and uploading them."""

import base64
import html
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from torch import Tensor

from iqabook.io.images import as_picture


def as_png(image: Tensor) -> bytes:
    """The file of a C×H×W image in [0, 1], with 8 bits a sample."""
    as_picture(image).save(encoded := io.BytesIO(), "PNG", compress_level=1)
    return encoded.getvalue()


def picture_row(pictures: dict[str, Tensor]) -> str:
    """HTML for captioned C×H×W images. Those that do not fit side by side go below."""
    cells = (
        f'<div><div>{text}</div><img alt="{text}" style="display: block; max-width: none; '
        f'width: {image.shape[-1]}px; image-rendering: pixelated" '
        f'src="data:image/png;base64,{base64.b64encode(as_png(image)).decode()}"></div>'
        for text, image in zip(map(html.escape, pictures), pictures.values(), strict=True)
    )
    return f'<div style="display: flex; flex-wrap: wrap; gap: 0 16px">{"".join(cells)}</div>'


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
