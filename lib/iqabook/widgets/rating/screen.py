"""The rating tool's pictures, which the browser shrinks if they and the buttons do not fit."""

from pathlib import Path

from anywidget import AnyWidget
from traitlets import Unicode


class Screen(AnyWidget):
    """Shows the HTML in `value`. Once it is visible, a message gives its `scale`, of 1 or less."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    value = Unicode().tag(sync=True)
