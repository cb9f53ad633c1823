"""Choosing the device, and the precision to train in on it."""

import torch

from iqabook.runtime.errors import InputError


def pick_device(name: str = "auto") -> torch.device:
    """The named device; `auto` takes CUDA, then MPS, then the CPU."""
    cuda, mps = torch.cuda.is_available(), torch.backends.mps.is_available()
    available = {"cuda": cuda, "mps": mps, "cpu": True}
    if name == "auto":
        name = next(kind for kind, present in available.items() if present)
    try:
        device = torch.device(name)
    except RuntimeError as error:
        raise InputError(f"unknown device {name!r}: use auto, cpu, cuda, cuda:N or mps") from error
    if not available.get(device.type, False):
        raise InputError(f"device {name!r} is not available on this machine; use auto or cpu")
    return device


def mixed_precision_type(device: torch.device, precision: str) -> torch.dtype | None:
    """The type to autocast to, or None for float32. `auto` mixes precision on CUDA only."""
    if precision != "auto":
        return {"float32": None, "bfloat16": torch.bfloat16, "float16": torch.float16}[precision]
    if device.type != "cuda":
        return None
    native = torch.cuda.is_bf16_supported(including_emulation=False)
    return torch.bfloat16 if native else torch.float16
