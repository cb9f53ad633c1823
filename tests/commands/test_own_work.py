"""A user's own metric, from scoring to the leaderboard, and tables and figures for a paper."""

import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import iqabook
from iqabook.commands.leaderboard import benchmark_scores
from iqabook.commands.main import main
from support import ROOT, SHARED, needs_shared, skip_unless_cached

MINE = """
def error(x, y):
    return (x - y).abs().mean((1, 2, 3))

error.higher_is_better = False
"""


def error(x, y):
    return (x - y).abs().mean((1, 2, 3))


error.higher_is_better = False
pytestmark = pytest.mark.filterwarnings("ignore:too few scenes")


@pytest.fixture
def module(tmp_path, monkeypatch):
    (tmp_path / "own_work.py").write_text(MINE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "own_work", raising=False)


@pytest.mark.parametrize("entry", ["own_work:error", "own_work:error@mine", "mae@mine"])
def test_a_direction_survives_from_score_to_evaluate(command, manifest, module, entry):
    command("score", manifest, "-m", entry, "-o", "first.csv")
    command("score", "first.csv", "-m", "mae,ssim@second", "-o", "scores.csv")
    found = command("evaluate", "scores.csv", "--details", "details")
    assert len(found) == 3
    assert pd.read_csv("details/comparisons.csv")["difference"][0] == pytest.approx(0, abs=0.02)


def test_a_data_frame_keeps_its_rows_and_takes_plain_functions(manifest, monkeypatch):
    monkeypatch.chdir(manifest.parent)
    frame = pd.read_csv(manifest).rename(columns={"mos": "MOS"}).sample(frac=1, random_state=0)
    found, of_file = iqabook.score(frame, ["mae", error]), iqabook.score(manifest, {"a": error})
    pd.testing.assert_frame_equal(found[frame.columns], frame)
    assert found["mae"].tolist() == pytest.approx((255 * found["error"]).tolist())
    assert of_file[["mos", "a"]].to_numpy() == pytest.approx(found.sort_index()[["MOS", "error"]])
    assert iqabook.evaluate(found)["metric"].tolist() == ["mae", "error"]
    with pytest.raises(iqabook.InputError, match="no other metric's"):
        iqabook.score(frame, {"psnr": error})


def test_two_checkpoints_of_one_model_get_a_column_each(command, manifest, checkpoint):
    assert "@old" in command("score", manifest, "-m", f"coniqa,coniqa={checkpoint}")
    table = command("score", manifest, "-m", f"coniqa=v1@old,coniqa={checkpoint}@new")
    assert table["old"].equals(command("score", manifest, "-m", "coniqa=v1")["coniqa"])
    assert not table["old"].equals(table["new"])


def test_a_model_is_known_on_the_scenes_that_it_learnt_from(manifest, tmp_path, recwarn):
    iqabook.score(manifest, "coniqa")
    assert not recwarn
    mine = iqabook.fit("coniqa", manifest, tmp_path / "mine.safetensors", recipe="smoke")
    for path in tmp_path.glob("ref/*"):  # under the same names, but not the same files
        Image.open(path).save(path, "JPEG", quality=95)
    for entry in (mine, f"coniqa={tmp_path}/mine.safetensors"):
        with pytest.warns(UserWarning, match="learnt from the scenes of (16|20) of these 24"):
            iqabook.score(manifest, [entry])


@needs_shared
def test_the_shipped_weights_know_live():
    pictures = pd.DataFrame({"distorted": sorted(SHARED.glob("data/live/ref*/*"))})
    with pytest.warns(
        UserWarning, match="contrique_fr has learnt from the scenes of 10 of these 29"
    ):
        iqabook.score(pictures.assign(reference=pictures["distorted"]), "contrique_fr")


def test_a_column_from_elsewhere_joins_the_leaderboard(said, tmp_path):
    skip_unless_cached("ratings")
    rows = benchmark_scores("tid2013").rows
    names = "C:\\tid\\" + rows["distorted"].str.upper()
    table = pd.DataFrame({"file": names, "copy": 3 * rows["mdsi"]})[::-1]
    table.to_csv(path := tmp_path / "matlab.csv", index=False)
    line = f"leaderboard --dataset TID2013 --add {path}"
    assert "copy runs against opinion" in said(line)[2]
    found = said(f"{line} --lower-is-better copy -o {tmp_path}/out")[1].set_index("metric")
    assert found["srcc"]["copy"] == found["srcc"]["mdsi"] > 0.85
    assert {"comparisons.csv", "leaderboard.pdf"} <= {own.name for own in tmp_path.glob("out/*")}
    table[1:].to_csv(path, index=False)
    assert "1 of the benchmark's 625 pictures" in said(line)[2]
    table.to_csv(path, index=False, header=False)
    assert "header row" in said(line)[2]


def test_a_metric_is_scored_on_the_benchmarks_pictures_alone(tmp_path):
    skip_unless_cached("ratings")
    rows, folder = benchmark_scores("tid2013").rows, tmp_path / "tid2013"
    (folder / "distorted_images").mkdir(parents=True)
    (folder / "reference_images").mkdir()
    levels = rows["mos"].rank(pct=True).mul(255).round()
    for name, scene, level in zip(rows["distorted"], rows["scene"], levels, strict=True):
        Image.new("L", (4, 4), int(level)).save(folder / "distorted_images" / name)
        Image.new("L", (4, 4), 255).save(folder / f"reference_images/{scene}.BMP")
    listed = [*rows["distorted"], "i01_01_1.bmp"]
    (folder / "mos_with_names.txt").write_text("".join(f"1 {name}\n" for name in listed))
    (folder / "mos_std.txt").write_text("0.1\n" * len(listed))
    best = iqabook.leaderboard(error, f"tid2013={folder}").iloc[0]
    assert (best["metric"], best["srcc"]) == ("error", pytest.approx(1, abs=1e-3))


@pytest.fixture
def scores(tmp_path):
    random = np.random.default_rng(0)
    mos = random.uniform(1, 5, 60)
    table = pd.DataFrame({"reference": np.arange(60) // 4, "mos": mos, "std": 0.6, "raters": 20})
    noise = random.normal(size=(3, 60))
    columns = {"psnr": 25 + mos + noise[0], "gmsd": -mos + 0.2 * noise[1], "a_&%#": noise[2] + mos}
    methods = ["x_1 {50%}", "[b]", "c~^", "é"] * 15
    table.assign(**columns, method=methods).to_csv(tmp_path / "scores.csv", index=False)
    return "scores.csv"


def test_evaluate_draws_its_figures_where_it_is_told(command, scores, tmp_path):
    command("evaluate", scores, "--figures", "results/paper/figures", "--group-by", "method")
    names = ("radar", "intervals", "scatter", "histogram", "roc")
    expected = {f"{name}.{suffix}" for name in names for suffix in ("png", "pdf")}
    assert {own.name for own in tmp_path.glob("results/paper/figures/*")} == expected


def test_latex_is_sorted_marked_and_compiles(command, scores, tmp_path):
    metrics = ["-m", "psnr,gmsd,a_&%#"]
    command("evaluate", scores, *metrics, "-o", "a.tex")
    command("evaluate", scores, *metrics, "--group-by", "method", "-o", "b.tex")
    command("compare", scores, *metrics, "--higher-is-better", "a_&%#", "-o", "c.tex")
    command("compare", ROOT / "tests/faults/outlier/scores.csv", "-o", "d.tex")
    lines = (tmp_path / "a.tex").read_text().splitlines()
    assert lines[5].startswith(r"GMSD $\downarrow$ & \textbf{0.9")
    assert "".join(lines[6:]).count("textbf") == 0
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex with booktabs, such as Debian's texlive-latex-recommended")
    body = "\n\n".join(rf"\input{{{name}}}" for name in "abcd")
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "paper.tex").write_text(document)
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper.tex"], capture_output=True, input=b""
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_a_terminal_gets_an_aligned_table(scores, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "70")
    assert main(["evaluate", str(tmp_path / scores)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 70
    assert lines[0].split()[:2] == ["metric", "srcc"]
    assert lines[1].index(".") == lines[2].index(".")
    assert len(lines[1].split()[1]) == len("0.1234")
    monkeypatch.setenv("COLUMNS", "110")
    assert main(["compare", str(tmp_path / scores), "-m", "gmsd"]) == 0
    header, *rows = capsys.readouterr().out.splitlines()
    assert header.split()[-1] == "q"
    assert all("gmsd ↓" in row for row in rows)


def test_a_second_header_row_is_not_taken_for_a_picture(said, tmp_path):
    skip_unless_cached("ratings")
    (tmp_path / "s.csv").write_text("Details,Values\ndistorted,mine\njpeg/img1.bmp,3\n")
    status, _, message = said(f"leaderboard --dataset live --add {tmp_path}/s.csv")
    assert (status, "row 2 has no score; keep one header row" in message) == (2, True)
