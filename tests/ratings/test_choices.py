"""From choices between two stimuli to JOD, and a metric's agreement within scenes."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import iqabook
from iqabook.ratings.thurstone import SIGMA, scaled
from iqabook.widgets.study import RatingStudy, Session
from support import SHARED, needs_shared

TRUTH = np.array([-1.5, -0.5, 0, 0.6, 1.4])
NAMED = {"first": "a", "second": "b", "choice": "took"}


def choices(random, raters=12, repeats=2):
    """Each rater has tastes of their own, which are part of the noise of case V."""
    i, j = np.array([*combinations(range(len(TRUTH)), 2)] * repeats).T
    tastes = TRUTH + random.normal(0, 0.5, (raters, len(TRUTH)))
    noise = random.normal(0, (SIGMA**2 - 0.5) ** 0.5, (raters, len(i)))
    names = np.array([*"pqrst"])
    table = pd.DataFrame({"a": np.tile(names[i], raters), "b": np.tile(names[j], raters)})
    took = (tastes[:, i] - tastes[:, j] + noise > 0).ravel().astype(int)
    return table.assign(took=took, rater=np.arange(raters).repeat(len(i)))


@needs_shared
def test_the_published_tone_mapping_study(said):
    columns = "--first condition_A --second condition_B --choice is_A_selected"
    line = f"mos {SHARED}/data/pairwise/tone-mapping.csv {columns}"
    expected = {"irawan05": 1.045, "mantiuk08": 0.607, "tmo_camera": 0.370, "ronan12": 0.039}
    expected |= {"ferwerda96": -0.109, "pattanaik00": -0.562, "hateren06": -1.390}
    found = said(line)[1].set_index("stimulus")
    assert found["mos"].to_dict() == pytest.approx(expected, abs=0.01)
    assert said(f"{line} --source scene")[1].groupby("source")["mos"].size().tolist() == [7] * 5


@pytest.mark.parametrize("raters", [4, 15])
def test_the_intervals_cover(raters):
    random, held = np.random.default_rng(0), []
    for table in (choices(random, raters) for _ in range(120)):
        won = table["took"] == 1
        sides = {
            "winner": table["a"].where(won, table["b"]),
            "loser": table["b"].where(won, table["a"]),
        }
        found = scaled(table.assign(**sides))
        held.append((found["ci_low"] < TRUTH) & (found["ci_high"] > TRUTH))
    assert 0.93 < np.mean(held) < (1 if raters < 5 else 0.985)


def test_three_choices_in_four_are_one_jod_and_unanimity_is_finite():
    table = pd.DataFrame({"a": "x", "b": "y", "took": [1, 1, 1, 0] * 200, "rater": range(800)})
    assert iqabook.mos(table, **NAMED)["mos"].tolist() == pytest.approx([0.5, -0.5], abs=1e-3)
    better = iqabook.mos(table[:10].assign(took=1), **NAMED).iloc[0]
    assert 1 < better["mos"] < 3 < better["ci_high"] < 10


def test_every_way_to_write_a_choice_gives_one_scale():
    table = choices(np.random.default_rng(0), 4)
    expected, took = iqabook.mos(table, **NAMED)["mos"].tolist(), table["took"] == 1
    by_name = table["a"].where(took, table["b"])
    for said in (
        2 - table["took"],
        by_name.str.upper(),
        table["took"].map("{:.2E}".format),
        took,
        took.map({True: "Left", False: "Right"}),
    ):
        assert iqabook.mos(table.assign(took=said), **NAMED)["mos"].tolist() == expected
    plain = table.assign(took=by_name).set_axis(["first", "second", "choice", "rater"], axis=1)
    assert iqabook.mos([plain[:40], plain[40:]])["mos"].tolist() == expected


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("x", "y", 1), ("u", "v", 0)], "(?s)u, v.*x, y"),
        ([("x", "y", 1), ("x", "y", 0), ("x", "y", 2)], "Ties"),
        ([("x", "y", "x"), ("x", "y", "z")], "row 1: 'z'"),
        ([(2, 1, 1), (1, 2, 2)], "or their sides"),
    ],
)
def test_what_has_no_one_scale_is_refused(rows, words):
    with pytest.raises(iqabook.InputError, match=words):
        iqabook.mos(pd.DataFrame(rows, columns=[*NAMED.values()]), **NAMED)


def scenes_study(random, scenes):
    """Two equally good metrics, whose levels say much of the scene and nothing of its quality."""
    names = np.arange(scenes).repeat(7)
    mos = random.normal(size=names.size)
    scores = (
        mos[:, None]
        + random.normal(size=(names.size, 2))
        + 9 * random.normal(size=scenes)[names, None]
    )
    return pd.DataFrame(scores, columns=["psnr", "vif"]).assign(mos=mos, source=names, unit="JOD")


def test_values_in_jod_are_correlated_within_their_scenes(tmp_path):
    table = scenes_study(np.random.default_rng(0), 6)
    each = table.groupby("source").apply(lambda own: stats.spearmanr(own["mos"], own["psnr"])[0])
    found = iqabook.evaluate(table, output=tmp_path / "t.tex", figures=tmp_path)
    assert found["srcc"][0] == pytest.approx(each.mean())
    assert found.equals(iqabook.evaluate(table.drop(columns="unit"), within="source"))
    assert iqabook.evaluate(table, within="none", resamples=0)["srcc"][0] < each.mean() / 2


def test_the_intervals_and_tests_within_scenes_hold_their_level(tmp_path):
    random, missed = np.random.default_rng(0), []
    truth = iqabook.evaluate(scenes_study(random, 400), resamples=0)["srcc"].mean()
    for _ in range(100):
        found = iqabook.evaluate(scenes_study(random, 5), details=tmp_path, as_written=True)
        held = (found["srcc_low"] < truth) & (truth < found["srcc_high"])
        missed.append([1 - held.mean(), pd.read_csv(tmp_path / "comparisons.csv")["p"][0] < 0.05])
    assert np.mean(missed, 0).max() <= 0.1


def test_the_tools_choices_go_through_mos_and_score_to_evaluate(manifest, command):
    study, firsts = RatingStudy(manifest, "study/choices.csv", "choice"), set()
    for session in (Session(study, name, 0) for name in ("r1", "r2", "r3")):
        while session.trial is not None:
            levels = [
                session.trial[f"{side}_distorted"].iloc[0][-5] for side in ("first", "second")
            ]
            firsts.add(answer := 1 + (levels[1] < levels[0]))
            session.answer([answer], 1)
    assert (len(study.log.read()), firsts, Session(study, "r2").trial) == (108, {1, 2}, None)
    assert "each of 6 scenes" in command("mos", study.log.path, "-o", "jod.csv")
    command("score", "jod.csv", "-m", "psnr", "-o", "scored.csv")
    assert command("evaluate", "scored.csv")["srcc"][0] == pytest.approx(1)
    assert "only within one source" in command("fit", "coniqa", "jod.csv", "-o", "mine")
