"""Profiles, settings and datasets, as far as the workspace that DVC is started in."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import torch
import yaml

from checkouts import edit
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.sets import users_pairs, write_set
from iqabook.io.files import sha256
from iqabook.io.images import write_image
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.experiments import row_settings, split_dataset
from iqabook.pipeline.profiles import profile_parameters
from iqabook.pipeline.rows import Experiment
from iqabook.pipeline.runs import prepare_run
from iqabook.pipeline.stages import read_stages, stages_needed
from iqabook.pipeline.users_files import check_tracked
from iqabook.pipeline.workspace import WORKSPACE_VARIABLE, files_in, link_files, stage_output
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Optimiser, value_at
from support import ROOT

ROW = "experiments.coniqa-holograms"


def prepare_workspace(project, profile, dataset=None, **options):
    return prepare_run(project, profile, [str(dataset)] if dataset else [], **options)[0]


@pytest.fixture
def project(tmp_path):
    for name in ("params.yaml", "dvc.yaml", ".dvcignore", ".dvc/config", "requirements.lock"):
        (tmp_path / "project" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / "project" / name)
    for name in ("profiles", "data"):
        skipped = shutil.ignore_patterns("local")
        shutil.copytree(ROOT / name, tmp_path / "project" / name, ignore=skipped)
    for name in ("lib", "notebooks", "results"):
        (tmp_path / "project" / name).symlink_to(ROOT / name)
    (tmp_path / "project/.git").mkdir()
    return tmp_path / "project"


@pytest.mark.parametrize(
    "profile", ["default", "smoke", "human", "paper", "ship", "wide", "own", "ablations"]
)
def test_profiles_are_valid_and_keep_what_they_do_not_change(profile):
    assert profile_parameters(ROOT, profile)["raters"]["count"] == 13


def test_papermills_strings_become_values():
    assert Optimiser.checked({"steps": "3", "learning_rate": "1e-4"}).learning_rate == 1e-4


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (f"{ROW}.set.optimiser.step=3", "optimiser.step: no such parameter"),
        (f"{ROW}.set.optimiser.epochs=3", "exactly one of steps and epochs"),
        ("display.channels=2", "display.channels: Input should be 1 or 3"),
        ("holograms.iterations=[9, 1]", "fewest, most"),
        ("baselines.simulated_cgh=[absent:f]", "cannot import"),
        ("coniqa.training.alpha=1", "coniqa: no such parameter"),
        ("protocols.once.scheme=folds", "folds need a count of at least 2"),
        ("experiments.coniqa-holograms.recipe=huge", "experiments.coniqa-holograms: .*huge"),
        ("experiments.coniqa-holograms.start=coniqa-holograms", "start in a circle"),
        ("experiments.coniqa-holograms.start=absent", "no experiment absent to start from"),
        ("experiments.coniqa-holograms.split=thrice", "list thrice under protocols"),
        ("experiments.coniqa-holograms.model=conica", "no model named 'conica'"),
        ("experiments.coniqa-holograms.recipy=small", "recipy: no such parameter"),
        ("baselines.simulated_cgh=[sim]", "Did you mean ssim"),
        ("seed", "dotted.key=value"),
    ],
)
def test_bad_settings_are_named(setting, message):
    with pytest.raises(InputError, match=message):
        profile_parameters(ROOT, "default", [setting])


def test_profiles_that_need_data_say_so(project):
    with pytest.raises(InputError, match=r"(?s)not found.*absent\.csv"):
        prepare_workspace(project, "own", settings=["datasets.local.manifest=absent.csv"])
    with pytest.raises(InputError, match=r"(?s)hqa1k.*koniq10k"):
        prepare_workspace(project, "paper")
    with pytest.raises(
        InputError, match="unknown profile 'huge'; there are default, ablations, human"
    ):
        prepare_workspace(project, "huge")
    assert not (project / "runs").exists()


def test_the_human_profile_is_the_benchmark_unless_the_user_brings_ratings(project):
    benchmark = profile_parameters(project, "human", ["datasets.live.distortions=null"])
    assert benchmark["datasets"].keys() == {"kadid10k", "live", "tid2013", "biq2021"}
    assert benchmark["datasets"]["live"] == {"distortions": None, "manifest": "data/sources.yaml"}
    (project / "data/local").mkdir()
    (project / "data/local/manifest.csv").touch()
    assert profile_parameters(project, "human") == profile_parameters(project, "own")


def test_a_rows_set_is_laid_over_its_recipe(project):
    def settings(*changes):
        row = profile_parameters(project, "default", changes)["experiments"]["coniqa-holograms"]
        return row_settings(Experiment.checked(row), project).model_dump()

    before, after = settings(), settings(f"{ROW}.set.optimiser.learning_rate=3e-4")
    assert after == before | {"optimiser": before["optimiser"] | {"learning_rate": 3e-4}} != before


def test_a_row_that_a_setting_changes_no_longer_has_the_papers_size(project):
    rows = profile_parameters(project, "paper", [f"{ROW}.set.optimiser.epochs=1"])["experiments"]
    assert not rows["coniqa-holograms"]["paper_size"]
    assert rows["no_channel-mixtures"]["paper_size"]


def test_a_row_cannot_depend_on_another_papers_code():
    row = read_yaml(ROOT / "params.yaml")["experiments"]["coniqa-holograms"] | {"paper": "vaeqa"}
    with pytest.raises(InputError, match="the paper of coniqa is coniqa, and not vaeqa"):
        row_settings(Experiment.checked(row), ROOT)


def test_the_default_needs_neither_alexnet_nor_vgg():
    values = profile_parameters(ROOT, "default")
    rows = map(Experiment.checked, values["experiments"].values())
    used = str([values["baselines"], *(row_settings(row, ROOT) for row in rows)])
    assert "resnet18_a1" in used
    assert not [name for name in ("alex", "vgg", "lpips", "dists") if name in used]


def test_a_star_changes_every_row_and_null_removes_one(project):
    settings = ["experiments.*.seed=[0, 1]", "experiments.baseline-mixtures=null"]
    rows = profile_parameters(project, "default", settings)["experiments"]
    assert {tuple(row["seed"]) for row in rows.values()} == {(0, 1)}
    assert "baseline-mixtures" not in rows


def test_only_the_unchanged_default_runs_in_the_checkout(project):
    assert prepare_workspace(project, "default") == project
    assert prepare_workspace(project, "default", settings=["seed=1"]) == project / "runs/default"
    assert read_yaml(project / "params.yaml")["seed"] == 0


def test_a_row_without_the_usual_columns_is_named(project):
    edit(project / "params.yaml", "{<<: *row, paper: coniqa,", "{")
    with pytest.raises(InputError, match="fit@coniqa-holograms needs a value for"):
        prepare_workspace(project, "default")


def test_the_link_to_a_picture_that_is_gone_is_taken_out_of_dvcs_way(project):
    link_files([project / "gone.png", project / "params.yaml"], project / "build/watched/a")
    prepare_workspace(project, "default")
    assert [own.name for own in project.glob("build/watched/a/*")] == ["000001-params.yaml"]


def test_an_unknown_stage_is_refused(project):
    with pytest.raises(InputError, match=r"there is no stage evaluate_coniqa$"):
        prepare_workspace(project, "default", stages=["figures_coniqa", "evaluate_coniqa"])


def test_listed_photographs_are_fetched_or_checked_in_place(project, server, tmp_path):
    write_image(torch.zeros(1, 64, 64), picture := tmp_path / "a b.png")
    server.answers, server.length = [picture.read_bytes()], picture.stat().st_size
    sources = read_yaml(project / "data/sources.yaml")
    sources["photograph_sets"]["cid22_photographs"].update(
        address=f"http://127.0.0.1:{server.server_port}/files", files={"a b.png": sha256(picture)}
    )
    (project / "data/sources.yaml").write_text(yaml.safe_dump(sources))
    keys = "photographs.source", "contrique.images.textures"
    settings = [f"{key}=data/local/cid22_photographs" for key in keys]
    values = read_yaml(prepare_workspace(project, "smoke", settings=settings) / "params.yaml")
    assert {value_at(values, key) for key in keys} == {str(tmp_path / "cid22_photographs")}
    assert server.requests == ["/files/a%20b.png"]

    write_image(torch.ones(1, 64, 64), project / "data/local/cid22_photographs/a b.png")
    with pytest.raises(InputError, match=r"a b\.png: another SHA-256"):
        prepare_workspace(project, "smoke", settings=settings)


def test_a_public_dataset_is_chosen_by_name(project, tmp_path):
    values = read_yaml(prepare_workspace(project, "smoke", "TID-2013") / "params.yaml")
    assert values["datasets"] == {"tid2013": {"manifest": "data/sources.yaml"}}
    assert values["experiments"]["coniqa-holograms"]["dataset"] == "tid2013"
    refusals = {
        "cfiqa": "cannot be downloaded by a program.*data/local/cfiqa",
        f"csiq={tmp_path}/absent": "no such folder",
        f"csiq={tmp_path}": "holds no csiq",
    }
    for choice, message in refusals.items():
        with pytest.raises(InputError, match=message):
            prepare_workspace(project, "smoke", choice)


def test_only_the_data_of_the_chosen_stages_is_asked_for(project):
    with pytest.raises(InputError, match=r"(AR|CF)IQA cannot be downloaded"):
        prepare_workspace(project, "paper", stages=["figures_confusion"])
    with pytest.raises(InputError, match=r"data/local/koniq10k$"):
        prepare_workspace(project, "paper", stages=["holograms"])


def test_vae_qa_at_the_papers_size_does_without_koniq(project, manifest):
    folder = prepare_workspace(project, "paper", manifest, stages=["fit@vae_qa-live_with_copies"])
    stages = stages_needed(read_stages(folder), ["fit@vae_qa-live_with_copies"])
    needed = {stage.name for stage in stages}
    assert "photographs" not in needed
    assert f"datasets@{manifest.parent.name}" in needed


@pytest.mark.parametrize(
    ("missing", "advice"),
    [
        (
            "build/fits/coniqa-holograms/history.csv",
            "`dvc repro fit@coniqa-holograms` in .*runs/a ",
        ),
        ("results/vaeqa/tables", "`dvc repro figures_vaeqa@run`"),
        ("results/scores", "`dvc repro scores@simulated_cgh scores@"),
        ("results/recomputed", "no stage makes it with these parameters"),
    ],
)
def test_a_missing_input_names_the_command_that_makes_it(project, monkeypatch, missing, advice):
    monkeypatch.setenv(WORKSPACE_VARIABLE, str(prepare_workspace(project, "default", name="a")))
    with pytest.raises(InputError, match=advice):
        stage_output(missing)


@pytest.mark.parametrize(
    ("key", "stage"),
    [
        ("ariqa.stimuli.panoramas", "simulate_confusion"),
        ("contrique.images.textures", "synthetic_images"),
        ("contrique.images.folder", "synthetic_images"),
        ("photographs.source", "photographs"),
    ],
)
def test_a_folder_of_the_users_is_a_dependency(project, key, stage):
    (project / "mine").mkdir()
    folder = prepare_workspace(project, "smoke", settings=[f"{key}=mine"])
    assert str(project / "mine") in read_stages(folder)[stage].deps


@pytest.mark.parametrize(
    ("row", "key"),
    [
        ("cfiqa-mixtures", "set.rcf_checkpoint"),
        ("contrique-distortions", "set.checkpoint"),
        ("vae_qa-distortions", "set.vae.checkpoint"),
        ("coniqa-holograms", "recipe"),
    ],
)
def test_a_file_that_a_row_names_is_a_dependency_of_that_row_alone(project, row, key):
    shutil.copy(ROOT / "lib/iqabook/papers/coniqa/recipes/smoke.yaml", own := project / "own.yaml")
    folder = prepare_workspace(project, "smoke", settings=[f"experiments.{row}.{key}=own.yaml"])
    depending = [
        name
        for name, stage in read_stages(folder).items()
        if own in map(Path.resolve, files_in(folder / d for d in stage.deps if "lib/" not in d))
    ]
    assert depending == [f"fit@{row}"]


def test_a_file_that_dvc_would_not_see_is_refused(project, monkeypatch):
    monkeypatch.setenv(WORKSPACE_VARIABLE, str(project))
    check_tracked([project / "profiles/own.yaml"], "own_code", "profiles")
    with pytest.raises(InputError, match=r"(?s)so set own_code to .*own\.yaml"):
        check_tracked([project / "profiles/own.yaml"], "own_code", "build/none")


def test_a_users_ratings_that_run_backwards_need_their_direction(project, manifest, monkeypatch):
    root = prepare_workspace(project, "human", manifest)
    monkeypatch.setenv(WORKSPACE_VARIABLE, str(root))
    (name,) = read_yaml(root / "params.yaml")["datasets"]
    table = pd.read_csv(manifest).eval("mos = 6 - mos")

    def split(given):
        given.to_csv(manifest, index=False)
        write_set(users_pairs(read_manifest(manifest)), root / "build/sets" / name, "")
        return split_dataset("coniqa-own")

    with pytest.raises(InputError, match="mos runs against PSNR"):
        split(table)
    assert len(split(table.assign(directions="mos=higher")).pairs) == len(table)
    assert split(table.rename(columns={"mos": "dmos"})).score_column == "dmos"
