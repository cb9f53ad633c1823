"""Progress bars that suit a terminal, JupyterLab and a notebook run by the pipeline."""

import os
import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

# Set by the pipeline, where a widget would reach nobody: seconds between text updates.
INTERVAL_VARIABLE = "IQABOOK_PROGRESS_INTERVAL"


def progress(items: Iterable[Item], label: str | None, total: int | None = None) -> "tqdm[Item]":
    """Wrap `items` in a bar on standard error. Without a label, or into a pipe, it is silent."""
    if label is not None and INTERVAL_VARIABLE in os.environ:
        interval = float(os.environ[INTERVAL_VARIABLE])
        return tqdm(items, label, total, mininterval=interval, maxinterval=interval, ncols=100)
    if label is not None and "ipykernel" in sys.modules:
        from tqdm.auto import tqdm as widget

        return widget(items, label, total)
    return tqdm(items, label, total, disable=label is None or not sys.stderr.isatty())
