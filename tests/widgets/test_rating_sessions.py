"""The rating tool without its screen. The answers here are the tests' own, and are never kept."""

import shutil

import pandas as pd
import pytest
from PIL import Image

from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.sets import checked_set, split_set, users_pairs
from iqabook.runtime.errors import DiskFullError, InputError
from iqabook.widgets.study import RatingStudy, Session
from support import room_for


def rate(session, count=None):
    """Answer by the level of noise, and give the stimuli that were shown."""
    shown = []
    while session.trial is not None and len(shown) != count:
        shown.append(session.trial["stimulus"].iloc[0])
        session.answer([6 - int(shown[-1].split("-")[0][-1])], 1)
    return shown


@pytest.fixture
def study(manifest):
    return RatingStudy(manifest, manifest.parent / "study/ratings.csv")


def test_each_rater_has_an_order_and_returns_to_where_they_were(study):
    whole = [rows["stimulus"].iloc[0] for rows in Session(study, "NA").pending]
    first = rate(Session(study, "NA", practice=2), 7)
    assert first[2:] == study.log.read()["stimulus"].tolist() == whole[:5]
    assert rate(Session(study, " na ", practice=2)) == whole[5:]
    other = rate(Session(study, "=007, Zoë", practice=0))
    assert other != whole
    assert sorted(other) == sorted(whole)
    assert study.log.read()["rater"].value_counts().to_dict() == {"NA": 24, "=007, Zoë": 24}
    assert Session(study, "=007, Zoë").trial is None


def test_two_tabs_of_one_rater_repeat_nothing(study):
    tabs = [Session(study, "r1", 0), Session(study, "r1", 0)]
    assert rate(tabs[0], 2) == rate(tabs[1], 3)[:2]
    assert len(study.log.read()) == 3
    assert (tabs[0].answer([1], 1), tabs[0].answer([1], 1)) == (False, True)


def test_answers_are_taken_back_in_order_even_after_a_return(study):
    rate(Session(study, "=other", 0), 2)
    before, shown = study.log.path.read_bytes(), rate(Session(study, "r1", 0), 2)
    session = Session(study, "R1")
    for stimulus in reversed(shown):
        session.take_back()
        assert session.trial["stimulus"].iloc[0] == stimulus
    session.take_back()
    assert study.log.path.read_bytes() == before


def test_a_pair_of_unequal_size_is_refused_at_the_start(manifest):
    path = manifest.parent / "dist/coffee2.png"
    Image.open(path).transpose(Image.Transpose.ROTATE_90).save(path)
    with pytest.raises(InputError, match=r"coffee2\.png is \(64, 48\)"):
        RatingStudy(manifest, manifest.with_name("ratings.csv"))


def test_ratings_go_through_mos_into_a_training_set(study, command, tmp_path):
    for rater in ("001", "1", "r3"):
        rate(Session(study, rater))
    assert "24 stimuli, 3 raters" in command("mos", study.log.path, "-o", "else/where/manifest.csv")
    pairs = users_pairs(read_manifest(tmp_path / "else/where/manifest.csv"))
    rated = split_set(*checked_set(pairs, "study"), Protocol(), 0)
    assert rated.pairs["mos"].tolist() == [6 - int(path[-5]) for path in rated.pairs["distorted"]]
    assert (rated.description["labels"], rated.pairs["source"].nunique()) == ("human", 6)


def test_nothing_lies_where_the_pipeline_deletes(manifest, tmp_path):
    (tmp_path / "dvc.yaml").touch()
    (tmp_path / "build").mkdir()
    for name in ("ref", "dist", manifest.name):
        shutil.move(tmp_path / name, tmp_path / "build")
    manifest = tmp_path / "build" / manifest.name
    for folder in ("build", "results/mine", "runs/human"):
        with pytest.raises(InputError, match="may delete"):
            RatingStudy(manifest, tmp_path / folder / "ratings.csv")
    study = RatingStudy(manifest, tmp_path / "data/local/ratings.csv")
    rate(Session(study, "r1", 0), 2)
    shutil.rmtree(tmp_path / "build")
    paths = study.log.read()[["reference", "distorted"]].to_numpy().ravel()
    assert [(study.log.path.parent / path).is_file() for path in paths] == [True] * 4


def test_an_answer_that_cannot_be_saved_is_asked_again(study):
    session = Session(study, "r1", 0)
    rate(session, 1)
    before, trial = study.log.path.read_bytes(), session.trial
    with room_for(len(before) + 10), pytest.raises(DiskFullError):
        session.answer([3], 1)
    assert (study.log.path.read_bytes(), session.trial is trial) == (before, True)
    study.log.path.write_bytes(before.rstrip())
    session.answer([3], 1)
    assert len(pd.read_csv(study.log.path)) == 2


def test_bad_studies_and_answers_are_named(study, manifest):
    rate(Session(study, "r1", 0), 1)
    faults = {
        "from 1 to 5": lambda: Session(study, "r1").answer([6], 1),
        "needs a name": lambda: Session(study, " "),
        "unknown protocol": lambda: RatingStudy(manifest, study.log.path, "triple"),
        "of the protocol pair": lambda: RatingStudy(manifest, study.log.path, "single"),
        "other columns": lambda: RatingStudy(manifest, manifest),
        "needs two rows": lambda: RatingStudy(manifest, manifest.with_stem("new"), "layers"),
    }
    for message, fault in faults.items():
        with pytest.raises(InputError, match=message):
            fault()


def test_a_damaged_picture_is_refused_at_the_start(manifest):
    path = manifest.parent / "dist/coffee2.png"
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match=r"coffee2\.png"):
        RatingStudy(manifest, manifest.with_name("ratings.csv"))


def test_a_study_from_before_the_column_scale_carries_on(study, manifest):
    rate(Session(study, "007", practice=0), 3)
    before = study.log.read().drop(columns="scale")
    before.to_csv(study.log.path, index=False)
    study = RatingStudy(manifest, study.log.path)
    assert len(rate(Session(study, "007"))) == 21
    assert study.log.read()[:3].drop(columns="scale").equals(before)
