"""Code that only old programs need still does its job, under its old import paths."""

import warnings
from functools import cache
from importlib import import_module

import pandas as pd
import pytest
import torch

import iqabook
from iqabook.datasets.collection import rated_set
from iqabook.datasets.manifest import read_manifest, write_manifest
from iqabook.datasets.parameters import Dataset, Splits
from iqabook.io.checkpoints import describe_checkpoint, save_checkpoint
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from support import ROOT
from tasks import recipe_of, tiny_task

CPU = Compute(device="cpu", workers=1)


@cache
def old(path):
    """What `from iqabook.MODULE import NAME` gives, for MODULE.NAME."""
    module, _, name = f"iqabook.{path}".rpartition(".")
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return getattr(import_module(module), name)


def old_parameters():
    return read_yaml(ROOT / "lib/iqabook/_retired/parameters/default.yaml")


def test_a_retired_name_warns():
    with pytest.warns(DeprecationWarning, match=r"batches\.TrainingPairs is retired"):
        from iqabook.papers.coniqa.batches import TrainingPairs  # noqa: F401


def test_an_old_parameter_file_is_checked_and_its_sections_build_tasks(manifest):
    workbook, values = old("workbook.parameters.Workbook"), old_parameters()
    settings, pairs = workbook.checked(values).coniqa.training, read_manifest(manifest).pairs
    given = old("papers.coniqa.batches.TrainingPairs")(pairs, pairs, pairs)
    task = old("papers.coniqa.task.ConIQATask")(settings, given, 0)
    assert task[0]["score"][: settings.batch.rated].ge(1.5).all()
    values["confusion"]["backbones"] = ["squeezenet1_1"]
    with pytest.raises(InputError, match=r"under confusion\.backbones"):
        workbook.checked(values)


def test_changes_are_laid_over_dotted_keys_in_turn():
    values = {"a.b": {"x": 1, "y": 2}, "c": 3}
    changes = {"a": {"b": {"x": 5, "y": 6}}}, {"a": {"b": {"y": 7}}, "d": 0}
    changed = old("runtime.parameters.with_changes")(values, *changes)
    assert changed == {"a.b": {"x": 5, "y": 7}, "c": 3}


def test_a_contest_carries_on_from_the_pools_checkpoint(manifest, tmp_path):
    first, second = (tiny_task("coniqa", manifest).model for _ in range(2))
    torch.nn.init.ones_(next(first.parameters()))
    save_checkpoint(start := tmp_path / "pool", first, "coniqa", first.architecture, {})
    assert not all(map(torch.equal, first.parameters(), second.parameters()))
    contest = old("training.contest.Contest")(None, tmp_path, False, {}, None, CPU, start=start)
    contest.carry_on(second)
    assert all(map(torch.equal, first.parameters(), second.parameters()))


def test_a_papers_trainer_leaves_a_checkpoint_for_each_split(manifest, tmp_path):
    rated = rated_set(manifest, None, Splits(count=2, test=0.2, validation=0, published=False), 0)
    for folder in ("bottom", "unlabelled"):
        write_manifest(rated.pairs, tmp_path / f"build/holograms/{folder}/manifest.csv", tmp_path)
    settings = old_parameters()["coniqa"]["training"] | {"unlabelled_from": "holograms"}
    settings["batch"] |= {"crop": 32, "pool": 0}
    settings["optimiser"] |= {"steps": 1}
    parameters = {"coniqa.training": settings, "training_seed": 0}
    given = rated, tmp_path, False, parameters, tmp_path.joinpath, CPU
    old("papers.coniqa.leaderboard.train_splits")(old("training.contest.Contest")(*given))
    for split in rated.splits:
        data = describe_checkpoint(tmp_path / f"{split}.safetensors")["training_data"]
        assert {*data["test_sources"]} == rated.sources(split, "test")


@pytest.mark.parametrize(
    ("part", "recipe"), [("ranking", "no_ranking"), ("channel_attention", "no_channel")]
)
def test_a_variant_leaves_out_what_todays_recipe_does(part, recipe):
    variant = old("papers.cfiqa.cross_validation.Variant")(recipe_of("cfiqa", "mixtures"))
    assert variant.without(part).training == recipe_of("cfiqa", f"mixtures_{recipe}")


def test_extracted_features_give_the_metrics_scores(manifest, contrique):
    extract, pairs = old("papers.contrique.extraction.extract"), read_manifest(manifest).pairs[:2]
    alone, compared = (iqabook.metric(name, contrique) for name in ("contrique", "contrique_fr"))
    features = extract(pairs, {"e": alone.encoder}, CPU)
    x, y = map(iqabook.read_image, pairs[["reference", "distorted"]].iloc[1])
    for metric, form in ((alone, "no_reference"), (compared, "full_reference")):
        expected = metric.regressor(torch.tensor(features[f"{form}/e"][1])).item()
        assert metric(x, y).item() == pytest.approx(expected, abs=1e-6)
    assert set(extract(pairs[["distorted"]], {}, CPU)) == {"no_reference/brisque"}


def test_a_study_names_the_columns_that_it_lacks(manifest):
    study = old("datasets.studies.Study")
    with pytest.raises(InputError, match="weight, background, overlay"):
        study.read("ariqa", Dataset(manifest=manifest.name), manifest.parent)


def test_a_study_of_twenty_scenes_has_the_authors_halves():
    scenes = pd.DataFrame({"source": [*map(str, range(1, 21))]})
    tests = old("datasets.studies.Study")("ariqa", scenes, "human", "ariqa").tests(seed=0)
    halves = [[*scenes["source"][test]] for test in tests.values()]
    assert halves[:2] == [[*scenes["source"][start::2]] for start in (0, 1)]
    assert halves[2:] == [*read_yaml(ROOT / "data/published/splits.yaml")["ariqa"].values()]


def test_tid2013s_splits_are_not_taken_for_another_set_with_its_numbers(manifest):
    table = pd.read_csv(manifest).assign(source=lambda rows: [f"I0{n // 4}" for n in rows.index])
    protocol = Splits(count=1, test=0.2, validation=0, published=True)
    for name, split in {"kadid10k": "random-0", "TID2013": "tid2013-42"}.items():
        table.to_csv(path := manifest.with_stem(name), index=False)
        assert rated_set(path, None, protocol, 0, {"tid2013": {"42": ["i01"]}}).splits == [split]
