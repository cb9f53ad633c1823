"""Files of the kinds that people report to image quality projects, each with its right result."""

import math

import pandas as pd
import pytest

import iqabook
from support import ROOT

INF = math.inf


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(ROOT / "tests/faults")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("jp2-white/ref.png jp2-white/lossless16.jp2", {"psnr": INF, "ssim": 1}),
        ("tiff-orientation/upright.png tiff-orientation/tag6.tif", {"psnr": INF, "ssim": 1}),
        (
            "tiff-orientation/tag6.tif tiff-orientation/tag6-noisy.tif -m ssim,gmsd",
            {"ssim": 0.830, "gmsd": 0.012},
        ),
        ("deep-bits/ref.png deep-bits/same16.ppm", {"psnr": INF}),
        ("tiff-kinds/ref.png tiff-kinds/float-rgb.tif -m mae", {"mae": 0}),
        ("tiff-kinds/grey.png tiff-kinds/float-big-endian.tif -m mae", {"mae": 0}),
        ("twelve-bit/ref.png twelve-bit/noisy.png --peak 4095", {"psnr": 20.6, "ssim": 0.8305}),
        ("unpaired/ref/a.png skipped/out/a.jpg -m psnr_y,psnr", {"psnr_y": 45.2, "psnr": 31.5}),
    ],
)
def test_scores(said, arguments, expected):
    status, table, messages = said(f"score {arguments}")
    assert (status, messages) == (0, "")
    for name, value in expected.items():
        assert table[name][0] == pytest.approx(value, abs=0.05 if "psnr" in name else 5e-4)


def test_nine_bits_reach_white():
    assert iqabook.read_image("jp2-white/grey9.jp2")[..., -1].min() == 1


def test_a_deep_avif_keeps_its_bits(said):
    assert said("score deep-bits/ref.png deep-bits/lossless10.avif")[1]["psnr"][0] > 70


def test_every_format_in_a_folder_is_scored(said):
    status, table, messages = said("score skipped/ref.png skipped/out")
    assert (status, len(table), messages) == (0, 6, "")
    assert (table["psnr"] > 26).all()


def test_profiles_are_converted_on_request(said):
    _, table, messages = said("score profile/srgb.png profile/same-in-p3.png --to-srgb")
    assert (table["psnr"][0], messages) == (pytest.approx(52, abs=2), "")


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("score skipped/out/b.gif -m niqe", 2, ["b.gif: the scored image is too small"]),
        ("score unpaired/ref unpaired/out", 0, ["2 of the references have no", "b.png", "c.png"]),
        ("score tiff-kinds/int32.tif tiff-kinds/int32-b.tif", 2, ["int32", "--peak"]),
        ("score twelve-bit/ref.png twelve-bit/noisy.png", 2, ["4095 for 12 bits", "--peak"]),
        ("score one-bad -m niqe", 2, ["b-black.png", "--keep-going"]),
        ("mos ratings/psychopy.csv", 2, ["give --rating", "slider.response"]),
        ("mos ratings/names-qp.csv", 0, ["not taken for ratings: qp", "raters are ann, bob, cy"]),
        ("mos ratings/pairs.csv", 2, ["pairwise"]),
        ("mos ratings/no-header.csv", 2, ["a header row is needed"]),
        ("mos ratings/shift-jis.csv", 2, ["Windows-1252", "--encoding"]),
        ("evaluate scores/rising-dmos.csv --roc", 2, ["--higher-is-better dmos"]),
        ("evaluate scores/inf.csv", 0, ["psnr is infinite in row 2", "plcc"]),
        ("evaluate scores/peer-names.csv", 0, ["they need 10 scenes", "has fewer"]),
    ],
)
def test_messages(said, line, status, words):
    found, _, messages = said(line)
    assert found == status
    assert [word for word in words if word not in messages] == []


def test_one_bad_picture_does_not_lose_the_rest(said, tmp_path):
    status, _, messages = said(f"score one-bad -m niqe --keep-going -o '{tmp_path}/out.csv'")
    assert status == 3
    assert "b-black.png" in messages
    assert pd.read_csv(tmp_path / "out.csv")["niqe"].isna().tolist() == [False, True, False]


def test_a_loss_is_told_how_to_allow_overshoot():
    x = iqabook.read_image("unpaired/ref/a.png")
    with pytest.raises(iqabook.InputError, match=r"clamp it, or .*check_range=False"):
        iqabook.metric("ssim")(x, x * 1.02)
    assert 0.99 < iqabook.metric("ssim", check_range=False)(x, x * 1.02) < 1


THREE = [4.67, 1.33, 2.67]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("counts.csv", [3.9, 1.6, 3.0]),
        ("psychopy.csv --rating slider.response", [4.5, 1.5, 3.0]),
        ("long-response.csv --stimulus image", THREE),
        ("long-response.csv", THREE),
        ("form-plain.csv", THREE),
        ("form.csv", THREE),
        ("mturk.csv", THREE),
        ("names-qp.csv", [4.67, 1.67, 3.33]),
        ("form-words.csv", [4.5, 1.5, 3.0]),
    ],
)
def test_opinion_scores(said, arguments, expected):
    status, table, messages = said(f"mos ratings/{arguments}")
    assert (status, table["stimulus"].tolist()) == (0, ["a.png", "b.png", "c.png"])
    assert table["mos"].round(2).tolist() == expected
    assert "layout" in messages


def test_the_remaining_tables(said):
    assert said("mos ratings/qualtrics.csv")[1]["mos"].round(2).tolist() == THREE
    assert said("mos ratings/sureal.json")[1]["mos"].round(2).tolist() == [4.67, 1.33]
    assert len(said("mos ratings/shift-jis.csv --encoding shift_jis")[1]) == 2
    counted = said("mos ratings/counts.csv")[1]
    assert counted[["std", "raters"]].round(2).to_numpy().tolist()[0] == [0.64, 20]
    differences = said("mos ratings/hidden-reference.csv --hidden-reference")[1]
    assert differences["dmos"].round(2).tolist() == [0, 3, 1.67]


def test_a_dmos_may_rise_and_peers_spellings_are_known(said):
    _, table, messages = said("evaluate scores/rising-dmos.csv --roc --higher-is-better dmos")
    assert table["better_worse"].min() > 0.9
    assert "against opinion" not in messages
    _, table, messages = said("evaluate scores/peer-names.csv")
    assert table["metric"].tolist() == ["psnr", "ssim", "ms-ssim", "lpips", "brisque"]
    assert "against opinion" not in messages
