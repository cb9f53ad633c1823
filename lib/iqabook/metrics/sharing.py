"""One pass of a frozen network for all the models that sit on it and score the same picture."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from torch import Tensor

Maps = list[Tensor]

_last: ContextVar[dict[Hashable, tuple[Tensor, Maps]] | None] = ContextVar("last", default=None)


@contextmanager
def sharing_passes() -> Iterator[None]:
    """Inside, `shared_pass` remembers each network's last maps. For scoring without gradients."""
    token = _last.set({})
    try:
        yield
    finally:
        _last.reset(token)


def shared_pass(network: Hashable, maps: Callable[[Tensor], Maps], images: Tensor) -> Maps:
    """`maps(images)`. Callers with an equal key `network` must compute the same function."""
    if (last := _last.get()) is None:
        return maps(images)
    if network not in last or not last[network][0].equal(images):
        last[network] = images, maps(images)
    return last[network][1]
