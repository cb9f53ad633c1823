"""KADID-10k in the benchmark: its subset, its conventions, and the official files beside ours."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import torch

from iqabook.datasets.layouts.catalogue import is_nearly_whole, load_dataset, named
from iqabook.datasets.parameters import PublicDataset
from iqabook.datasets.sets import write_set
from iqabook.evaluation.leaderboard import with_lookups
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.images import read_image, write_image
from iqabook.io.table_output import read_result
from iqabook.pipeline.profiles import profile_parameters
from iqabook.report.checks import score_faults, score_notes
from iqabook.stimuli.kadid.catalogue import DISTORTIONS, distort
from notebook_code import definitions
from support import ROOT, SHARED, needs_shared, photo, skip_unless_cached

SCORES = ROOT / "results/human/scores/kadid10k.csv"


def test_the_subset_of_the_official_list_is_the_committed_rows(tmp_path):
    names = [
        f"I{r:02}_{k + 1:02}_{n + 1:02}.png" for r in range(1, 82) for k, n in np.ndindex(25, 5)
    ]
    listed = pd.DataFrame({"dist_img": names, "dmos": 3, "var": 1})
    listed.assign(ref_img=listed["dist_img"].str[:3] + ".png").to_csv(tmp_path / "dmos.csv")
    (tmp_path / "images").mkdir()
    for name in {*names, *(f"{own[:3]}.png" for own in names)}:
        (tmp_path / "images" / name).touch()
    subset = PublicDataset.checked(profile_parameters(ROOT, "human")["datasets"]["kadid10k"])
    pairs = load_dataset("kadid10k", tmp_path, subset=subset)
    assert pairs["distorted"].str[-13:].tolist() == read_result(SCORES)["distorted"].tolist()
    assert len(pairs) == 9196
    assert named(pairs, ["jpeg2000", "i01_01_01", "I02"]).sum() == 398 + 1 + 110
    assert is_nearly_whole("KADID-10k", 9196)
    assert not is_nearly_whole("tid2013", 625)


@needs_shared
def test_the_rows_that_are_only_close_are_marked():
    match = pd.read_csv(SHARED / "data/kadid/ratings.csv")["match"]
    assert read_result(SCORES)["only_close"].tolist() == (match == "close").tolist()


def official(scored, close, others):
    """As from other files, whose MDSI differs by these shares of its deviation."""
    noise = np.random.default_rng(0).normal(0, scored.rows["mdsi"].std(), len(scored.rows))
    moved = scored.rows["mdsi"] + noise * np.where(scored.rows["only_close"], close, others)
    return ScoredSet(scored.rows.assign(mdsi=moved), scored.about | {"digest": "another"})


def test_official_files_verify_by_their_scores_and_other_pictures_do_not():
    skip_unless_cached("ratings")
    scored = ScoredSet.read(SCORES)
    found = official(scored, 0.1, 0.002)
    assert [*score_faults(scored, found)] == []
    (note,) = score_notes(scored, found)
    assert "529 rows" in note
    assert "398 of jpeg2000" in note
    assert "scores differ" in next(score_faults(scored, official(scored, 0.1, 0.1)))
    assert "only close" in next(score_faults(scored, official(scored, 3, 0)))
    same_files = ScoredSet(found.rows, scored.about)
    assert [*score_notes(scored, same_files)] == []
    assert "mdsi" in next(score_faults(scored, same_files))


def test_stretching_fills_the_range_and_is_off_unless_asked_for():
    dull, random = 0.25 + photo("astronaut")[0] / 2, np.random.default_rng(0)
    for name in ("mean_shift", "gaussian_blur", "hsv_saturation"):
        plain, stretched = (distort(dull, name, 5, random, stretch=own) for own in (False, True))
        assert plain.equal(distort(dull, name, 5, random))
        assert plain.max() - plain.min() < 0.8
        assert (stretched.min(), stretched.max()) == (0, 1)
    flat = torch.full((3, 32, 32), 0.4)
    assert distort(flat, "gaussian_blur", 3, random, stretch=True).equal(flat)


@needs_shared
@pytest.mark.slow
def test_with_the_stretch_our_distortions_give_the_datasets_pictures(tmp_path):
    restore = [sys.executable, SHARED / "data/kadid/restore.py", tmp_path, "--references", "1"]
    subprocess.run(restore, check=True, capture_output=True)
    reference, random = read_image(tmp_path / "images/I01.png"), np.random.default_rng(0)
    for kind in (1, 2, 7, 10, 16, 17, 18, 25):
        name = [*DISTORTIONS][kind - 1]
        for level in (1, 5):
            original = read_image(tmp_path / f"images/I01_{kind:02}_{level:02}.png")
            gap = (distort(reference, name, level, random, stretch=True) - original).abs()
            assert gap.mean() < 0.3 / 255, (name, level)


def test_a_lookup_knows_only_the_other_folds_ratings():
    rows = {"scene": [*"aabbcc"], "fold": [*"001122"], "distortion": "blur", "level": [1, 2] * 3}
    rows = pd.DataFrame(rows | {"mos": [5, 1, 4, 2, 3, 3.0]})
    found = with_lookups(ScoredSet(rows, {"score_column": "mos", "folds": "three", "columns": {}}))
    assert found.rows["lookup"].tolist() == [3.5, 2.5, 4, 2, 4.5, 1.5]
    assert [*found.columns] == ["lookup"]


def test_a_union_has_one_scale_and_no_official_test_list(tmp_path):
    paths = [str(tmp_path / f"{number}.png") for number in range(4)]
    for number, path in enumerate(paths):
        write_image(photo("astronaut", 32, 32)[0] * (number + 1) / 4, path)
    pairs = {"reference": paths[0], "distorted": paths[1:3], "dmos": [0, 80]}
    pictures = {"distorted": paths[1:], "mos": [0.2, 0.6, 1], "part": ["train", "train", "test"]}
    folders = [tmp_path / "build/sets" / name for name in ("pairs", "pictures")]
    write_set(pd.DataFrame(pairs | {"distortion": ["blur", "tone"]}), folders[0], "pairs")
    write_set(pd.DataFrame(pictures), folders[1], "pictures")
    table = pd.concat(definitions("data/unions").on_one_scale(own, ["tone"]) for own in folders)
    assert table["mos"].tolist() == [5, 1, 1, 5]
    assert table["alone"].tolist() == [False, False, True, True]
    assert table["needs_reference"].tolist() == [False, True, False, False]
    assert {*table["labels"]} == {"human"}
