"""Decoded pictures kept in memory, within a budget."""

from collections import OrderedDict

from torch import Tensor

from iqabook.images import read_samples

# Small pictures decode quickly, and a large set of them should not fill the whole budget.
MOST_PICTURES = 2600


class ImageStore:
    """Decodes a file when first asked; past `budget` bytes the least recently used are dropped."""

    def __init__(self, budget: int = 1 << 30) -> None:
        self.budget = budget
        self.size = 0
        self._samples: OrderedDict[str, Tensor] = OrderedDict()

    def __reduce__(self) -> tuple[type["ImageStore"], tuple[int]]:
        """A worker process gets an empty store, and not a copy of every picture."""
        return ImageStore, (self.budget,)

    def __getitem__(self, path: str) -> Tensor:
        """C×H×W samples as `read_samples` gives them. Do not change them in place."""
        if path not in self._samples:
            self._samples[path] = read_samples(path)
            self.size += self._samples[path].nbytes
        self._samples.move_to_end(path)
        while len(self._samples) > (1 if self.size > self.budget else MOST_PICTURES):
            self.size -= self._samples.popitem(last=False)[1].nbytes
        return self._samples[path]
