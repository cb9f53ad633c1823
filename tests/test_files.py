"""Pictures, tables and manifests as users have them."""

import numpy as np
import pandas as pd
import pytest
import torch
from PIL import Image

from iqabook import images
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.survey import survey_pairs
from iqabook.errors import InputError
from iqabook.files import atomic
from iqabook.images import read_image, write_image
from iqabook.tables import read_table
from support import photo

CLEAN = "name,mos\ncafé,1.5\nb,-20\n"


@pytest.mark.parametrize("suffix", ["png", "bmp", "tif"])
@pytest.mark.parametrize("name", ["astronaut", "camera"])
def test_pictures_survive_writing(tmp_path, name, suffix):
    image = photo(name, 9, 14)[0]
    write_image(image, tmp_path / f"a.{suffix}")
    assert torch.equal(read_image(tmp_path / f"a.{suffix}"), image)


def test_sixteen_bits_are_scaled(tmp_path):
    Image.fromarray(np.array([[0, 300, 65535]], np.uint16)).save(tmp_path / "a.png")
    assert read_image(tmp_path / "a.png").flatten().tolist() == pytest.approx([0, 300 / 65535, 1])


def test_transparency_is_laid_over_white(tmp_path):
    Image.fromarray(np.array([[[0, 51, 0, 255], [0, 0, 0, 0]]], np.uint8)).save(tmp_path / "a.png")
    assert read_image(tmp_path / "a.png")[1].flatten().tolist() == pytest.approx([0.2, 1])


def test_exif_rotation_is_applied(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.array([[0, 255]], np.uint8)).save(tmp_path / "a.png", exif=exif)
    assert read_image(tmp_path / "a.png").tolist() == [[[0], [1]]]


def test_unreadable_pictures_are_named(tmp_path, monkeypatch):
    write_image(photo()[0], tmp_path / "whole.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "whole.png").read_bytes()[:900])
    (tmp_path / "text.png").write_text("hello")
    for name, message in {"cut": "truncated", "text": "not a picture", "no": "no such"}.items():
        with pytest.raises(InputError, match=f"{name}.png.*{message}"):
            read_image(tmp_path / f"{name}.png")
    monkeypatch.setattr(images, "MAX_PIXELS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 pixels"):
        read_image(tmp_path / "whole.png")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def fail():
        with atomic(tmp_path / "a") as scratch:
            scratch.write_text("half")
            raise OSError("disk full")

    (tmp_path / "a").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        fail()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace("-", "\N{MINUS SIGN}").encode(),
        'Study 3, spring\n\n Name , MOS,\ncafé, "1,5",\n,,\nb,-2e1,\n\n'.encode(),
    ],
)
def test_tables_read_alike(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    table = read_table(tmp_path / "t.csv", ["name"])
    assert table.cells["name"].tolist() == ["café", "b"]
    assert table.numbers("mos").tolist() == [1.5, -20]


def test_workbooks_are_read(tmp_path):
    pd.DataFrame({"Name": ["a"], "MOS": [1.5]}).to_excel(tmp_path / "t.xlsx", startrow=2)
    assert read_table(tmp_path / "t.xlsx", ["name"]).numbers("mos").to_dict() == {4: 1.5}


def test_a_code_page_is_never_guessed_silently(tmp_path):
    (tmp_path / "t.csv").write_bytes(CLEAN.encode("cp1252"))
    with pytest.warns(UserWarning, match="row 2 is not UTF-8"):
        assert read_table(tmp_path / "t.csv", ["name"]).cells["name"][2] == "café"
    assert read_table(tmp_path / "t.csv", ["name"], "cp1251").cells["name"][2] == "cafй"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("name,mos\n", "no rows"),
        ("title,mos\na,1", "no header row with the columns name"),
        ("name,mos,MOS\na,1,2", "repeats mos"),
        ("name,mos\na,1\nb,2,5", "more cells.*\n  row 3"),
        ("name,mos\na,n/a\n\nb,\nc,inf", "row 2: 'n/a'\n  row 4: ''\n  row 5: 'inf'"),
        ('name,mos\na,"1,234"', "decimals or thousands"),
        ("name;mos\na;1,5\nb;1.500", "decimals or thousands"),
    ],
)
def test_bad_tables_are_named(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "t.csv", ["name"]).numbers("mos")


def test_manifest_paths_are_relative_to_it_with_either_slash(manifest):
    expected = read_manifest(manifest)
    manifest.write_text(manifest.read_text().replace("/", "\\"))
    assert read_manifest(manifest).pairs.equals(expected.pairs)
    assert expected.pairs["source"][0] == "astronaut"
    assert (expected.score_column, expected.labels) == ("mos", "human")


def test_all_missing_pictures_are_reported_at_once(manifest):
    for name in ("astronaut2", "rocket4"):
        (manifest.parent / f"dist/{name}.png").unlink()
    with pytest.raises(InputError, match=r"row 3: dist/astronaut2.png\n  row 25: dist/rocket4.png"):
        read_manifest(manifest)


def test_all_unusable_pairs_are_reported_at_once(manifest):
    (manifest.parent / "dist/brick1.png").write_text("hello")
    write_image(torch.zeros(1, 5, 6), manifest.parent / "dist/rocket1.png")
    with pytest.raises(InputError, match=r"brick1.png: not a picture.*\n.*rocket1.png is \(5, 6\)"):
        survey_pairs(read_manifest(manifest).pairs)


def test_model_labels_travel_with_the_manifest(manifest):
    pd.read_csv(manifest).assign(labels="Model").to_csv(manifest, index=False)
    assert read_manifest(manifest).labels == "model"
