"""Tables and pictures that once gave a wrong number without a word, or were refused."""

import io

import imagecodecs
import numpy as np
import pandas as pd
import pytest
import tifffile
import torch
from PIL import Image, PngImagePlugin

import iqabook
from iqabook.io.table_output import as_csv, as_html
from iqabook.io.tables import read_table
from iqabook.ratings.codes import likely_codes
from support import ROOT


@pytest.fixture(autouse=True)
def in_faults(monkeypatch):
    monkeypatch.chdir(ROOT / "tests/faults")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("code-99.csv --scale 1 5", [4.8, 1.5, 3, 4]),
        ("code-minus-1.csv --scale 1 5", [4.8, 1.5, 3, 4]),
        ("code-minus-1.csv --scale -3 5", [3.83, 1.5, 3, 3.17]),
        ("code-0.csv --where rating!=0", [4.8, 1.5, 3, 4]),
        ("code-99-wide.csv --scale 1 5", [4.67, 1.5, 2.67]),
        ("jspsych-mixed.csv --where trial_type=image-slider-response", [83.33, 16.67, 43.33]),
        ("practice-rows.csv --where task=MAIN", [4.67, 1.33, 2.67]),
        ("psychopy-sides.csv --rating slider.response --stimulus image", [4.67, 1.33, 2.67]),
        ("qualtrics-legacy.csv", [4.67, 1.33, 2.67]),
    ],
)
def test_opinion_scores(said, line, expected):
    assert said(f"mos ratings/{line}")[1]["mos"].round(2).tolist() == expected


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("mos ratings/code-99.csv", 2, "-99 (2×) may stand for no answer"),
        ("mos ratings/code-minus-1.csv", 2, "-1 (2×) may stand for no answer"),
        ("mos ratings/code-99-wide.csv", 2, "-99 (2×) may stand for no answer"),
        ("mos ratings/jspsych-mixed.csv", 2, "image-slider-response and image-button-response"),
        ("mos ratings/practice-rows.csv", 2, "differ in task. "),
        ("mos ratings/practice-rows.csv --where task=mian", 2, "it has practice, main"),
        ("mos ratings/no-header-rising.csv", 2, "a header row is needed"),
        ("mos ratings/no-header-log.csv", 2, "a header row is needed"),
        ("mos ratings/no-header-long.csv", 2, "a header row is needed"),
        ("evaluate scores/no-scene.csv", 0, "--source"),
        ("evaluate scores/with-references.csv", 0, "10 rows compare a reference with"),
        ("score bands/rgbn.tif bands/rgbn-other-nir.tif", 2, "it has 4 bands"),
        ("score bands/eight.tif bands/eight-noisy.tif", 2, "it has 8 bands"),
        ("score suffix/HR suffix/x4", 2, "--suffix"),
        ("score modcrop/ref.png modcrop/out.png", 2, "--trim"),
        ("score modcrop/ref.png modcrop/out.png --crop-border 4", 2, "35×34 and the distorted"),
        ("score hdr/ref.exr hdr/noisy.exr --peak 12", 2, "OpenEXR files are not read"),
    ],
)
def test_the_cause_is_named(said, line, status, words):
    found, _, messages = said(line)
    assert (found, words in messages) == (status, True), messages


@pytest.mark.parametrize(
    ("line", "column", "expected"),
    [
        ("evaluate scores/split.csv --where set=test", "srcc", [0.717]),
        ("evaluate scores/with-references.csv --where distorted!=reference", "srcc", [0.518]),
        ("score suffix/HR suffix/x4 --suffix x4", "psnr", [30.58, 30.41]),
        ("score suffix/HR suffix/named --suffix _*", "psnr", [30.58, 30.41]),
        ("score modcrop/ref.png modcrop/out.png --trim", "psnr", [30.44]),
        ("score modcrop/out.png modcrop/ref.png --trim --crop-border 4", "psnr", [30.41]),
    ],
)
def test_the_right_value(said, line, column, expected):
    assert said(line)[1][column].tolist() == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([1, 2, 3, 4, 5, 9], [9]),
        ([1, 2, 4, 5, 98, 99, -9], [-9, 99, 98]),
        ([0, 37, 52, 99, 100, 999], [999]),
        ([12, 37, 52, 80, 99], []),
        ([-3, -2, -1, 0, 1, 2, 3], []),
        ([-1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9], []),
        ([-1, 3, 40, 77, 100], [-1]),
        ([1.2, 2.5, 4.4, -1], [-1]),
        ([-2.6, 0, 31.5, 99], []),
        ([1, 2, 3, 4, 5, -66, 55], [-66, 55]),
        ([1.5, 2.25, 3.5, 4.75, -999.99], [-999.99]),
    ],
)
def test_codes_are_told_from_ratings(values, codes):
    assert sorted(likely_codes(values)) == sorted(codes)


def test_a_gamma_is_converted_and_that_of_srgb_is_no_difference(said, tmp_path):
    for option in ("", "--to-srgb"):
        assert said(f"score gamma/gamma22.png gamma/same-linear.png {option}")[1]["psnr"][0] > 55
    (chunks := PngImagePlugin.PngInfo()).add(b"gAMA", (45455).to_bytes(4))
    Image.open("pair/ref.png").save(tmp_path / "tagged.png", pnginfo=chunks)
    assert said(f"score pair/ref.png {tmp_path}/tagged.png")[2] == ""


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("channels", [1, 3])
def test_more_than_8_bits_are_not_rounded_away(order, channels):
    pair = [iqabook.read_image(f"sixteen/{name}.png") for name in ("ref", "banded")][::order]
    x, y = (own.expand(channels, -1, -1) for own in pair)
    ssim, gmsd, vifp = map(iqabook.metric, ("ssim", "gmsd", "vifp"))
    assert ssim(x, y) == ssim.against(x)(y) == pytest.approx(0.99953, abs=2e-5)
    assert (gmsd(x, y) > 0, vifp(x, y) < 1) == (True, True)
    rounded = (255 * x).round() / 255
    mixed = torch.stack([rounded, rounded]), torch.stack([y, rounded.flip(-1)])
    assert ssim(*mixed)[1] == ssim.against(mixed[0])(mixed[1])[1] == ssim(rounded, mixed[1][1])


@pytest.mark.parametrize(
    "options",
    [
        {"bigtiff": True, "byteorder": ">"},
        *({"compression": own} for own in ("jpeg2000", "jpegxl", "png", "lerc", "webp")),
    ],
    ids=str,
)
def test_kinds_of_tiff(tmp_path, options):
    levels = imagecodecs.imread("pair/ref.png")
    tifffile.imwrite(tmp_path / "a.tif", levels, photometric="rgb", **options)
    assert iqabook.read_image(tmp_path / "a.tif").equal(iqabook.read_image("pair/ref.png"))


def test_a_volume_is_read_as_a_stack_of_pages(tmp_path):
    slices = imagecodecs.imread("pair/ref.png").transpose(2, 0, 1)
    volume = {"volumetric": True, "tile": (3, 16, 16), "photometric": "minisblack"}
    tifffile.imwrite(tmp_path / "a.tif", slices, **volume)
    with pytest.raises(iqabook.InputError, match="3 frames or pages"):
        iqabook.metric("mse")(tmp_path / "a.tif", slices[0])


def test_a_value_that_a_selection_nearly_matches_is_named():
    rows = {"image": "a.png", "rater": [*"abc"], "rating": [1, 2, 5]}
    table = pd.DataFrame(rows | {"task": ["main", "Main", "main."]})
    with pytest.raises(iqabook.InputError, match=r"task also has 'main\.'"):
        iqabook.mos(table, where="task=main")
    assert iqabook.mos(table, where=["task=main", "task!=main."])["mos"].tolist() == [1.5]


def test_line_breaks_in_names_stay_as_they_are(tmp_path):
    table = pd.DataFrame({"name": ["a\rb", "c\nd", "e"], "mos": [1.5, np.nan, 3]})
    (path := tmp_path / "a.csv").write_bytes(as_csv(table).encode())
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(path.read_bytes())), table)
    assert read_table(path, ()).cells["name"].tolist() == table["name"].tolist()
    assert "c&#10;d" in as_html(table)
