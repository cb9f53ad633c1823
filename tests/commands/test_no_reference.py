"""Scoring pictures that have no reference."""

import io
import math

import pandas as pd
import pytest
import torch
from scipy import stats

import iqabook
from iqabook.commands.main import main
from iqabook.metrics import natural_statistics
from iqabook.pipeline.choices import usable_stages
from iqabook.runtime.errors import InputError
from support import SHARED, needs_shared, noisy, photo, skip_unless_cached

# The authors' MATLAB on five TID2013 pictures, as listed by IQA-PyTorch. Where a picture has flat
# regions, that code counts the signs of its own rounding errors.
NIQE = {"I03": 15.75363, "I04": 3.654922, "I06": 3.235477, "I08": 3.184033, "I19": 8.635197}


@pytest.fixture(params=["niqe", "contrique"])
def metric(request, contrique):
    if request.param == "niqe":
        skip_unless_cached("niqe")
    return iqabook.metric(request.param, contrique if request.param == "contrique" else None)


def test_a_score_depends_on_its_picture_alone(metric):
    x = photo("astronaut", 201, 215)
    alone = metric(x)
    with torch.autocast("cpu", torch.bfloat16):
        together = metric.train()(torch.cat([x, noisy(x)]))
    assert together[0] == alone == metric(x[0]) == metric(1 - x, x) == metric.against(1 - x)(x)
    assert together[1] != alone
    grey = x[:, :1]
    assert metric(grey.double()).item() == pytest.approx(metric(grey.repeat(1, 3, 1, 1)).item())


def test_the_minimum_size_is_exact_and_bad_pictures_are_named(metric):
    x = photo("astronaut", metric.minimum_size, metric.minimum_size)
    assert math.isfinite(metric(x).item())
    for message, bad in {
        "too small": x[..., 1:],
        "out of range": 255 * x,
        "NaN": x / 0 * 0,
    }.items():
        with pytest.raises(InputError, match=message):
            metric(bad)


def test_niqe_rises_with_noise_and_refuses_a_flat_picture():
    skip_unless_cached("niqe")
    niqe, x = iqabook.metric("niqe"), photo("astronaut", 512, 512)
    assert niqe(x) < niqe(noisy(x, 0.03)) < niqe(noisy(x, 0.1))
    with pytest.raises(InputError, match="block is flat"):
        niqe(0 * x + 0.5)


@needs_shared
@pytest.mark.parametrize("name", NIQE)
def test_niqe_matches_matlab(name):
    skip_unless_cached("niqe")
    image = iqabook.read_image(SHARED / f"reference/tid2013/{name}_dist.png")
    tolerance = 1e-6 if name == "I04" else 6e-3
    assert iqabook.metric("niqe")(image).item() == pytest.approx(NIQE[name], rel=tolerance)


@pytest.mark.parametrize("shape", [0.7, 2])
def test_brisque_recovers_a_planted_distribution(monkeypatch, shape):
    law = stats.gennorm(shape)
    planted = torch.tensor(law.rvs((1, 500, 500), random_state=0))
    monkeypatch.setattr(natural_statistics, "_normalised", lambda *_: planted)
    features = natural_statistics.brisque_features(photo())[0].tolist()
    assert len(features) == 36
    assert features[:2] == pytest.approx([shape, law.var()], rel=0.02)
    assert features[4:6] == pytest.approx([law.var() ** 2] * 2, rel=0.1)


def test_the_command_scores_a_file_a_folder_and_a_manifest(manifest, contrique, capsys):
    def scored(*paths):
        assert main(["score", *map(str, paths), "-m", f"contrique={contrique}"]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out))["contrique"].tolist()

    table, folder = pd.read_csv(manifest), manifest.parent
    expected = scored(manifest)
    first = folder / table["distorted"][0]
    assert scored(first) == scored(folder / table["reference"][0], first) == expected[:1]
    assert sorted(scored(folder / "dist")) == sorted(expected)
    values = {"datasets": {}, "replaced_by_dataset": []}
    assert usable_stages(values, [str(manifest), "tid2013"]) == []
    for without in (table.drop(columns="reference"), table.assign(reference="")):
        without.to_csv(manifest, index=False)
        assert scored(manifest) == expected
        with pytest.warns(UserWarning, match="only CONTRIQUE can run"):
            assert usable_stages(values, [str(manifest)]) == ["figures_contrique"]
    assert main(["score", str(first), "-m", f"ssim,contrique={contrique}"]) == 2
    assert "give a distorted path as well" in capsys.readouterr().err


def test_references_are_looked_for_in_the_stated_encoding(tmp_path):
    path = tmp_path / "manifest.csv"
    path.write_text("reference,distorted,mos\nデータ.png,b.png,3\n", "shift_jis")
    values = {"datasets": {"own": {"encoding": "shift_jis"}}, "replaced_by_dataset": ["own"]}
    assert usable_stages(values, [str(path)]) == []
    with pytest.raises(InputError, match="row 2 is not UTF-8 or"):
        usable_stages(values | {"datasets": {}}, [str(path)])
