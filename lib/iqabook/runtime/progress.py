"""Progress bars that suit a terminal, JupyterLab and a notebook run by the pipeline."""

import os
import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

# Between a stage's updates, which may go to a log. Shorter work shows no bar.
STAGE_SECONDS = 5


def progress(items: Iterable[Item], label: str | None, total: int | None = None) -> "tqdm[Item]":
    """Wrap `items` in a bar on standard error. Without a label, or into a pipe, it is silent."""
    if label is not None and "DVC_STAGE" in os.environ:  # a widget would reach nobody
        pace = STAGE_SECONDS
        return tqdm(items, label, total, ncols=100, mininterval=pace, maxinterval=pace, delay=pace)
    if label is not None and "ipykernel" in sys.modules:
        from tqdm.auto import tqdm as widget

        return widget(items, label, total)
    return tqdm(items, label, total, disable=label is None or not sys.stderr.isatty())
