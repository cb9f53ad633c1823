import shutil

import pytest
import torch
import yaml

from checkouts import edit
from iqabook._retired.translation import RELEASED
from iqabook.io.files import sha256
from iqabook.io.images import write_image
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.graph import expanded, read_pipeline, stages_needed
from iqabook.pipeline.profiles import prepare_workspace, profile_parameters
from iqabook.pipeline.workspace import WORKSPACE_VARIABLE, stage_output
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import value_at
from iqabook.training.parameters import Optimiser
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:.*earlier release")


@pytest.fixture
def project(tmp_path):
    for name in ("params.yaml", "dvc.yaml", ".dvcignore", ".dvc/config", "data/sources.yaml"):
        (tmp_path / "project" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / "project" / name)
    shutil.copytree(ROOT / "profiles", tmp_path / "project/profiles")
    (tmp_path / "project/results/human").mkdir(parents=True)
    return tmp_path / "project"


@pytest.mark.parametrize(
    "profile", ["default", "smoke", "human", "paper", "ship", "own", "ablations"]
)
def test_profiles_are_valid_and_keep_what_they_do_not_change(profile):
    assert profile_parameters(ROOT, profile)["raters"]["count"] == 13


def test_papermills_strings_become_values():
    assert Optimiser.checked({"steps": "3", "learning_rate": "1e-4"}).learning_rate == 1e-4


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("coniqa.training.optimiser.step=3", "optimiser.step: no such parameter"),
        ("coniqa.training.optimiser.epochs=3", "exactly one of steps and epochs"),
        ("display.channels=2", "display.channels: Input should be 1 or 3"),
        ("holograms.iterations=[9, 1]", "fewest, most"),
        ("coniqa.baselines=[psnr, sim]", "Did you mean ssim"),
        ("coniqa.baselines=[absent:f]", "cannot import"),
        ("ariqa.training.backbone=vgg19", "list vgg19 under confusion.backbones"),
        ("splits.folds=true", "folds need a count of at least 2"),
        ("teaching={first: {coniqa: {step: 1}}, then: {}}", "coniqa.step: no such parameter"),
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
    with pytest.raises(InputError, match="DATASET=path"):
        prepare_workspace(project, "human", settings=["dataset.manifest=absent.csv"])
    with pytest.raises(InputError, match=r"(?s)koniq10k.*hqa1k"):
        prepare_workspace(project, "paper")
    with pytest.raises(
        InputError, match="unknown profile 'huge'; there are default, ablations, human"
    ):
        prepare_workspace(project, "huge")
    assert not (project / "runs").exists()


def test_the_human_profile_is_the_benchmark_unless_the_user_brings_ratings(project):
    benchmark = profile_parameters(project, "human", ["datasets.live.distortions=null"])
    assert benchmark["datasets"].keys() == {"kadid10k", "live", "tid2013", "biq2021"}
    assert benchmark["datasets"]["live"] == {"distortions": None}
    given = profile_parameters(project, "human", own_data=True)
    (project / "data/local").mkdir()
    (project / "data/local/manifest.csv").touch()
    assert profile_parameters(project, "human") == given == profile_parameters(project, "own")


def test_a_run_gains_the_networks_that_its_baselines_use(project):
    values = profile_parameters(project, "default", ["baselines.simulated_cgh=[dists]"])
    assert {"vgg16", "dists"} <= {*values["weights"]}
    edit(project / "params.yaml", "weights: [alexnet, niqe]", "weights: [alexnet]")
    with pytest.raises(InputError, match="list niqe under weights"):
        prepare_workspace(project, "default")


def test_a_star_changes_every_row_and_null_removes_one(project):
    settings = ["experiments.*.seed=[0, 1]", "experiments.baseline-mixtures=null"]
    rows = profile_parameters(project, "default", settings)["experiments"]
    assert {tuple(row["seed"]) for row in rows.values()} == {(0, 1)}
    assert "baseline-mixtures" not in rows


def test_only_the_unchanged_default_runs_in_the_checkout(project):
    assert prepare_workspace(project, "default") == project
    assert prepare_workspace(project, "default", settings=["seed=1"]) == project / "runs/default"
    assert read_yaml(project / "params.yaml")["seed"] == 0


def test_an_earlier_releases_parameter_file_is_kept_and_runs_as_rows(project):
    shutil.copyfile(RELEASED / "default.yaml", path := project / "params.yaml")
    with pytest.warns(UserWarning, match="earlier release"):
        folder = prepare_workspace(project, "default")
    assert path.read_bytes() == (RELEASED / "default.yaml").read_bytes()
    assert "coniqa-simulated_cgh" in read_yaml(folder / "params.yaml")["experiments"]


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


def test_a_changed_picture_changes_the_parameters(project, manifest):
    def digest():
        return read_yaml(prepare_workspace(project, "smoke", manifest) / "params.yaml")["datasets"]

    before = digest()
    assert digest() == before
    write_image(torch.zeros(1, 48, 64), manifest.parent / "dist/brick1.png")
    assert digest() != before


def test_a_public_dataset_is_chosen_by_name(project, tmp_path):
    values = read_yaml(prepare_workspace(project, "smoke", "TID-2013") / "params.yaml")
    assert values["datasets"] == {"tid2013": {}}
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
    with pytest.raises(InputError, match="CFIQA cannot be downloaded"):
        prepare_workspace(project, "paper", stages=["figures_confusion"])
    with pytest.raises(InputError, match=r"koniq10k: set photographs.source$"):
        prepare_workspace(project, "paper", stages=["holograms"])


def test_vae_qa_at_the_papers_size_does_without_koniq(project, manifest):
    own = ["vaeqa.data={within: [dataset], across: []}"]
    folder = prepare_workspace(project, "paper", manifest, own, stages=["figures_vaeqa"])
    values = read_yaml(folder / "params.yaml")
    needed = stages_needed(expanded(read_pipeline(project), values), ["figures_vaeqa@run"])
    assert "photographs" not in needed
    assert any(name.startswith("fit@vae_qa") for name in needed)


def test_without_a_network_only_the_recomputed_tables_are_left_out(
    project, manifest, tmp_path, monkeypatch
):
    monkeypatch.setenv("IQABOOK_CACHE", str(tmp_path / "empty"))
    with pytest.warns(UserWarning, match="published tables are not recomputed"):
        folder = prepare_workspace(project, "human", manifest, ["recomputed.papers=[cfiqa]"])
    assert read_yaml(folder / "params.yaml")["recomputed"]["papers"] == []


@pytest.mark.parametrize(
    ("options", "missing", "advice"),
    [
        (
            {"profile": "default"},
            "build/fits/coniqa-holograms/history.csv",
            "`make STAGES=fit@coniqa-holograms` first$",
        ),
        ({"profile": "default"}, "results/vaeqa/tables", "`make STAGES=evaluate_vaeqa@run`"),
        ({"profile": "default"}, "results/scores", "`make STAGES='scores@simulated_cgh scores@"),
        ({"profile": "default"}, "build/recomputed", "no stage makes it with these parameters"),
        ({"profile": "default"}, "build/other", "no stage makes it"),
        (
            {
                "profile": "smoke",
                "dataset": "csiq",
                "settings": ["seed=1", "resamples=9"],
                "name": "a",
            },
            "build/sets/csiq",
            "make PROFILE=smoke DATASET=csiq SET='seed=1 resamples=9' NAME=a STAGES=datasets@csiq",
        ),
        (
            {"profile": "smoke", "settings": ["weights=[alexnet, niqe]"]},
            "build/weights",
            r"`iqabook run --profile=smoke '--set=weights=\[alexnet, niqe\]' weights`",
        ),
    ],
)
def test_a_missing_input_names_the_command_that_makes_it(
    project, monkeypatch, options, missing, advice
):
    monkeypatch.setenv(WORKSPACE_VARIABLE, str(prepare_workspace(project, **options)))
    with pytest.raises(InputError, match=advice):
        stage_output(missing)


@pytest.mark.parametrize(
    "key", ["ariqa.stimuli.panoramas", "contrique.images.textures", "vaeqa.vae.folder"]
)
def test_a_changed_picture_in_a_papers_folder_changes_its_section(project, manifest, key):
    def section():
        folder = prepare_workspace(project, "smoke", settings=[f"{key}={manifest.parent / 'ref'}"])
        return read_yaml(folder / "params.yaml")

    before = section()
    assert section() == before
    write_image(torch.zeros(1, 48, 64), manifest.parent / "ref/brick.png")
    assert section() != before


@pytest.mark.parametrize(
    "key", ["confusion.rcf_checkpoint", "contrique.checkpoint", "vaeqa.vae.checkpoint"]
)
def test_a_changed_checkpoint_changes_the_parameters(project, tmp_path, key):
    digests = set()
    for content in ("one", "two"):
        (tmp_path / "weights").write_text(content)
        folder = prepare_workspace(project, "smoke", settings=[f"{key}={tmp_path / 'weights'}"])
        digests.add(repr(read_yaml(folder / "params.yaml")["experiments"]))
    assert len(digests) == 2
