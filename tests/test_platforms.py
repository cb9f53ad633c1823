"""What `make` says before it installs, and which device is picked."""

import re
import subprocess
from importlib.metadata import distributions

import pytest
import torch
from packaging.specifiers import SpecifierSet

from check_platform import obstacle
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from support import ROOT, clean_environment


@pytest.mark.parametrize(
    ("python", "macos", "machine", "advice", "unlocked_helps"),
    [
        ((3, 10), "", "x86_64", "PYTHON=python3.11", False),
        ((3, 15), "", "x86_64", "LOCK=no", True),
        ((3, 12), "13.6", "arm64", "macOS 14", True),
        ((3, 12), "15.1", "x86_64", "Intel Macs", False),
    ],
)
def test_an_install_that_cannot_work_is_explained(python, macos, machine, advice, unlocked_helps):
    assert advice in obstacle(python, macos, machine, True)
    assert (obstacle(python, macos, machine, False) == "") == unlocked_helps
    assert obstacle((3, 14), "14.0", "arm64", True) == ""


def test_make_offers_the_cpu_build_and_an_unlocked_install(tmp_path):
    def plan(*options):
        command = ["make", "-n", "setup", f"VENV={tmp_path}/new", *options]
        return subprocess.check_output(command, cwd=ROOT, env=clean_environment(), text=True)

    assert "--constraint" in plan()
    assert "--constraint" not in plan("LOCK=no")
    assert "check_platform.py yes cpu" in plan("TORCH=cpu")
    assert "whl/cpu" not in plan("TORCH=default")


@pytest.mark.parametrize(
    ("capability", "usable"), [((6, 1), False), ((7, 0), False), ((8, 9), True), ((13, 0), True)]
)
def test_a_gpu_without_kernels_is_passed_over_with_the_reason(monkeypatch, capability, usable):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "get_arch_list", lambda: ["sm_75", "sm_86", "compute_120"])
    monkeypatch.setattr(torch.cuda, "get_device_capability", lambda _=None: capability)
    if usable:
        assert pick_device().type == "cuda"
        return
    with pytest.warns(UserWarning, match="no kernels for this GPU"):
        assert pick_device().type != "cuda"
    with pytest.raises(InputError, match="compute capability"):
        pick_device("cuda")


def test_the_lock_installs_on_every_python_that_the_check_lets_through():
    pins = re.findall(r"(?m)^(\S+)==", (ROOT / "requirements.lock").read_text())
    needs = {own.name.lower(): own.metadata.get("Requires-Python") for own in distributions()}
    for python in [(3, 11, 0), (3, 11, 2), (3, 12, 0), (3, 13, 0), (3, 14, 0), (3, 14, 1)]:
        version = ".".join(map(str, python))
        refusing = [own for own in pins if version not in SpecifierSet(needs.get(own) or "")]
        assert bool(refusing) == bool(obstacle(python, "", "x86_64", True)), (version, refusing)
