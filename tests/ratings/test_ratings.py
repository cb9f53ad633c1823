"""From raw ratings to opinion scores, in the library and through `iqabook mos`."""

import numpy as np
import pandas as pd
import pytest

from iqabook.ratings.opinion import cleaned, opinion_scores, outliers, screen_raters, z_scores
from iqabook.ratings.tables import read_ratings
from iqabook.ratings.votes import Votes
from iqabook.runtime.errors import InputError
from support import SHARED, needs_shared

WIDE = pd.DataFrame(
    {"stimulus": ["a", "b", "007"], "s1": [1, 3, 5], "s2": [2, 4, None], "s3": [3, 5, 4]}
)


def netflix(spoilt=False):
    """With gaps and two raters who answer at random, if `spoilt`."""
    ratings = pd.read_csv(SHARED / "data/ratings/nflx.csv").filter(regex=r"^s\d")
    if spoilt:
        random = np.random.default_rng(0)
        ratings[["s0", "s1"]] = random.integers(1, 6, (len(ratings), 2))
        ratings = ratings.mask(random.random(ratings.shape) < 0.05)
    return ratings


def by_sureal(model, ratings):
    from types import SimpleNamespace

    from sureal import subjective_model
    from sureal.dataset_reader import RawDatasetReader

    stimuli = [
        {"content_id": 0, "asset_id": index, "path": str(index), "os": list(row)}
        for index, row in enumerate(ratings.to_numpy(float))
    ]
    reference = {"content_id": 0, "content_name": "all", "path": "all"}
    dataset = SimpleNamespace(ref_videos=[reference], dis_videos=stimuli, ref_score=5.0)
    return getattr(subjective_model, model)(RawDatasetReader(dataset)).run_modeling()


@needs_shared
@pytest.mark.parametrize("spoilt", [False, True])
@pytest.mark.parametrize(
    ("model", "steps"),
    [
        ("MosModel", {}),
        ("BiasremvMosModel", {"remove_bias": True}),
        ("ZscoringMosModel", {"z_score": True}),
    ],
)
def test_agrees_with_sureal(model, steps, spoilt):
    ratings = netflix(spoilt)
    ours = opinion_scores(cleaned(Votes.of(ratings), **steps))["mos"]
    ours = ours * 6 / 100 - 3 if "z_score" in steps else ours
    assert ours.tolist() == pytest.approx(by_sureal(model, ratings)["quality_scores"], abs=1e-9)


@needs_shared
@pytest.mark.filterwarnings("ignore::RuntimeWarning:sureal")
@pytest.mark.parametrize("spoilt", [False, True])
def test_screening_agrees_with_sureal_under_its_divisor(spoilt):
    ratings = netflix(spoilt)
    # sureal takes every rater of a unanimous stimulus for an outlier, on both sides.
    ratings = ratings[ratings.nunique(axis=1) > 1]
    rejected = screen_raters(ratings, ddof=0)["rejected"]
    assert rejected.any()
    assert rejected.tolist() == list(by_sureal("SubjrejMosModel", ratings)["observer_rejected"])


def test_screening_rejects_the_erratic_and_keeps_the_strict():
    random = np.random.default_rng(0)
    ratings = pd.DataFrame(np.linspace(20, 80, 200)[:, None] + random.uniform(-9, 9, (200, 24)))
    ratings[0] += random.choice([-12, 12], 200)
    ratings[1] -= 12
    raters = screen_raters(ratings)
    assert raters.index[raters["rejected"]].tolist() == [0]
    assert raters["below"][1] > 10


def test_the_outlier_limit_follows_the_kurtosis():
    bell = [1, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 6]  # kurtosis 3.4: the last is 2.2 std out
    spike = [3] * 11 + [5]  # kurtosis 10: the last is 3.2 std out, but within √20
    marks = outliers(Votes.of(pd.DataFrame([bell, spike, [3] * 12])))
    assert marks.reshape(3, 12).sum(axis=1).tolist() == [1, 0, 0]


def test_z_scores_by_hand():
    assert z_scores(Votes.of(pd.DataFrame({"a": [1, 3, 5]}))).value.tolist() == pytest.approx(
        [100 / 3, 50, 200 / 3]
    )
    with pytest.raises(InputError, match="each rater: b"):
        z_scores(Votes.of(pd.DataFrame({"a": [1, 3], "b": [2, 2]})))


@pytest.mark.parametrize(
    "table",
    [
        WIDE,
        WIDE.melt("stimulus", var_name="Subject", value_name="Score").dropna(),
        WIDE.set_index("stimulus").T.rename_axis("rater").reset_index(),
    ],
    ids=["wide", "long", "a row per rater"],
)
def test_every_form_of_table_gives_the_same(command, table):
    table.to_csv("r.csv", index=False)
    scores = command("mos", "r.csv")
    assert scores["stimulus"].tolist() == ["a", "b", "007"]
    assert scores["mos"].tolist() == [2, 4, 4.5]
    assert scores["raters"].tolist() == [3, 3, 2]
    assert scores["std"].tolist() == pytest.approx([1, 1, 0.5**0.5])
    assert scores["ci_high"][0] == pytest.approx(2 + 4.302653 / 3**0.5)


def test_dmos_is_turned_with_its_interval(command):
    WIDE.to_csv("r.csv", index=False)
    scores = command("mos", "r.csv", "--from-dmos")
    assert scores["mos"].tolist() == [2.5, 0.5, 0]
    assert (scores["ci_low"] < scores["mos"]).all()


@needs_shared
def test_identifiers_are_not_taken_for_raters(command):
    scores = command("mos", SHARED / "data/ratings/nflx.csv")
    assert scores["raters"].eq(26).all()
    assert scores["mos"].tolist() == pytest.approx(netflix().mean(axis=1).tolist())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stimulus,s1,s2\na,1,2\nb,3,good\nc,1,1", "row 3: 'good'"),
        ("stimulus,s1,s2\na,1,2\na,3,4", "stimuli repeat"),
        ("stimulus,rating\na,1", "give --rater"),
        ("stimulus,rater,rating\n,x,1", "row 2"),
        ("stimulus,note\na,b", "found no ratings"),
    ],
)
def test_bad_ratings_are_named(command, tmp_path, text, message):
    (tmp_path / "r.csv").write_text(text)
    assert message in command("mos", "r.csv")


def test_a_description_that_differs_within_a_stimulus_is_not_dropped_in_silence(tmp_path):
    text = "stimulus,rater,rating,reference,level,time\na,x,1,r.png,1,10:00\na,y,3,s.png,1,10:01\n"
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(InputError, match="differ in reference"):
        read_ratings(tmp_path / "r.csv")
    assert read_ratings(tmp_path / "r.csv", pool=True).details.columns.tolist() == ["level"]


def test_names_that_look_alike_are_one_stimulus(command, tmp_path):
    text = "stimulus,rater,rating\ncaf\u00e9 1,a,1\ncafe\u0301\u00a01,b,3\n"
    (tmp_path / "r.csv").write_text(text, "utf-8")
    assert command("mos", "r.csv")["mos"].tolist() == [2]
