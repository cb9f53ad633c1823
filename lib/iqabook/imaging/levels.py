"""Whether grey is rounded to whole levels. As in MATLAB, it is only for 8-bit pictures."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from torch import Tensor

# A few rows are enough to tell.
SAMPLED_ROWS = 4
OFF_LEVEL = 1e-3


class _State(threading.local):
    def __init__(self) -> None:
        self.rounds = True


state = _State()


def are_8_bit(images: Tensor) -> list[bool]:
    """For each of N×C×H×W images in [0, 1], whether its samples are multiples of 1/255."""
    if images.is_meta:
        return [True] * len(images)
    step = images.shape[-2] // SAMPLED_ROWS | 1
    levels = images.detach()[..., step // 2 :: step, :] * 255
    return (levels.sub_(levels.round()).abs_().amax((1, 2, 3)) < OFF_LEVEL).tolist()


@contextmanager
def rounding(rounds: bool) -> Iterator[None]:
    """Inside, `grey_levels` rounds or does not, in this thread."""
    before, state.rounds = state.rounds, rounds
    try:
        yield
    finally:
        state.rounds = before
