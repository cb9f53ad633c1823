"""Counting the bytes of live tensors, which works on fake ones that take no memory."""

import weakref
from typing import Any

from torch import Tensor
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves


class PeakMemory(TorchDispatchMode):
    """`peak` is the most that the tensors made inside held at once, without any workspace."""

    def __init__(self) -> None:
        super().__init__()
        self.live: dict[int, int] = {}
        self.peak = 0

    def __torch_dispatch__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        result = func(*args, **(kwargs or {}))
        for own in (t.untyped_storage() for t in tree_leaves(result) if isinstance(t, Tensor)):
            if id(own) not in self.live:
                self.live[id(own)] = own.nbytes()
                weakref.finalize(own, self.live.pop, id(own))
        self.peak = max(self.peak, sum(self.live.values()))
        return result
