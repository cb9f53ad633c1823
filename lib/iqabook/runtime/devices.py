"""Choosing the device, and the precision to train in on it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import torch

from iqabook.runtime.errors import InputError

DRIVER_FILE = Path("/proc/driver/nvidia/version")
# By the major version of CUDA.
OLDEST_DRIVERS = {"11": 450, "12": 525, "13": 580}


def pick_device(name: str = "auto") -> torch.device:
    """The named device; `auto` takes CUDA, then MPS, then the CPU."""
    cuda, mps = torch.cuda.is_available(), torch.backends.mps.is_available()
    available = {"cuda": cuda, "mps": mps, "cpu": True}
    if name == "auto":
        if cuda and (fault := _without_kernels(None)):
            warnings.warn(f"{fault}. Until then the CPU does the work", stacklevel=2)
            available["cuda"] = False
        elif not cuda and torch.version.cuda and (fault := _old_driver(torch.version.cuda)):
            warnings.warn(f"{fault}. Until then the CPU does the work", stacklevel=2)
        name = next(kind for kind, present in available.items() if present)
    try:
        device = torch.device(name)
    except RuntimeError as error:
        raise InputError(f"unknown device {name!r}: use auto, cpu, cuda, cuda:N or mps") from error
    if not available.get(device.type, False):
        raise InputError(f"device {name!r} is not available on this machine; use auto or cpu")
    if device.type == "cuda" and (fault := _without_kernels(device.index)):
        raise InputError(f"{fault}, or use the device cpu")
    return device


def _old_driver(built_for: str) -> str:
    """Why torch sees no GPU, if an NVIDIA driver is loaded that is too old for it; else empty."""
    found = DRIVER_FILE.is_file() and re.search(r"\s(\d{3})\.\d+", DRIVER_FILE.read_text())
    needed = OLDEST_DRIVERS.get(built_for.partition(".")[0], 0)
    if not found or int(found[1]) >= needed:
        return ""
    return (
        f"torch is built for CUDA {built_for}, which needs NVIDIA's driver {needed} or later, and "
        f"this machine has {found[1]}: update the driver, or install a build of torch for an "
        "earlier CUDA from pytorch.org"
    )


def _without_kernels(index: int | None) -> str:
    """Why the installed torch cannot run on a GPU; empty if it can.

    Machine code (sm) runs on later GPUs of its own generation, and PTX (compute) on any later one.
    """
    built = re.findall(r"(sm|compute)_(\d+)", " ".join(torch.cuda.get_arch_list()))
    if not built:  # AMD's architectures have other names
        return ""
    if index is not None and index >= (count := torch.cuda.device_count()):
        return f"there is no cuda:{index}, since this machine has {count} GPUs: choose another"
    major, minor = torch.cuda.get_device_capability(index)
    for kind, number in built:
        if int(number) <= 10 * major + minor and (kind == "compute" or int(number) // 10 == major):
            return ""
    return (
        f"torch {torch.__version__} has no kernels for this GPU, whose compute capability is "
        f"{major}.{minor}, but only for {', '.join(map('_'.join, built))}: install a build "
        "for it from pytorch.org"
    )


def mixed_precision_type(device: torch.device, precision: str) -> torch.dtype | None:
    """The type to autocast to, or None for float32. `auto` mixes precision on CUDA only."""
    if precision != "auto":
        return {"float32": None, "bfloat16": torch.bfloat16, "float16": torch.float16}[precision]
    if device.type != "cuda":
        return None
    native = torch.cuda.is_bf16_supported(including_emulation=False)
    return torch.bfloat16 if native else torch.float16


@contextmanager
def full_precision(image: torch.Tensor) -> Iterator[None]:
    """Without autocast on the image's device, and without cuDNN's rounding to TensorFloat-32."""
    kind = image.device.type
    with ExitStack() as stack:
        if torch.amp.is_autocast_available(kind) and torch.is_autocast_enabled(kind):
            stack.enter_context(torch.autocast(kind, enabled=False))
        if kind == "cuda":
            before = True
            with suppress(RuntimeError):  # it cannot be read once it is set for each operation
                before = torch.backends.cudnn.allow_tf32
            stack.callback(setattr, torch.backends.cudnn, "allow_tf32", before)
            torch.backends.cudnn.allow_tf32 = False
        yield
