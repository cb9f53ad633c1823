"""Programs and files of earlier releases keep working."""

import pickle
import shutil
import sys
from importlib import import_module

import pytest

from checkouts import run
from iqabook._moves import MODULES, NAMES
from iqabook._retired.stage_names import current_stages, profile_for
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import expanded, makers, named_stages, read_pipeline
from iqabook.pipeline.profiles import profile_parameters
from iqabook.runtime.parameters import merged, value_at
from support import ROOT, SHARED, needs_shared

OLD_STAGES = """
consistency_coniqa data_vaeqa dataset evaluate_confusion evaluate_coniqa
evaluate_contrique evaluate_vaeqa evaluate_vsm features_confusion figures_confusion figures_coniqa
figures_contrique figures_leaderboard figures_vaeqa figures_vsm holograms photographs pool
rated_cfiqa ratings report score_baselines score_confusion score_coniqa score_contrique
score_leaderboard score_shipped score_vaeqa score_vsm simulate_ariqa simulate_cfiqa
simulate_distortions simulate_vsm stamps synthetic_images train_ariqa train_cfiqa train_coniqa
train_contrique train_deepcgh train_leaderboard train_shipped train_vae train_vaeqa weights
"""


@needs_shared
@pytest.mark.parametrize("check", ["check_interface.py", "check_stored.py"])
def test_the_released_interface_and_checkpoints_hold(check):
    run(ROOT, sys.executable, str(SHARED / "released" / check))


RELEASES = [("stored", own) for own in ("default", "smoke", "human", "paper")]
RELEASES += [("stored-0db4b85", own) for own in ("default", "smoke", "human", "paper", "ship")]


@needs_shared
@pytest.mark.parametrize(("release", "profile"), RELEASES)
def test_the_released_parameter_files_become_rows_that_stages_can_run(tmp_path, release, profile):
    stored = SHARED / "released" / release
    shutil.copyfile(stored / "params.yaml", tmp_path / "params.yaml")
    (tmp_path / "profiles").mkdir()
    for path in stored.glob("profile-*.yaml"):
        shutil.copyfile(path, tmp_path / "profiles" / path.name.removeprefix("profile-"))
    with pytest.warns(UserWarning, match="keys of an earlier release"):
        values = profile_parameters(tmp_path, profile)
    old = read_yaml(tmp_path / "params.yaml")
    old = (
        old if profile == "default" else merged(old, read_yaml(stored / f"profile-{profile}.yaml"))
    )
    pipeline = expanded(read_pipeline(ROOT), values)
    rows = values["experiments"].values()
    assert {row["model"] for row in rows} >= {"coniqa", "cfiqa", "ariqa", "contrique", "vae_qa"}
    assert all(makers(pipeline, f"build/sets/{row['dataset']}") for row in rows)
    widths = {row["recipe"]["architecture"]["width"] for row in rows if row["model"] == "coniqa"}
    assert old["coniqa"]["training"]["architecture"]["width"] in widths


@pytest.mark.parametrize(
    ("setting", "key", "value"),
    [
        (
            "coniqa.training.optimiser.steps=7",
            "experiments.coniqa-simulated_cgh.recipe.optimiser.steps",
            7,
        ),
        ("cfiqa.size=96", "experiments.cfiqa-simulated_cfiqa.recipe.size", 96),
        ("splits.count=3", "protocols.main.count", 3),
        ("ariqa.baselines=[psnr]", "baselines.simulated_ariqa", ["psnr"]),
        ("training_seed=4", "experiments.coniqa-holograms.seed", 4),
    ],
)
@pytest.mark.filterwarnings("ignore:.*earlier release")
def test_an_old_key_does_its_old_job(setting, key, value):
    assert value_at(profile_parameters(ROOT, "default", [setting]), key) == value


@pytest.mark.filterwarnings("ignore:.*earlier release")
@pytest.mark.parametrize("name", OLD_STAGES.split())
def test_an_old_stage_name_stands_for_some_of_todays_stages(name):
    pipeline, profile = read_pipeline(ROOT), "ship" if "shipped" in name else "default"
    profile = profile_for([name], profile, profile_parameters(ROOT, profile))
    values = profile_parameters(ROOT, profile)
    assert named_stages(expanded(pipeline, values), current_stages([name], values))


def test_an_old_module_is_the_new_one_itself():
    for old, new in MODULES.items():
        module = import_module(f"iqabook.{old}")
        assert module is import_module(f"iqabook.{new}")
        assert module.__name__ == module.__spec__.name == f"iqabook.{new}"


@pytest.mark.filterwarnings("ignore:.* is retired")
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


@pytest.mark.filterwarnings("ignore:.* is retired")
def test_an_old_pickle_finds_its_class():
    kind = pickle.loads(b"ciqabook.datasets.studies\nStudy\n.")
    assert kind is import_module("iqabook.papers.cfiqa.studies").ConfusionStudy
