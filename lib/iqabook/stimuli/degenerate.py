"""Renderings without content, to which training gives the bottom score."""

import numpy as np
import torch
from torch import Tensor

DEGENERATE_KINDS = ("black", "white", "noise")


def degenerate_rendering(target: Tensor, kind: str, random: np.random.Generator) -> Tensor:
    """All zeros, all ones, or noise uniform on [0, 1), in the shape of `target`."""
    if kind == "noise":
        return torch.from_numpy(random.random(tuple(target.shape), dtype=np.float32)).to(target)
    return torch.full_like(target, {"black": 0.0, "white": 1.0}[kind])
