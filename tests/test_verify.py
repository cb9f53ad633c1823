import shutil

import pandas as pd
import pytest

from checkouts import snapshot
from iqabook.cli.main import main
from iqabook.workbook.verification import allowed_gaps, compare_cells
from measure_spread import repeated_cells, tolerances
from support import ROOT


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    return snapshot(tmp_path_factory.mktemp("checkout"))


@pytest.fixture
def verify(checkout, tmp_path, capsys, monkeypatch):
    """Verify the test's copy of the committed results against the commit."""
    monkeypatch.chdir(checkout)
    shutil.copytree(ROOT / "results", tmp_path / "results")

    def run(*options):
        status = main(["verify", *(options or ["--results", str(tmp_path / "results")])])
        return status, "".join(capsys.readouterr())

    return run


def change(path, metric, by):
    table = pd.read_csv(path, dtype=str)
    row = table.index[table["metric"] == metric][0]
    table.loc[row, "srcc"] = f"{float(table['srcc'][row]) + by:.4f}"
    table[::-1].to_csv(path, index=False)


@pytest.mark.parametrize(
    ("file", "metric", "by", "status"),
    [
        ("coniqa/agreement.csv", "coniqa", 0, 0),
        ("coniqa/agreement.csv", "coniqa", 0.002, 0),
        ("coniqa/agreement.csv", "coniqa", -0.2, 1),
        ("leaderboard/leaderboard.csv", "coniqa", -0.2, 1),
        ("cfiqa/tables/tables.csv", "psnr", 0.002, 1),
        ("vsm/tables/sweep.csv", "mean_89", 0.002, 1),
    ],
)
def test_a_changed_result_is_caught_and_only_trained_models_have_slack(
    verify, tmp_path, file, metric, by, status
):
    change(tmp_path / "results" / file, metric, by)
    found, output = verify()
    assert found == status, output
    assert f" {status} different" in output
    assert (file in output and metric in output) == bool(status)


def test_missing_files_rows_and_changed_text_are_caught(verify, tmp_path):
    results = tmp_path / "results"
    (results / "vsm/figures/sweeps.png").unlink()
    (results / "vsm/new.csv").write_text("a\n1\n")
    (results / "vaeqa/timing.json").write_text("{}")
    pd.read_csv(results / "contrique/images.csv")[1:].to_csv(
        results / "contrique/images.csv", index=False
    )
    metrics = results / "coniqa/metrics.json"
    metrics.write_text(metrics.read_text().replace('"model"', '"human"'))
    status, output = verify()
    assert status == 1
    for fault in (
        "sweeps.png: missing",
        "new.csv: not committed",
        "photographs, slope: (absent)",
        "human, not model",
    ):
        assert fault in output
    assert "timing" not in output


def test_a_fresh_clone_is_not_verified_by_its_own_files(verify):
    status, output = verify("--against", "HEAD")
    assert status == 1
    assert "evaluate_coniqa: this stage has not run here" in output
    assert verify("--against", "no-such-commit")[0] == verify("--run", "absent")[0] == 2


def test_tolerances_are_three_times_the_spread_of_what_moved(tmp_path):
    for name, trained in {"one": 0.9, "two": 0.91}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "t.csv").write_text(
            f"metric,srcc,plcc\nours,{trained},0.8\npsnr,0.5,0.5\n"
        )
    cells = compare_cells(tmp_path / "one", tmp_path / "two")
    measured = tolerances(cells)
    assert measured == {"t.csv": {"columns": {"correlation": 0.03}, "steady": ["psnr"]}}
    assert allowed_gaps(cells, measured).tolist() == [0.03, 1e-3, 0.03, 1e-3]


def test_a_kept_run_shows_spread_that_the_default_cannot(tmp_path):
    for folder, beats in {"results": 0, "results/human": 10, "runs/again/results": 11}.items():
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "t.csv").write_text(f"metric,beats\nours,{beats}\n")
    measured = tolerances(repeated_cells(tmp_path, "again=human"))
    assert measured == {"t.csv": {"columns": {"beats": 3}}}


def test_an_erratic_metric_does_not_loosen_the_others(tmp_path):
    for name, values in {"one": (0.9, 0.9, 0.9), "two": (0.91, 0.92, 0.7)}.items():
        (tmp_path / name).mkdir()
        table = pd.DataFrame({"metric": [*"abc"], "srcc": values})
        table.to_csv(tmp_path / name / "t.csv", index=False)
    cells = compare_cells(tmp_path / "one", tmp_path / "two")
    assert allowed_gaps(cells, tolerances(cells)).tolist() == [0.06, 0.06, 0.6]
