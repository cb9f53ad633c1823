"""The one way to train: what it keeps from every model, and `iqabook.fit` with its command."""

import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from safetensors.torch import load_file

import iqabook
from iqabook.datasets.collection import pictures_digest
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.sets import checked_set
from iqabook.io import images
from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.io.images import write_image
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.training import fit as training
from iqabook.training.memo import Memo
from iqabook.training.model import find_model, model_papers
from iqabook.training.recipes import read_recipe, recipe_name, recipe_names
from support import noisy, photo, skip_unless_cached
from tasks import recipe_of

CPU = Compute(device="cpu", workers=1)
TESTED, OTHERS = "astronaut", ("coffee", "chelsea", "camera", "rocket")
USERS_MODELS = ("coniqa", "cfiqa", "ariqa", "contrique", "contrique_fr", "vae_qa", "brisque")


def tiny_recipe(name):
    """The model's smallest, with everything in it that can learn."""
    if name in ("cfiqa", "ariqa", "probe", "probe_fr"):
        skip_unless_cached("alexnet")
    if name == "feature_distance":
        skip_unless_cached("vgg16")
        return recipe_of(name, "small").replace(backbone="vgg16", size=32, layers=2)
    recipe = recipe_of(name, "smoke" if "smoke" in recipe_names(find_model(name)) else "small")
    if name == "coniqa":
        return recipe.replace(optimiser=recipe.optimiser.replace(steps=4))
    return recipe.replace(backbone="alexnet") if name.startswith("probe") else recipe


def scene(folder, name, shown=None, levels=4, side=64):
    """Rated pairs of a whole photograph, with more noise at each level."""
    picture = F.interpolate(photo(shown or name, None, None), (side, side), mode="area")[0]
    write_image(picture, reference := folder / f"{name}.png")
    rows = []
    for level in range(1, levels + 1):
        write_image(noisy(picture, 0.02 * level**2), distorted := folder / f"{name}_{level}.png")
        rows.append((str(reference), str(distorted), name, 5.5 - level))
    return pd.DataFrame(rows, columns=["reference", "distorted", "source", "mos"])


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A manifest of five scenes, with a background for ARIQA."""
    folder = tmp_path_factory.mktemp("study")
    write_image(photo("brick", 64, 64)[0], background := folder / "behind.png")
    pairs = pd.concat(scene(folder, name) for name in (TESTED, *OTHERS))
    pairs.assign(background=str(background)).to_csv(folder / "study.csv", index=False)
    return folder / "study.csv"


@pytest.fixture(scope="module")
def leaky(study):
    """A rated set whose split `a` tests one scene, and three further sources.

    All four hold a smaller copy of that scene under another name. The further ones also hold its
    own files, and a harmless scene. Every file that shows it has the scene's name in its path.
    """
    pairs = read_manifest(study).pairs
    behind = {"background": pairs["background"][0]}

    def planted(source, *more):
        copy = scene(study.parent / source / TESTED, f"{source}_copy", TESTED, 2, side=56)
        return pd.concat([copy.assign(**behind), *more], ignore_index=True)

    tested, description = checked_set(planted("own", pairs), "study")
    roles = pd.DataFrame({"split": "a", "source": tested["source"].unique()})
    roles["role"] = roles["source"].map({TESTED: "test"}).fillna("train")
    harmless = {"pool": ["coins"], "unlabelled": ["clock"], "rated": ["coffee", "camera", "rocket"]}
    further = {
        source: planted(
            source,
            pairs[pairs["source"] == TESTED],
            *(scene(study.parent / source, name, levels=2).assign(**behind) for name in names),
        )
        for source, names in harmless.items()
    }
    return RatedSet(tested, roles, description), further


@pytest.fixture
def one_process(monkeypatch):
    """Starting workers would take longer than their jobs."""
    monkeypatch.setattr("iqabook.commands.fit.Compute", lambda device: CPU)


@pytest.mark.parametrize("name", model_papers())
@pytest.mark.parametrize("learns_from", ["its own set", "another set"])
def test_a_test_scene_reaches_no_training(name, learns_from, leaky, tmp_path, monkeypatch):
    (rated, further), model, given, opened = leaky, find_model(name), [], []
    decode = images._raster

    def recorded(path, *arguments, **options):
        opened.append(str(path))
        return decode(path, *arguments, **options)

    def watched(recipe, lesson):
        given.extend([lesson.rated, lesson.validation, lesson.pool, lesson.unlabelled])
        with monkeypatch.context() as patch:
            patch.setattr(images, "_raster", recorded)
            return model.fit(recipe, lesson)

    sources = training.Sources(**further, description=rated.description)
    if learns_from == "its own set":
        sources = replace(sources, rated=None, description=None)
    output, memo = tmp_path / "weights", Memo(tmp_path, CPU)
    _, seen = training.fit(
        replace(model, fit=watched), rated, "a", tiny_recipe(name), 0, output, memo, sources
    )

    listed = pd.concat(given)[["reference", "distorted"]].stack().tolist()
    for paths in (opened, listed, [*seen["distorted"]]):
        assert paths
        assert [path for path in paths if TESTED in path] == []
    assert [{*part["source"]} for part in given[2:]] == [{"coins"}, {"clock"}]
    assert describe_checkpoint(output)["training_data"]["test_sources"] == [TESTED]


def test_a_start_that_saw_a_test_scene_is_refused(leaky, checkpoint, tmp_path):
    (rated, further), memo = leaky, Memo(tmp_path, CPU)
    sources = training.Sources(start=checkpoint, start_saw=further["pool"][:2])
    with pytest.raises(InputError, match=r"(?s)has learnt from scenes that test a.*pool_copy"):
        training.fit(find_model("coniqa"), rated, "a", "smoke", 0, tmp_path / "w", memo, sources)


@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", USERS_MODELS)
def test_the_function_and_the_command_write_one_checkpoint_that_gives_the_held_out_scores(
    name, study, said, tmp_path, monkeypatch
):
    recipe, printed, score = tiny_recipe(name), [], training.score
    monkeypatch.setattr(training, "score", lambda *a: printed.append(score(*a)) or printed[-1])
    first, second, file = (tmp_path / own for own in ("first", "second", "recipe.yaml"))
    fitted = iqabook.fit(name, study, first, recipe=recipe.model_dump(), start=None, seed=3)

    described, pairs = describe_checkpoint(first), read_manifest(study).pairs
    assert read_recipe(find_model(name), described["recipe"]["settings"]) == recipe
    assert (described["seed"], described["start"]) == (3, None)
    data = described["training_data"]
    assert data["digest"] == pictures_digest(pairs)
    assert data["pairs"]["rated"] + data["pairs"]["validation"] == 16

    test = pairs[pairs["source"].isin(data["test_sources"])]
    pictures = [
        torch.stack([iqabook.read_image(path).expand(3, -1, -1) for path in test[column]])
        for column in find_model(name).columns
    ]
    for metric in (iqabook.metric(name, first), fitted):
        with torch.no_grad():
            scores = metric.forward(*pictures) if name == "ariqa" else metric(*pictures)
        assert scores.tolist() == pytest.approx([*printed[0].iloc[:, 0]], rel=1e-3, abs=1e-4)
    rising = scores.numpy() * (1 if fitted.higher_is_better else -1)
    srcc = pd.Series(rising, test.index).corr(test["mos"], "spearman")
    assert fitted.agreement["srcc"].to_dict() == {"after": pytest.approx(srcc)}

    file.write_text(recipe.model_dump_json())
    status, table, err = said(
        f"fit {name} {study} -o {second} --recipe {file} --start none --seed 3"
    )
    assert (status, table["srcc"].tolist()) == (0, [pytest.approx(srcc)])
    assert "Agreement on 4 held-out pairs" in err
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.usefixtures("one_process")
def test_another_seed_gives_other_weights_and_the_same_held_out_scenes(study, tmp_path):
    for seed in (0, 1):
        recipe = tiny_recipe("coniqa")
        iqabook.fit("coniqa", study, tmp_path / str(seed), recipe=recipe, start=None, seed=seed)
    first, second = (describe_checkpoint(tmp_path / seed) for seed in "01")
    assert first["weights_sha256"] != second["weights_sha256"]
    assert first["training_data"]["test_sources"] == second["training_data"]["test_sources"]


@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", ["contrique", "contrique_fr"])
def test_contriques_default_fits_only_the_regression(name, study, tmp_path):
    fitted = iqabook.fit(name, study, output := tmp_path / "weights")
    before, after = load_file(shipped("contrique")), load_file(output)
    moved = {key.partition(".")[0] for key in before if not before[key].equal(after[key])}
    assert moved == {"regressors"}
    assert [*fitted.agreement.index] == ["before", "after"]
    assert describe_checkpoint(output)["recipe"]["name"] == "finetune"


@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", ["coniqa", "cfiqa", "vae_qa"])
def test_training_carries_on_from_the_shipped_weights(name, study, tmp_path):
    if name == "cfiqa":
        skip_unless_cached("resnet18_a1")
    recipe, start = recipe_of(name, "finetune"), find_model(name).shipped
    recipe = recipe.replace(optimiser=recipe.optimiser.replace(steps=2, learning_rate=1e-4))
    iqabook.fit(name, study, output := tmp_path / "weights", recipe=recipe)
    before, after = load_file(start), load_file(output)
    gaps = [(before[key] - after[key]).abs().max() for key in before if before[key].ndim > 1]
    assert 0 < max(gaps) < 0.01
    recorded = describe_checkpoint(output)["start"]["weights_sha256"]
    assert recorded == describe_checkpoint(start)["weights_sha256"]


@pytest.mark.usefixtures("one_process")
def test_a_users_unlabelled_pairs_lose_the_held_out_scene(study, tmp_path):
    recipe, output = tiny_recipe("coniqa"), tmp_path / "weights"
    iqabook.fit("coniqa", study, output, recipe=recipe, start=None, unlabelled=study)
    assert describe_checkpoint(output)["training_data"]["pairs"]["unlabelled"] == 16


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("coniqa few.csv -o out", "needs 15 pairs of 3 scenes, and it has 12 pairs of 3"),
        ("coniqa absent.csv -o out", "absent.csv: cannot be read"),
        ("coniqa lost.csv -o out", "row 2: gone.png"),
        ("coniqa unrated.csv -o out", "needs a column mos"),
        ("ariqa plain.csv -o out", "ariqa needs a background in every row"),
        ("coniqa study.csv -o out --unlabelled absent.csv", "absent.csv: cannot be read"),
        ("coniqa study.csv -o out --recipe typo.yaml", "alpah"),
        ("coniqa study.csv -o out --recipe fast", "neither a file nor a recipe of coniqa"),
        ("coniqa study.csv -o out --start absent", "absent: no such checkpoint"),
        ("coniqa study.csv -o out --start other", "holds a model of vae_qa, not of coniqa"),
        ("coniqa study.csv -o out --held-out 1", "between 0 and 1"),
        ("coniqa study.csv -o study.csv/out", "study.csv/out cannot be written"),
        ("coniqa study.csv -o .", "is a folder"),
        ("coniqa study.csv -o study.csv", "is one of the inputs"),
        ("ssim study.csv -o out", "no model named 'ssim' can be fitted; there are cfiqa"),
    ],
)
def test_bad_input_is_refused_before_any_training(arguments, message, study, command, monkeypatch):
    monkeypatch.setattr(training, "Lesson", lambda **_: pytest.fail("the training began"))
    table = pd.read_csv(study)
    tables = {
        "study": table,
        "few": table[:12],
        "lost": table.replace(table["distorted"][0], "gone.png"),
        "unrated": table.drop(columns="mos"),
        "plain": table.drop(columns="background"),
    }
    for name, own in tables.items():
        own.to_csv(f"{name}.csv", index=False)
    recipe = (find_model("coniqa").recipes / "smoke.yaml").read_text(encoding="utf-8")
    Path("typo.yaml").write_text(f"{recipe}alpah: 1\n", encoding="utf-8")
    shutil.copyfile(shipped("vaeqa"), "other")
    assert message in command("fit", *arguments.split())
    assert not Path("out").exists()


@pytest.mark.parametrize("name", model_papers())
def test_every_packaged_recipe_is_valid_and_complete(name):
    model = find_model(name)
    assert {model.default, "finetune" if model.shipped else model.default} <= {*recipe_names(model)}
    # The probe reads VAE-QA's own files, so only a `set` can give its one further key.
    keys = find_model("vae_qa" if name == "vae_qa_probe" else name).recipe.model_fields.keys()
    for own in recipe_names(model):
        assert read_recipe(model, own).model_fields_set == keys, own


def test_every_recipe_file_belongs_to_a_model():
    folders = {find_model(name).recipes for name in model_papers()}
    files = Path(iqabook.__file__).parent.glob("papers/*/recipes/**/*.yaml")
    assert {path.parent for path in files} == folders


def test_a_recipe_is_named_by_its_content():
    model, smoke = find_model("coniqa"), recipe_of("coniqa")
    assert recipe_name(model, smoke.model_dump()) == "smoke"
    assert recipe_name(model, smoke.replace(alpha=0.25)) == "own"


def test_trainings_side_by_side_make_what_they_share_once(tmp_path):
    memo, made, together = Memo(tmp_path / "memo", Compute()), [], threading.Barrier(3)

    def make(path):
        made.append(path)
        time.sleep(0.2)
        path.write_text("weights")

    def ask(_):
        together.wait()
        return memo.file(["vae", 0], make).read_text()

    with ThreadPoolExecutor(3) as pool:
        assert [*pool.map(ask, range(3))] == ["weights"] * 3
    assert len(made) == 1
