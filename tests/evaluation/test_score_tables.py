"""Records of score tables, as they are written today and as they were stored."""

import pandas as pd
import pytest

from iqabook.evaluation.score_tables import ScoredSet, migrated
from iqabook.runtime.errors import InputError


@pytest.mark.parametrize(
    ("column", "model", "arm"),
    [
        ("coniqa", "coniqa", "main"),
        ("coniqa_taught", "coniqa", None),
        ("semi_supervised_100", "coniqa", "semi_supervised"),
        ("supervised_all", "coniqa", "supervised"),
        ("cfiqa_alexnet", "cfiqa", "cfiqa"),
        ("cfiqa_plus", "cfiqa", "cfiqa_plus"),
        ("no_spatial", "cfiqa", "no_spatial"),
        ("baseline", "feature_distance", "baseline"),
        ("baseline_vgg19", "feature_distance", "baseline"),
        ("baseline_plus", "feature_distance", "baseline_plus"),
        ("contrique_real_pictures", "contrique", "real_pictures"),
        ("contrique_fr_untrained", "contrique_fr", "untrained"),
        ("vae_qa_from_kadid10k", "vae_qa", "main"),
        ("vae_qa_random_probe_from_live", "vae_qa_probe", "vae_qa_random_probe"),
        ("probe_alone", "probe", None),
    ],
)
def test_a_stored_record_gets_the_arm_that_its_name_meant(column, model, arm):
    record = {"model": model, "recipe": "small"}
    assert migrated(column, record) == record | {"set": {}, "paper_size": False, "arm": arm}


def test_only_a_stored_record_takes_its_size_from_its_recipe():
    assert migrated("cfiqa", {"model": "cfiqa", "recipe": "paper_scenes"})["paper_size"]
    shortened = {"model": "cfiqa", "recipe": "paper", "paper_size": False, "arm": None}
    assert migrated("cfiqa", shortened) == shortened
    assert migrated("psnr", {"higher_is_better": True}) == {"higher_is_better": True}


def test_the_main_experiment_is_found_by_its_arm_and_is_only_one():
    made = {"model": "coniqa", "learns_from": "none", "arm": "main"}
    columns = {"coniqa": made | {"arm": None}, "mine": made, "far": made | {"learns_from": "live"}}
    scored = ScoredSet(pd.DataFrame(), {"name": "set", "columns": columns})
    assert (scored.main("coniqa"), scored.main("coniqa", "live")) == ("mine", "far")
    assert scored.main("cfiqa") is None
    with pytest.raises(InputError, match="only one of mine, yours"):
        ScoredSet(scored.rows, {"name": "set", "columns": columns | {"yours": made}}).main("coniqa")
