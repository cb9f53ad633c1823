"""What a model costs, counted on torch's meta device, so that any size fits on any machine."""

import copy
import weakref
from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves
from torch.utils.flop_counter import FlopCounterMode

from iqabook.papers.vaeqa.encoders import build_encoder
from iqabook.papers.vaeqa.network import PAPER, VAEQANetwork
from iqabook.papers.vaeqa.parameters import Architecture

# Of a float32 weight, and of its two moments in Adam.
WEIGHT_BYTES, ADAM_BYTES = 4, 8


class _LiveBytes(TorchDispatchMode):
    """The most memory that the tensors made inside it hold at one time."""

    def __init__(self, existing: Sequence[Tensor]) -> None:
        super().__init__()
        self.live = self.peak = 0
        self._seen = weakref.WeakSet(tensor.untyped_storage() for tensor in existing)

    def __torch_dispatch__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        result = func(*args, **(kwargs or {}))
        for tensor in tree_leaves(result):
            if (
                isinstance(tensor, Tensor)
                and (storage := tensor.untyped_storage()) not in self._seen
            ):
                self._seen.add(storage)
                self._add(storage.nbytes())
                weakref.finalize(storage, self._add, -storage.nbytes())
        return result

    def _add(self, size: int) -> None:
        self.live += size
        self.peak = max(self.peak, self.live)


def paper_network() -> VAEQANetwork:
    """The model at the paper's size, with shapes but no values."""
    return meta_network(PAPER)


def meta_network(design: Architecture) -> VAEQANetwork:
    """A model with shapes but no values."""
    if isinstance(design.encoder, str):  # a classifier cannot be built without its weights
        return VAEQANetwork(design, build_encoder(design.encoder)).to("meta")
    with torch.device("meta"):
        return VAEQANetwork(design, build_encoder(design.encoder))


def sizes(network: VAEQANetwork) -> dict[str, float]:
    """Table 8's counts of parameters and megabytes, and the multiply-adds for one pair of crops."""
    parts = network.encoder, network.head
    frozen, trainable = (sum(weight.numel() for weight in part.parameters()) for part in parts)
    model, crops = _on_meta(network, 1)
    with FlopCounterMode(display=False) as counter:
        model(crops, crops)
    return {
        "frozen": frozen,
        "trainable": trainable,
        "megabytes": WEIGHT_BYTES * (frozen + trainable) / 1e6,
        "giga_multiply_adds": counter.get_total_flops() / 2e9,
    }


def peak_megabytes(network: VAEQANetwork, batch_size: int, *, training: bool) -> float:
    """The peak of all float32 tensors for a batch of crops (Fig. 6), without a kernel's scratch."""
    model, crops = _on_meta(network, batch_size)
    weights = list(model.train(training).parameters())
    with _LiveBytes(weights) as memory, torch.set_grad_enabled(training):
        scores = model(crops.clone(), crops.clone())
        if training:
            scores.sum().backward()
    moments = ADAM_BYTES * sum(weight.numel() for weight in model.head.parameters())
    return (memory.peak + sum(weight.nbytes for weight in weights) + training * moments) / 1e6


def _on_meta(network: VAEQANetwork, batch_size: int) -> tuple[VAEQANetwork, Tensor]:
    model, side = copy.deepcopy(network).to("meta"), network.architecture.crop
    model.head.requires_grad_(True)
    return model, torch.empty(batch_size, 3, side, side, device="meta")
