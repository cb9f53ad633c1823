"""Comparing codecs and restoration methods."""

import bjontegaard
import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image
from scipy import stats
from skimage import data

import iqabook
from iqabook.evaluation.methods import Curve, at_equal_rate, bd_rate

RATES = np.array([0.25, 0.5, 1, 2])


def study(scenes=12, saving=0.2, seed=0, spread=0.0):
    """Two codecs whose curves differ by a saving that varies by scene."""
    random, rows = np.random.default_rng(seed), []
    for scene in range(scenes):
        level, slope = random.normal(32, 3), random.uniform(3, 6)
        share = (1 - saving) + spread * random.normal()
        for codec, rates, factor in (("old", RATES, 1), ("new", 1.1 * RATES, share)):
            psnr = level + slope * np.log(rates / factor)
            rows += [(f"s{scene}", codec, *point) for point in zip(rates, psnr, strict=True)]
    table = pd.DataFrame(rows, columns=["reference", "method", "bpp", "psnr"])
    return table.assign(gmsd=1 - table["psnr"] / 50)


def test_a_planted_saving_comes_back_whichever_way_a_metric_points():
    found = iqabook.compare(study(), rate="bpp", anchor="old")
    assert found["bd_rate"].tolist() == pytest.approx([0, -20, 0, -20])
    assert iqabook.compare(study(), rate="bpp", anchor="new")["bd_rate"][1] == pytest.approx(25)


def test_the_command_says_which_method_is_better(said, tmp_path):
    table = study().assign(ssim=np.random.default_rng(1).uniform(0.8, 0.9, 96))
    table.to_csv(path := tmp_path / "s.csv", index=False)
    words = said(f"compare {path} --anchor new --rate none")[2]
    assert "By psnr, old is worse than new by 1." in words
    assert "By gmsd, old is worse than new by 0.0" in words
    assert "By ssim, old does not clearly differ from new (" in words
    table = table.drop(columns="ssim")
    table.to_csv(path, index=False, sep=";", decimal=",")
    assert "By gmsd, new needs 20.0% fewer bits than old." in said(f"compare {path}")[2]
    table[::4].to_csv(path, index=False)
    assert "files at several settings" in said(f"compare {path}")[2]


@pytest.mark.parametrize("seed", range(5))
def test_bd_rate_is_that_of_the_package_bjontegaard(seed):
    random = np.random.default_rng(seed)
    curves = [
        (np.cumsum(random.uniform(0.1, 1, n)), 28 + np.cumsum(random.uniform(0.5, 3, n)))
        for n in (4, 4 + seed)
    ]
    options = {"method": "pchip", "require_matching_points": False, "min_overlap": 0}
    expected = bjontegaard.bd_rate(*curves[0], *curves[1], **options)
    ours = [Curve.of(*own) for own in curves]
    assert bd_rate(*ours) == pytest.approx(expected)
    expected = bjontegaard.bd_psnr(*curves[0], *curves[1], **options)
    assert np.diff(at_equal_rate(*ours)) == pytest.approx(expected)


def test_a_scene_is_never_dropped_from_a_bd_rate():
    table = study()
    apart = (table["method"] == "new") & (table["reference"] == "s0")
    table.loc[apart, "psnr"] -= 15
    with pytest.warns(UserWarning, match="in 1 of 12 scenes, such as s0: no bd_rate"):
        found = iqabook.compare(table, metrics="psnr").iloc[1]
    assert (np.isnan(found["bd_rate"]), found["scenes"], found["difference"] < 0) == (
        True,
        12,
        True,
    )
    table.loc[apart, "bpp"] *= 100
    with pytest.raises(iqabook.InputError, match="nor a rate"):
        iqabook.compare(table, metrics="psnr")


def test_the_scene_is_the_unit_and_the_test_is_paired():
    table = study(spread=0.1).drop(columns="bpp")
    means = table.pivot_table("psnr", "reference", "method")
    expected = stats.ttest_rel(means["new"], means["old"])
    found = iqabook.compare(pd.concat([table] * 3), metrics="psnr").iloc[1]
    assert found[["difference_low", "difference_high", "p"]].tolist() == pytest.approx(
        [*expected.confidence_interval(), expected.pvalue]
    )


def test_the_intervals_cover():
    held = []
    for seed in range(80):
        table = study(8, seed=seed, spread=0.08)
        old, new = iqabook.compare(table, metrics="psnr", rate="bpp").to_dict("records")
        mean = 32 + 4.5 * np.log(RATES).mean()
        held.append(
            (old["low"] < mean < old["high"], new["bd_rate_low"] < -20 < new["bd_rate_high"])
        )
    assert np.mean(held, 0) == pytest.approx(0.95, abs=0.06)


def test_a_method_does_not_win_by_lacking_the_hard_scenes():
    table = study(saving=-0.1).drop(columns="bpp")
    table.loc[table["method"] == "new", "psnr"] -= 1
    hard = table.groupby("reference")["psnr"].mean().nsmallest(6).index
    table = table[(table["method"] == "old") | ~table["reference"].isin(hard)]
    with pytest.warns(UserWarning, match="new lacks 6 of 12"):
        old, new = iqabook.compare(table, metrics="psnr").to_dict("records")
    assert new["mean"] - old["mean"] == pytest.approx(new["difference"])
    assert new["difference"] < 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "codec"}, "no column 'codec'"),
        ({"anchor": "jpeg"}, "there are old, new"),
        ({"rate": "method"}, "needs numbers"),
        ({"source": "scene"}, "no column 'scene'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(iqabook.InputError, match=message):
        iqabook.compare(study(), **{"rate": "bpp"} | options)


def test_from_folders_to_figures(command, tmp_path):
    for name in ("astronaut", "coffee", "chelsea"):
        picture = Image.fromarray(getattr(data, name)()[100:164, 100:180])
        files = {f"ref/{name}.png": 0, f"restored/{name}.png": 0}
        for quality in (20, 50, 90):
            files |= {
                f"jpeg/q{quality}/{name}.jpg": quality,
                f"webp/{name}_q{quality}.webp": quality,
            }
        for file, quality in files.items():
            (tmp_path / file).parent.mkdir(exist_ok=True, parents=True)
            picture.save(tmp_path / file, quality=quality)
    assert "--suffix" in command("score", "ref", "jpeg", "webp")
    table = command("score", "ref", "restored", "old=jpeg", "-m", "psnr")
    assert table.groupby("method")["bpp"].count().to_dict() == {"old": 9, "restored": 0}
    assert table["bpp"][3] == pytest.approx((tmp_path / table["distorted"][3]).stat().st_size / 640)

    options = ["--suffix", "_q*", "-m", "mse", "--maps", "maps", "-o", "s.csv"]
    command("score", "ref", "jpeg/", "webp/", *options)
    errors = tifffile.imread(tmp_path / "maps/mse/jpeg/q20/astronaut.tif")
    assert errors.mean() == pytest.approx(pd.read_csv("s.csv")["mse"][0], rel=1e-4)
    shown = [np.array(Image.open(f"maps/mse/jpeg/q{q}/astronaut.png")) for q in (20, 90)]
    assert shown[0].shape == (64, 80)
    assert shown[0].mean() > 2 * shown[1].mean()

    found = command("compare", "s.csv", "--figures", "f")
    assert found["bd_rate"][1] < 0
    # JPEG's header is most of so small a file, and the codecs have no rate in common.
    names = ("bd_rate", "curves", "worst_jpeg", "worst_webp")
    expected = {f"{name}.{suffix}" for name in names for suffix in ("png", "pdf")}
    assert {path.name for path in (tmp_path / "f").iterdir()} == expected
