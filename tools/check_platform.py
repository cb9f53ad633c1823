"""Say before pip does whether the locked torch can be installed: `check_platform.py LOCK TORCH`."""

import platform
import shutil
import sys
from importlib.util import find_spec

OLDEST_PYTHON, NEWEST_PYTHON, OLDEST_MACOS = (3, 11), (3, 14), 14
UNLOCKED = "or let pip choose the versions with `make LOCK=no`, whose results may differ slightly"


def obstacle(python: "tuple[int, ...]", macos: str, machine: str, locked: bool) -> str:
    """Why the install cannot work, and what would; empty if nothing stands in its way."""
    if python < OLDEST_PYTHON:
        return "iqabook needs Python 3.11 or later: try `make PYTHON=python3.11`"
    if macos and machine == "x86_64":
        return (
            "PyPI has no torch 2.6 or later for Intel Macs, so `make LOCK=no` cannot help. "
            "On Apple Silicon, use an arm64 Python. Otherwise use the dev container, or "
            "conda-forge's torch: docs/install.md"
        )
    if locked and python[:2] > NEWEST_PYTHON:
        return (
            f"The locked torch has no wheel for Python {python[0]}.{python[1]}: "
            f"try `make PYTHON=python3.14`, {UNLOCKED}"
        )
    if python == (3, 14, 1):
        return "torchvision and networkx exclude Python 3.14.1: try another with `make PYTHON=...`"
    if locked and macos and int(macos.partition(".")[0]) < OLDEST_MACOS:
        return f"The locked torch needs macOS {OLDEST_MACOS} or later: upgrade, {UNLOCKED}"
    return ""


if __name__ == "__main__":
    lock, build = sys.argv[1:]
    if lock not in ("yes", "no") or build not in ("default", "cpu"):
        sys.exit("LOCK must be yes or no, and TORCH must be default or cpu")
    here = sys.version_info[:3], platform.mac_ver()[0], platform.machine()
    if reason := obstacle(*here, lock == "yes"):
        sys.exit(reason)
    if sys.prefix == sys.base_prefix and not find_spec("ensurepip"):
        sys.exit(
            "This Python cannot make environments. On Debian or Ubuntu: apt install python3-venv"
        )
    if sys.platform == "linux" and build == "default" and not shutil.which("nvidia-smi"):
        print(
            "No NVIDIA GPU was found, and PyPI's torch brings about 4 GB of CUDA files. "
            "For the small CPU build, stop now and run `make TORCH=cpu`."
        )
