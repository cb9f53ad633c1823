"""The report as an HTML page beside its figures, and where its results come from."""

import platform
import subprocess
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import torch

from iqabook.datasets.manifest import LABEL_KINDS
from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute

PAGE = Path(__file__).with_suffix(".html")
PACKAGES = ["iqabook", "torch", "torchvision", "diffusers", "numpy", "scipy", "pandas", "pillow"]
PACKAGES += ["scikit-image", "scikit-learn", "dvc", "papermill"]
CODE = ("lib", "notebooks", "data", "profiles", "dvc.yaml", "params.yaml", "requirements.lock")


def render_report(**content: Any) -> str:
    """The page for the variables that `PAGE` names. Their text is escaped."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = environment.from_string(PAGE.read_text(encoding="utf-8"))
    return template.render(**content, kinds=LABEL_KINDS)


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
    system = f"{platform.system()} on {platform.machine()}"
    versions = [f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in PACKAGES)]
    return {"device": f"{device} ({kind})", "system": system, "versions": ", ".join(versions)}
