import io
import sys
from functools import partial

import pandas as pd
import pytest

import iqabook
from iqabook.commands.main import main
from iqabook.io.images import read_picture
from iqabook.metrics.pixel import MSE
from iqabook.scoring import pairs as scoring


@pytest.fixture
def score(manifest, command):
    return partial(command, "score")


def test_two_files_score_as_in_python(score, checkpoint):
    paths = ("ref/coffee.png", "dist/coffee2.png")
    table = score(*paths, "-m", f"ssim,coniqa={checkpoint}")
    pair = [iqabook.read_image(path)[None] for path in paths]
    assert table.columns.tolist() == ["reference", "distorted", "ssim", "coniqa"]
    assert table["ssim"][0] == pytest.approx(iqabook.metric("ssim")(*pair).item())
    assert table["coniqa"][0] == pytest.approx(iqabook.metric("coniqa", checkpoint)(*pair).item())


def test_a_manifest_keeps_its_rows_and_columns(score, manifest):
    shuffled = pd.read_csv(manifest).sample(frac=1, random_state=0, ignore_index=True)
    shuffled.to_csv(manifest, index=False)
    assert score(manifest, "-m", "psnr", "-m", "mae", "-o", "new/scores.csv") == ""
    table = pd.read_csv("new/scores.csv")
    assert table.drop(columns=["psnr", "mae"]).equals(shuffled)
    assert table["psnr"].corr(table["mos"]) > 0.9


def test_each_file_is_decoded_once(score, manifest, monkeypatch):
    decoded = []
    monkeypatch.setattr(scoring, "read_picture", lambda *p: decoded.append(p) or read_picture(*p))
    score(manifest, "-m", "psnr,ssim,gmsd")
    assert len(decoded) == len(set(decoded)) == 30


def test_a_reference_is_prepared_once(score, manifest, monkeypatch):
    prepared = []
    monkeypatch.setattr(MSE, "prepare", lambda _, x: prepared.append(x) or x)
    score(manifest, "-m", "mse")
    assert len(prepared) == 6


def test_folders_pair_by_name(score, tmp_path):
    (tmp_path / "same").mkdir()
    (tmp_path / "ref/brick.png").rename(tmp_path / "ref/brick.bmp")
    (tmp_path / "dist/brick1.png").rename(tmp_path / "same/brick.png")
    assert score("ref", "same")["reference"].tolist() == ["ref/brick.bmp"]
    assert len(score("ref/coffee.png", "dist")) == 23


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("ref/coffee.png", "give a distorted path"),
        ("ref/coffee.png absent.png", "no such file or folder: absent.png"),
        ("ref dist", "astronaut1.png: none"),
        ("absent.csv", "absent.csv: cannot be read"),
        ("manifest.csv -m sssim", "Did you mean ssim?"),
        ("manifest.csv -m ssim,ssim", "named twice"),
        ("manifest.csv -m ssim=a", "takes no weights"),
        ("manifest.csv -m brisque", "needs a checkpoint"),
        ("manifest.csv -m ms_ssim", "astronaut.png: the reference image is too small"),
        ("manifest.csv -o manifest.csv", "one of the inputs"),
        ("manifest.csv -o ref", "is a folder"),
        ("manifest.csv -o manifest.csv/a.csv", "cannot be written"),
    ],
)
def test_bad_input_gets_a_message(score, arguments, message):
    assert message in score(*arguments.split())


def test_metrics_are_listed(capsys):
    assert main(["metrics", "--csv"]) == 0
    listed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="name")
    assert listed.loc["ms_ssim"].tolist()[:4] == ["higher is better", "-1 to 1", 176, "yes"]
    assert listed["direction"]["gmsd"] == "lower is better"
    assert listed["citation"].str.contains(r"20\d\d$").all()
    assert main(["metrics"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == len(listed) + 1 == 50


OWN_METRICS = """
def largest(x, y):
    return x.sub_(y).abs().amax((1, 2, 3))
def broken(x, y):
    return 1 / 0
def undefined(x, y):
    return float("nan")
def too_many(x, y):
    return x
"""


def test_a_users_own_metric(score, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "own.py").write_text(OWN_METRICS)
    paths = ("ref/coffee.png", "dist/coffee2.png")
    x, y = map(iqabook.read_image, paths)
    table = score(*paths, "-m", "own:largest,mae")
    assert table["own:largest"][0] == pytest.approx((x - y).abs().max().item())
    assert table["mae"][0] == pytest.approx(255 * (x - y).abs().mean().item())
    failures = {
        "own:broken": "failed: ZeroDivisionError",
        "own:undefined": "undefined for this pair",
        "own:too_many": "9216 values for 1 pairs",
        "own:absent": "no attribute 'absent'",
        "absent:f": "cannot import",
    }
    for name, message in failures.items():
        assert message in score(*paths, "-m", name)


def test_decimal_commas_come_out_as_points(score, manifest):
    manifest.write_text("reference;distorted;mos;note\nref/brick.png;dist/brick1.png;4,125;a,b\n")
    assert score(manifest).loc[0, ["mos", "note"]].tolist() == [4.125, "a,b"]


def test_output_is_utf8_in_any_locale(tmp_path, monkeypatch):
    (tmp_path / "r.csv").write_text("stimulus,s1,s2\ncafé,1,2\n", "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    assert main(["mos", str(tmp_path / "r.csv")]) == 0
    assert "café".encode() in sys.stdout.buffer.getvalue()
