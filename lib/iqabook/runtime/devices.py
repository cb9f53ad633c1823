"""Choosing the device, and the precision to train in on it."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import torch
from torch import Tensor
from torch.nn.attention import SDPBackend, sdpa_kernel

from iqabook.runtime.errors import InputError

DEVICE_VARIABLE = "IQABOOK_DEVICE"


def pick_device(name: str = "auto") -> torch.device:
    """The named device. `auto` is `$IQABOOK_DEVICE`, or else CUDA, then MPS, then the CPU.

    Only the kind that is named is asked for, so `cpu` never starts a GPU's driver.
    """
    kinds = {"cuda": torch.cuda, "mps": torch.backends.mps, "cpu": torch.cpu}
    name = os.environ.get(DEVICE_VARIABLE) or name if name == "auto" else name
    if name == "auto":
        name = next(kind for kind, module in kinds.items() if module.is_available())
    try:
        device = torch.device(name)
    except RuntimeError as error:
        raise InputError(f"unknown device {name!r}: use auto, cpu, cuda, cuda:N or mps") from error
    if device.type not in kinds or not kinds[device.type].is_available():
        raise InputError(f"device {name!r} is not available on this machine; use auto or cpu")
    if device.type == "cuda" and device.index and device.index >= torch.cuda.device_count():
        raise InputError(f"there is no {name}: this machine has {torch.cuda.device_count()} GPUs")
    return device


def rank_device(name: str, rank: int, ranks: int) -> torch.device:
    """The device of one of a machine's ranks. Each has a GPU of its own, from `cuda:N` on."""
    device = pick_device(name)
    if device.type == "cpu":
        return device
    if device.type != "cuda":
        raise InputError(f"torch.distributed does not run on {device.type}: set compute.ranks=1")
    first, count = device.index or 0, torch.cuda.device_count()
    if first + ranks > count:
        raise InputError(
            f"{ranks} ranks need a GPU each, and from cuda:{first} on this machine has "
            f"{count - first}: lower compute.ranks"
        )
    return torch.device("cuda", first + rank)


def pinned(tensor: Tensor, device: torch.device) -> Tensor:
    """For CUDA, a copy in memory from which it can be uploaded while the GPU works."""
    if device.type != "cuda":
        return tensor
    with torch.cuda.device(device):  # or a loading thread would start up the first GPU
        return tensor.pin_memory()


def mixed_precision_type(device: torch.device, precision: str) -> torch.dtype | None:
    """The type to autocast to, or None for float32. `auto` mixes precision on CUDA only."""
    if precision != "auto":
        return {"float32": None, "bfloat16": torch.bfloat16, "float16": torch.float16}[precision]
    if device.type != "cuda":
        return None
    native = torch.cuda.is_bf16_supported(including_emulation=False)
    return torch.bfloat16 if native else torch.float16


@contextmanager
def full_precision(device: torch.device) -> Iterator[None]:
    """Without autocast on the device, and without CUDA's rounding to TensorFloat-32."""
    kind = device.type
    libraries: list[Any] = [torch.backends.cudnn, torch.backends.cuda.matmul]
    with ExitStack() as stack:
        if torch.amp.is_autocast_available(kind) and torch.is_autocast_enabled(kind):
            stack.enter_context(torch.autocast(kind, enabled=False))
        for library in libraries if kind == "cuda" else ():
            before = True
            with suppress(RuntimeError):  # it cannot be read once it is set for each operation
                before = library.allow_tf32
            if before:
                stack.callback(setattr, library, "allow_tf32", before)
                library.allow_tf32 = False
        yield


@contextmanager
def repeatable_kernels(device: torch.device, *, autotune: bool) -> Iterator[None]:
    """On CUDA, only convolutions and attention whose gradients are the same in every run.

    With `autotune`, cuDNN times those convolutions and takes the fastest, which may vary.
    """
    with ExitStack() as stack:
        if device.type == "cuda":
            stack.enter_context(sdpa_kernel(SDPBackend.MATH))
            for name, value in {"deterministic": True, "benchmark": autotune}.items():
                cudnn = torch.backends.cudnn
                stack.callback(setattr, cudnn, name, getattr(cudnn, name))
                setattr(cudnn, name, value)
        yield
