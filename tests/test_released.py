"""Programs and files of earlier releases keep working."""

import pickle
import shutil
import sys
from importlib import import_module

import pytest

from checkouts import run
from iqabook._moves import MODULES, NAMES
from iqabook.pipeline.profiles import profile_parameters
from support import ROOT, SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize("check", ["check_interface.py", "check_stored.py"])
def test_the_released_interface_and_checkpoints_hold(check):
    run(ROOT, sys.executable, str(SHARED / "released" / check))


@needs_shared
@pytest.mark.parametrize("profile", ["default", "smoke", "human", "paper"])
def test_the_released_parameter_files_load(tmp_path, profile):
    stored = SHARED / "released/stored"
    shutil.copyfile(stored / "params.yaml", tmp_path / "params.yaml")
    (tmp_path / "profiles").mkdir()
    for path in stored.glob("profile-*.yaml"):
        shutil.copyfile(path, tmp_path / "profiles" / path.name.removeprefix("profile-"))
    assert profile_parameters(tmp_path, profile)["raters"]["count"] == 13


def test_an_old_module_is_the_new_one_itself():
    for old, new in MODULES.items():
        module = import_module(f"iqabook.{old}")
        assert module is import_module(f"iqabook.{new}")
        assert module.__name__ == module.__spec__.name == f"iqabook.{new}"


def test_a_name_that_moved_is_found_in_its_old_module():
    def find(path):
        module, _, name = path.rpartition(".")
        return getattr(import_module(f"iqabook.{module}"), name)

    for old, new in NAMES.items():
        assert find(old) is find(new)
    with pytest.raises(AttributeError, match="no attribute 'Absent'"):
        find("datasets.studies.Absent")
    with pytest.raises(ModuleNotFoundError):
        import_module("iqabook.models.absent")


def test_every_form_of_import_works_in_a_fresh_interpreter(tmp_path):
    program = """
import iqabook.models.coniqa.network
from iqabook import errors
from iqabook.models import deep_cgh
from iqabook.models.coniqa import losses
from iqabook.parameters import cfiqa
from iqabook.parameters.data import Dataset, Recomputed
from iqabook.workbook.rating.session import *

assert errors.InputError is iqabook.InputError
assert iqabook.images.read_image is iqabook.read_image
print(iqabook.models.coniqa.network.LEVELS, deep_cgh.KIND, losses.score_loss.__name__)
print(cfiqa.Head.__name__, Study.__name__, Session.__name__, iqabook.holography.vsm.__name__)
"""
    found = run(tmp_path, sys.executable, "-c", program).split()
    assert found == ["5", "deep_cgh", "score_loss", "Head", "RatingStudy", "Session", "vsm"]


def test_an_old_pickle_finds_its_class():
    kind = pickle.loads(b"ciqabook.datasets.studies\nStudy\n.")
    assert kind is import_module("iqabook.papers.cfiqa.studies").ConfusionStudy
