"""Where a run's results come from: code, versions, device and data."""

import platform
import subprocess
from importlib.metadata import version
from pathlib import Path

import torch

from iqabook.devices import pick_device
from iqabook.parameters.compute import Compute

PACKAGES = ["iqabook", "torch", "torchvision", "diffusers", "numpy", "scipy", "pandas", "pillow"]
PACKAGES += ["scikit-image", "scikit-learn", "ssimulacra2", "dvc", "papermill"]
CODE = ("lib", "notebooks", "data", "profiles", "dvc.yaml", "params.yaml")


def commit(checkout: Path) -> str:
    """The checkout's commit, and whether the code or the parameters differ from it."""

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(checkout), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    try:
        changed = git("status", "--porcelain", "--", *CODE)
        return git("rev-parse", "HEAD") + (", with uncommitted changes" if changed else "")
    except (OSError, subprocess.CalledProcessError):
        return "unknown: not a git checkout"


def environment(compute: Compute) -> dict[str, str]:
    """The device, the system and the packages that bear on results."""
    device = pick_device(compute.device)
    cpu = f"{torch.backends.cpu.get_cpu_capability()}, {torch.get_num_threads()} threads"
    kind = torch.cuda.get_device_name(device) if device.type == "cuda" else cpu
    return {
        "device": f"{device} ({kind})",
        "system": f"{platform.system()} on {platform.machine()}",
        "versions": ", ".join(
            [f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in PACKAGES)]
        ),
    }
