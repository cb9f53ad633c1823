"""The loaders, on the real label files with empty files for pictures."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from iqabook.commands.main import main
from iqabook.datasets.collection import content_digest
from iqabook.datasets.layouts.catalogue import LAYOUTS, load_dataset
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Subset
from iqabook.datasets.sources import find_dataset
from iqabook.io.images import read_image, write_image
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.errors import InputError
from support import ROOT, SHARED, needs_shared

LABELS = SHARED / "data/labels"


def touch(root, names):
    for name in set(names):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()


def laid_out(root, listing, labels=None):
    """The files that the University of Waterloo's independent list names, and that list."""
    listed = pd.read_csv(LABELS / f"waterloo/{listing}.txt")
    touch(root, [*listed["dis_img_path"], *listed.get("ref_img_path", [])])
    if labels:
        shutil.copytree(LABELS / labels, root / "labels")
    return listed.set_index(listed["dis_img_path"].map(lambda name: str(root / name)))


@needs_shared
@pytest.mark.parametrize(
    ("name", "listing", "count", "sources", "kinds", "column"),
    [
        ("live", "LIVE", 779, 29, 5, "dmos"),
        ("csiq", "CSIQ", 866, 30, 6, "dmos"),
        ("tid2013", "TID2013", 3000, 25, 24, "mos"),
        ("kadid10k", "KADID-10k", 10125, 81, 25, "mos"),
    ],
)
def test_real_labels_match_another_list(tmp_path, name, listing, count, sources, kinds, column):
    listed = laid_out(tmp_path, listing, name)
    pairs = load_dataset(name, tmp_path).set_index("distorted")
    assert (len(pairs), *pairs[["reference", "distortion"]].nunique()) == (count, sources, kinds)
    listed = listed.loc[pairs.index]
    assert pairs["reference"].tolist() == [str(tmp_path / n) for n in listed["ref_img_path"]]
    assert pairs[column].to_numpy() == pytest.approx(listed["score"].to_numpy(), abs=1e-3)
    assert listed["dis_type"].groupby(pairs["distortion"]).nunique().eq(1).all()
    if "level" in pairs:  # stronger distortion is worse
        assert pairs["level"].astype(int).corr(pairs[column]) * {"mos": -1, "dmos": 1}[column] > 0.4


@needs_shared
def test_lives_dmos_rises_with_blur(tmp_path):
    laid_out(tmp_path, "LIVE", "live")
    pairs = load_dataset("live", tmp_path).query("distortion == 'gblur'")
    sigma = pd.read_csv(LABELS / "live/gblur_info.txt", sep=r"\s+", header=None, index_col=1)[2]
    blur = pairs["distorted"].str.rpartition("/")[2].map(sigma)
    assert blur.corr(pairs["dmos"], method="spearman") > 0.9


@needs_shared
def test_tid2013_in_any_letter_case_becomes_a_manifest(tmp_path):
    laid_out(tmp_path, "TID2013", "tid2013")
    for path in sorted(tmp_path.rglob("*.bmp"))[::7]:
        path.rename(path.with_name(path.name.upper()))
    assert main(["manifest", "TID2013", str(tmp_path), "-o", str(tmp_path / "manifest.csv")]) == 0
    manifest = read_manifest(tmp_path / "manifest.csv")
    assert (len(manifest.pairs), manifest.score_column, manifest.labels) == (3000, "mos", "human")


@needs_shared
def test_koniq_means_come_from_the_votes(tmp_path):
    listed = laid_out(tmp_path, "KonIQ-10k", "koniq")
    pictures = load_dataset("KonIQ-10k", tmp_path).set_index("distorted")
    assert len(pictures) == 10073
    assert (pictures["mos"] - listed["score"]).abs().max(skipna=False) < 1e-4


@needs_shared
@pytest.mark.parametrize(("name", "count"), [("cfiqa", 600), ("ariqa", 560)])
def test_confusion_sets_match_the_authors_lists(confusion_folders, name, count):
    root = confusion_folders[name]
    pairs = load_dataset(name, root)
    lists = SHARED / "data/confusion/original/code3_cfiqa_ariqa/train_test_split"
    listed = pd.read_csv(lists / f"{name.upper()}/{name.upper()}_all.csv", header=None)
    columns = {
        "cfiqa": ["distorted", "reference"],
        "ariqa": ["reference", "background", "distorted"],
    }
    listed.columns = [*columns[name], "listed"]
    listed[columns[name]] = str(root) + listed[columns[name]]
    both = pairs.merge(listed)
    assert len(both) == len(pairs) == count
    assert both["raw_mos"].to_numpy() == pytest.approx(both["listed"].to_numpy(), abs=1e-3)
    assert pairs["mos"].corr(pairs["weight"]) > 0.3


def test_clive_leaves_out_its_practice_pictures(tmp_path):
    names = [f"t{n}.bmp" for n in range(7)] + [f"{n}.JPG" for n in range(1162)]
    touch(tmp_path, [f"Images/{name}" for name in names[7:]])
    variables = {"Images": np.array(names, object), "MOS": np.arange(1169), "StdDev": np.ones(1169)}
    for what, values in variables.items():
        savemat(tmp_path / f"All{what}_release.mat", {f"All{what}_release": values})
    pictures = load_dataset("clive", tmp_path)
    assert (len(pictures), pictures["mos"][0]) == (1162, 7)
    assert pictures["distorted"][0].endswith("Images/0.JPG")


def test_flive_and_spaq(tmp_path):
    touch(tmp_path, ["database/voc/a.jpg", "TestImage/00001.jpg"])
    (tmp_path / "labels_image.csv").write_text("name,mos\nvoc/a.jpg,71.5\n")
    sheet = pd.DataFrame({"Image name": ["00001.jpg"], "MOS": [48.86], "Brightness": [3]})
    sheet.to_excel(tmp_path / "MOS and Image attribute scores.xlsx", index=False)
    assert load_dataset("flive", tmp_path)["mos"].tolist() == [71.5]
    assert load_dataset("spaq", tmp_path)["mos"].tolist() == [48.86]


def test_cid22_leaves_out_a_reference_against_itself(tmp_path):
    touch(tmp_path, ["original/a.png", "compressed/a/mozjpeg/q30.jpg"])
    (tmp_path / "CID22_validation_set.csv").write_text(
        "reference_img,distorted_img,encoder,setting,bpp,MCOS,RMOS,Elo,nb_pc_opinions\n"
        "original/a.png,original/a.png,Reference,,9.1,88.3,1,2000,40\n"
        "original/a.png,compressed/a/mozjpeg/q30.jpg,JPEG,q30,0.4,41.5,0.1,1200,40\n"
    )
    pairs = load_dataset("cid22", tmp_path)
    assert pairs[["distortion", "mos"]].to_numpy().tolist() == [["JPEG", 41.5]]


def test_biq2021_gives_every_nth_row_of_each_list_and_names_its_one_gap(tmp_path):
    for part, count in (("Train", 5), ("Test", 3)):
        rows = "".join(f"{part} ({n}).jpg,0.{n + 1},0.1\n" for n in range(count))
        header = "Image Name,MOS,Standard Deviation\n"
        (tmp_path / f"{part} (Images and MOS).csv").write_text(header + rows)
    names = ["Train (0)", "Train (2)", "Train (4)", "Test (0)", "Test (2)"]
    touch(tmp_path, [f"Images/{name}.jpg" for name in names])
    pictures = load_dataset("biq2021", tmp_path, subset=Subset(every=2))
    assert pictures["mos"].tolist() == [0.1, 0.3, 0.5, 0.1, 0.3]
    assert pictures["part"].tolist() == ["train"] * 3 + ["test"] * 2
    with pytest.raises(InputError, match="3 of biq2021's 8 pictures are missing"):
        load_dataset("biq2021", tmp_path)
    (tmp_path / "Images/Test (2).jpg").unlink()
    with pytest.warns(UserWarning, match=r"Test \(2\).jpg, which is missing"):
        assert len(load_dataset("biq2021", tmp_path, subset=Subset(every=2))) == 4


@needs_shared
def test_real_biq2021_has_the_recorded_digest():
    pictures = load_dataset("biq2021", SHARED / "data/biq2021", subset=Subset(every=10))
    recorded = read_yaml(ROOT / "data/sources.yaml")["datasets"]["biq2021"]["digests"]
    assert content_digest(pictures) == recorded[Subset(every=10).key]


def test_a_subset_needs_only_its_own_pictures(tmp_path, command):
    (tmp_path / "mos_with_names.txt").write_text("5.5 i01_01_1.bmp\n4.5 i01_10_1.bmp\n")
    touch(tmp_path, ["reference_images/I01.BMP", "distorted_images/i01_10_1.bmp"])
    assert command("manifest", "tid2013", ".", "--distortions", "jpeg")["mos"].tolist() == [4.5]
    assert "no distortion jpg; it has " in command("manifest", "tid2013", ".", "--distortions=jpg")
    assert "every" in command("manifest", "tid2013", ".", "--every=0")


def test_the_digest_follows_pixels_and_ratings_but_not_formats_or_order(manifest):
    pairs = read_manifest(manifest).pairs[:3]
    digest, other = content_digest(pairs), str(manifest.with_name("other.bmp"))
    image = read_image(first := pairs["distorted"][0])
    write_image(image, other)
    renamed = pairs.replace(first, other)[::-1]
    assert content_digest(renamed) == digest
    assert content_digest(pairs.assign(mos=pairs["mos"].to_numpy()[::-1])) != digest
    image[0, 0, 0] = (image[0, 0, 0] - 1 / 255).abs()
    write_image(image, other)
    assert content_digest(renamed) != digest


def test_faults_in_a_layout_are_named(tmp_path):
    with pytest.raises(InputError, match=r"holds no mos_with_names\.txt"):
        load_dataset("tid2013", tmp_path)
    (tmp_path / "mos_with_names.txt").write_text("5.5 i01_01_1.bmp\n4.5 i01_01_2.bmp\n")
    touch(tmp_path, ["reference_images/I01.BMP"])
    with pytest.raises(InputError, match=r"2 of .* 3 pictures.*\n.*i01_01_1.bmp\n.*i01_01_2.bmp"):
        load_dataset("tid2013", tmp_path)
    (tmp_path / "mos_with_names.txt").write_text("5.5 i01_01_1.bmp\n\nfive i01_01_2.bmp\n")
    with pytest.raises(InputError, match="row 3: 'five"):
        load_dataset("tid2013", tmp_path)
    with pytest.raises(InputError, match="there are live, csiq"):
        load_dataset("tid2008", tmp_path)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_dataset_has_a_way_to_get_it(name):
    source = find_dataset(name, read_yaml(ROOT / "data/sources.yaml")["datasets"])
    assert source.files or source.by_hand
