"""Programs that follow the released manual, and files of every release, keep working."""

import sys

import pytest

from checkouts import run
from support import ROOT, SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize("check", ["check_interface.py", "check_stored.py"])
def test_the_released_interface_and_checkpoints_hold(check):
    run(ROOT, sys.executable, str(SHARED / "released" / check))
