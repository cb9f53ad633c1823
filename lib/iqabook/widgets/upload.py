"""An upload button for files of any size. Jupyter drops a message of more than 10 MiB unseen."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget


class Upload(AnyWidget):
    """Calls `received` with a file's name and content, which the browser sends in pieces."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(self, received: Callable[[str, bytes], None]) -> None:
        super().__init__()
        self._received, self._content = received, bytearray()
        self.on_msg(self._add)

    def _add(self, _: object, piece: dict[str, Any], buffers: list[memoryview]) -> None:
        self._content[piece["start"] :] = b"".join(buffers)
        if len(self._content) == piece["size"]:
            content, self._content = bytes(self._content), bytearray()
            self._received(piece["name"], content)
