"""Whether grey is rounded to whole levels. As in MATLAB, it is only for 8-bit pictures."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from torch import Tensor

# Some rows are enough to tell. The step is odd, so that it meets all rows of a codec's blocks.
ROW_STEP = 31


class _State(threading.local):
    def __init__(self) -> None:
        self.rounds = True


state = _State()


def are_8_bit(images: Tensor) -> list[bool]:
    """For each of N×C×H×W images in [0, 1], whether its samples are multiples of 1/255."""
    if images.is_meta:
        return [True] * len(images)
    levels = images.detach()[..., :: ROW_STEP if images.shape[-2] > 4 * ROW_STEP else 1, :] * 255
    return (levels.sub_(levels.round()).abs_().amax((1, 2, 3)) < 1e-3).tolist()


@contextmanager
def rounding(rounds: bool) -> Iterator[None]:
    """Inside, `grey_levels` rounds or does not, in this thread."""
    before, state.rounds = state.rounds, rounds
    try:
        yield
    finally:
        state.rounds = before
