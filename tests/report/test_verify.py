"""`iqabook verify` on copies of the committed results, true and forged."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from checkouts import snapshot
from iqabook.commands.main import main
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.files import visible_files
from iqabook.report.checks import read_cells, score_faults
from iqabook.report.recomputation import Recomputation
from support import ROOT, skip_unless_cached

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    skip_unless_cached("ratings")
    return snapshot(tmp_path_factory.mktemp("checkout"))


# Each analysis of the same scores is made once for all these tests.
ANALYSES = {}


class SharedRecomputation(Recomputation):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._made = ANALYSES


@pytest.fixture
def verify(checkout, capsys, monkeypatch):
    monkeypatch.chdir(checkout)
    monkeypatch.setattr("iqabook.report.verification.Recomputation", SharedRecomputation)
    return lambda *options: (main(["verify", *map(str, options)]), "".join(capsys.readouterr()))


def tables(folder):
    return [path for path in visible_files(folder) if path.suffix in (".csv", ".json")]


def test_the_committed_results_hold_in_every_cell_but_are_no_proof_of_a_run(verify, checkout):
    status, output = verify()
    *faults, summary, _ = output.splitlines()
    assert status == 1
    assert "figures_coniqa@run: this stage has not run here" in output
    assert [line for line in faults if "has not run here" not in line] == []
    cells = sum(read_cells(path).size for path in tables(checkout / "results"))
    assert f"All {cells:,} cells were checked" in summary


def test_nothing_to_compare_is_an_error(verify):
    assert verify("--against", "no-such-commit")[0] == verify("--run", "absent")[0] == 2


def forge_a_cell(path):
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    numbers = table.apply(pd.to_numeric, errors="coerce").replace(np.inf, np.nan).stack().dropna()
    (row, column), value = numbers.index[-1], numbers.iloc[-1]
    table.loc[row, column] = str(value + 0.01 * max(1, abs(value)))
    table.to_csv(path, index=False)


def test_every_forged_table_verdict_and_file_is_named(verify, tmp_path):
    results = shutil.copytree(ROOT / "results", tmp_path / "results")
    forged = [p for p in tables(results) if p.suffix == ".csv" and p.parent.name != "scores"]
    for path in forged:
        forge_a_cell(path)
    claims = pd.read_csv(ROOT / "results/report/claims.csv")
    claims.assign(verdict="supported").to_csv(results / "report/claims.csv", index=False)
    (results / "vsm/figures/sweeps.png").unlink()
    (results / "vsm/new.csv").write_text("a\n1\n")
    metrics = results / "coniqa/metrics.json"
    metrics.write_text(metrics.read_text().replace('"model"', '"human"'))
    scores = pd.read_csv(path := results / "scores/simulated_distortions.csv")
    tested = (
        scores["vae_qa"].dropna()
        if "vae_qa" in scores
        else scores.filter(like="vae_qa@").iloc[:, 0].dropna()
    )
    scores.loc[tested.index, tested.name] = np.random.default_rng(0).permutation(tested)
    scores.to_csv(path, index=False)

    status, output = verify("--results", results)
    assert status == 1
    named = {line.split()[0].rstrip(":") for line in output.splitlines()}
    assert {path.relative_to(results).as_posix() for path in forged} <= named
    for fault in (
        "verdict: supported, not ",
        "sweeps.png: missing",
        "new.csv: not committed",
        "human, not model",
        f"simulated_distortions.csv: {tested.name}: its rank correlation",
    ):
        assert fault in output


def noisy(scores, share):
    return scores + np.random.default_rng(0).normal(0, share * scores.std(), len(scores))


def shuffled(scores):
    known = scores.dropna()
    return known.sample(frac=1, random_state=0).set_axis(known.index).reindex(scores.index)


@pytest.mark.parametrize(
    ("column", "change", "fault"),
    [
        ("psnr", lambda own: noisy(own, 1e-4), None),
        ("psnr", lambda own: noisy(own, 0.02), "scores differ"),
        ("psnr", lambda own: own.mask(own.index == 5, 0), "line 7 is 0"),
        ("coniqa", lambda own: noisy(own, 0.1), None),
        ("coniqa", shuffled, "rank correlation"),
        ("coniqa", lambda own: noisy(own, 0.6), "SRCC with the ratings"),
        ("coniqa", lambda own: 2 * own, "is not the scale"),
        ("coniqa", lambda own: own.mask(own.index == own.first_valid_index()), "other pairs"),
        ("fold", lambda own: own.shift(1), "line "),
    ],
)
def test_a_formula_is_held_closely_and_a_trained_model_statistically(column, change, fault):
    skip_unless_cached("ratings")
    committed = ScoredSet.read(ROOT / "results/human/scores/live.csv")
    rows = committed.rows.assign(**{column: change(committed.rows[column])})
    faults = [*score_faults(committed, replace(committed, rows=rows))]
    assert [fault in own and own.startswith(column) for own in faults] == [True] * bool(fault)


@pytest.mark.parametrize(("narrow", "passes"), [(True, True), (False, False)])
def test_only_a_split_that_was_shrunk_to_nothing_may_change_its_scale(narrow, passes):
    table = ScoredSet.read(ROOT / "results/scores/simulated_distortions.csv")
    column = table.rows.filter(like="contrique@").std().idxmax()

    def scaled(factor):
        own = table.rows[column]
        changed = own.mean() + factor * (0.05 if narrow else 1) * (own - own.mean())
        return ScoredSet(table.rows.assign(**{column: changed}), table.about)

    assert (not [*score_faults(scaled(1), scaled(2.5))]) == passes


@pytest.mark.parametrize(
    ("encoder", "passes"), [("contrique_textured_leaves#1", True), ("contrique_untrained", False)]
)
def test_a_shared_encoder_may_differ_as_its_seeds_do(encoder, passes):
    skip_unless_cached("ratings")
    committed = ScoredSet.read(ROOT / "results/human/scores/kadid10k.csv")
    rows = committed.rows.assign(**{"contrique_textured_leaves#2": committed.rows[encoder]})
    assert (not [*score_faults(committed, replace(committed, rows=rows))]) == passes
