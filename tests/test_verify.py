import json
import shutil

import pandas as pd
import pytest
from measure_spread import repeated_cells, tolerances

from checkouts import snapshot
from iqabook._retired.verification import ROW_NUMBERS, allowed_gaps, compare_cells, family, outcomes
from iqabook.cli.main import main
from iqabook.io.files import visible_files
from iqabook.io.yaml_files import read_yaml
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
    table.to_csv(path, index=False)


@pytest.mark.parametrize(
    ("file", "metric", "by", "status"),
    [
        ("coniqa/agreement.csv", "coniqa", 0, 0),
        ("coniqa/agreement_by_split.csv", "coniqa", 0.002, 0),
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


def corrupted(path):
    """A table's main figure moved by 0.15, or by a third if it is no correlation."""

    def moved(value):
        return value - 0.15 if abs(value) <= 1 else value * 2 / 3

    def within(values):
        if isinstance(values, dict):
            return {key: within(value) for key, value in values.items()}
        return moved(values) if type(values) in (int, float) else values

    if path.suffix == ".json":
        return json.dumps(within(json.loads(path.read_text())))
    table = pd.read_csv(path)
    numbers = (
        table.select_dtypes("number").dropna(axis=1, how="all").columns.difference(ROW_NUMBERS)
    )
    column = next(name for name in ("srcc", "difference", "value", *numbers) if name in numbers)
    table[column], row = table[column].astype(float), table[column].first_valid_index()
    table.loc[row, column] = moved(table[column][row])
    return table.to_csv(index=False)


TABLES = [p.relative_to(ROOT / "results") for p in visible_files(ROOT / "results")]
TABLES = [p for p in TABLES if p.suffix in (".csv", ".json") and p.name != "timing.json"]


@pytest.mark.parametrize("folder", sorted({path.parts[0] for path in TABLES}))
def test_each_corrupted_table_fails(checkout, tmp_path, monkeypatch, capsys, folder):
    """Each table is verified apart from the other folders, which takes far less time."""
    monkeypatch.chdir(checkout)
    expected, found = tmp_path / "expected", tmp_path / "found"
    needed = ["dataset.json", folder, *(p for p in TABLES if folder == "report")]
    for name in (p for p in TABLES if p.parts[0] in needed or p in needed):
        for copy in (expected, found):
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / "results" / name, copy / name)
    command = ["verify", "--against", str(expected), "--results", str(found)]
    assert main(command) == 0
    for name in (path for path in TABLES if path.parts[0] == folder):
        capsys.readouterr()
        (found / name).write_text(corrupted(found / name))
        assert main(command) == 1, name
        assert name.as_posix() in capsys.readouterr().out
        shutil.copyfile(expected / name, found / name)


def test_forged_verdicts_and_tests_fail_even_beside_a_run_that_moved(verify, tmp_path):
    results = tmp_path / "results"
    change(results / "coniqa/agreement.csv", "coniqa", 0.002)
    for file, columns in {
        "report/claims.csv": {"verdict": "supported"},
        "vsm/tables/comparisons.csv": {"p": 0, "q": 0},
        "leaderboard/leaderboard.csv": {"loses_to": 1},
    }.items():
        pd.read_csv(results / file).assign(**columns).to_csv(results / file, index=False)
    status, output = verify()
    assert status == 1
    for fault in ("verdict is supported", "p does not follow", "the counts do not follow"):
        assert fault in output


def test_the_benchmark_has_committed_tolerances():
    assert any(file.startswith("human/") for file in read_yaml(ROOT / "tolerances.yaml"))


def test_no_committed_tolerance_is_infinite_or_wide_for_a_correlation():
    entries = read_yaml(ROOT / "tolerances.yaml")
    assert entries
    for entry in entries.values():
        for kind, gap in entry["columns"].items():
            limit = 0.05 if family(kind).startswith(("correlation", "estimate")) else 1e6
            assert gap == "not checked" or gap <= limit
            assert kind not in ("p", "q")


def cells_of(folder, **runs):
    for name, values in runs.items():
        (folder / name).mkdir(parents=True)
        table = pd.DataFrame({"metric": [*"abc"], "srcc": values})
        table.to_csv(folder / name / "t.csv", index=False)
    return compare_cells(*(folder / name for name in runs))


def test_tolerances_are_three_times_the_spread_of_what_moved(tmp_path):
    cells = cells_of(tmp_path, one=(0.9, 0.9, 0.5), two=(0.91, 0.905, 0.5))
    measured = tolerances(cells)
    assert measured == {"t.csv": {"columns": {"correlation": 0.03}, "steady": ["c"]}}
    assert allowed_gaps(cells, measured).tolist() == [0.03, 0.03, 1e-3]


def test_an_erratic_metric_is_not_checked_and_does_not_loosen_the_others(tmp_path):
    cells = cells_of(tmp_path, one=(0.9, 0.9, 0.9), two=(0.91, 0.92, 0.7))
    allowed = allowed_gaps(cells, tolerances(cells))
    assert allowed.fillna(-1).tolist() == [0.05, 0.05, -1]
    both = pd.concat([cells, cells.assign(file="u.csv")], ignore_index=True)
    states = outcomes(both, pd.concat([allowed] * 2, ignore_index=True))
    assert states[:3].tolist() == ["within tolerance", "within tolerance", "not checked"]


def test_an_erratic_plcc_leaves_the_srcc_checked(tmp_path):
    for name, values in {"one": "0.9,0.9", "two": "0.91,0.7"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "t.csv").write_text(f"metric,srcc,plcc\na,{values}\n")
    cells = compare_cells(tmp_path / "one", tmp_path / "two")
    assert allowed_gaps(cells, tolerances(cells)).fillna(-1).tolist() == [0.03, -1]


def test_a_kept_run_has_tolerances_of_its_own(tmp_path):
    cells_of(tmp_path, **{"results/human": (0.9, 0.5, 0.5), "runs/again/results": (0.91, 0.5, 0.5)})
    assert [*tolerances(repeated_cells(tmp_path, "again=human"))] == ["human/t.csv"]
