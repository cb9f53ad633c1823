"""Whether grey is rounded to whole levels. As in MATLAB, it is only for 8-bit pictures."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from torch import Tensor

# Some rows are enough to tell. The step is odd, so that it meets all rows of a codec's blocks.
ROW_STEP = 15


class _State(threading.local):
    def __init__(self) -> None:
        self.rounds = True


state = _State()


def is_8_bit(images: Tensor) -> bool:
    """Whether the samples of (..., H, W) images in [0, 1] are multiples of 1/255."""
    if images.is_meta:
        return True
    levels = images.detach()[..., :: ROW_STEP if images.shape[-2] > 4 * ROW_STEP else 1, :] * 255
    return levels.sub_(levels.round()).abs_().max().item() < 1e-3


@contextmanager
def rounding(rounds: bool) -> Iterator[None]:
    """Inside, `grey_levels` rounds or does not, in this thread."""
    before, state.rounds = state.rounds, rounds
    try:
        yield
    finally:
        state.rounds = before
