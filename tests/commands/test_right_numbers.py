"""A number that comes with exit status 0 is right. Where none can be known, the cause is named."""

import io
import sys

import imagecodecs
import numpy as np
import pandas as pd
import pytest
import tifffile
import torch
from PIL import Image
from tqdm import tqdm

import iqabook
from iqabook.holography import design_hologram, optimise_hologram, render, vsm
from iqabook.io.tables import as_table
from support import ROOT, skip_unless_cached

FAULTS = ROOT / "tests/faults"


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(FAULTS)


@pytest.mark.parametrize(
    ("line", "column", "expected"),
    [
        ("tables/codecs.csv", "bd_rate", -52),
        ("unequal-rates/scores.csv --rate bpp", "difference", -1.07),
        ("tables/dips.csv", "bd_rate", 30.0),
        ("saturated/some.csv", "bd_rate", 18.0),
        ("saturated/all.csv", "bd_rate", -20.0),
        ("capped-psnr/cap100.csv", "bd_rate", -16.6),
        ("capped-psnr/cap60.csv", "bd_rate", -16.6),
        ("lossless-point/scores.csv -m ssimulacra2", "bd_rate", -16.5),
        ("lossless-point/scores.csv -m psnr", "bd_rate", -16.5),
        ("ms-ssim-db/scores.csv", "bd_rate", 9.1),
        ("mean-curves/curves.csv", "bd_rate", -15.56),
        ("tables/one-exact-copy.csv", "difference", -20.1),
        ("tables/subtotals.csv", "scenes", 5),
        ("tables/no-break-space.csv", "bd_rate_scenes", 3),
        ("tables/compare-code.csv --where psnr!=-999", "difference", -20.1),
        ("tables/uneven-settings.csv --rate none", "difference", 5.98),
    ],
)
def test_a_method_against_its_anchor(said, line, column, expected):
    status, table, messages = said(f"compare {line}")
    assert (status, len(table)) == (0, 2), messages
    assert table[column][1] == pytest.approx(expected, rel=0.006)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("compare tables/uneven-settings.csv", "unequal numbers of rows"),
        ("compare mean-curves/new.json", "JSON is not read"),
        ("compare setting-in-name/details.csv --rate bpp", "Each codec needs one name"),
        ("compare tables/unknown-direction.csv -m fid,lpips_loss", "--lower-is-better"),
        ("compare tables/compare-code.csv", "-999 (1×) may stand for no value (row 4)"),
        ("score decoded-png/ref a=decoded-png/jpeg a=decoded-png/net", "both named a"),
        ("score pair/ref.png pair/ref.png --bpp", "--file-bpp"),
        ("mos tables/ratings-code.csv", "--scale"),
        ("mos tables/two-codecs.csv", "--stimulus image,codec"),
        ("mos tables/lab1.csv tables/lab2.csv", "--separate"),
        ("evaluate tables/evaluate-code.csv", "--where 'mos!=-99'"),
        ("evaluate tables/backwards.csv -m ssim,myerr --details {}", "myerr runs against"),
        ("fit contrique_fr fit-labels/rising-dmos.csv -o {}/w", "--higher-is-better dmos"),
        ("fit contrique_fr fit-labels/two-scales.csv -o {}/w", "two scales"),
        ("score phase-files/full.npy phase-files/slm_amp.png -m nmse", "--peak"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(said, tmp_path, line, words):
    status, _, messages = said(line.format(tmp_path))
    assert (status, words in messages) == (2, True), messages


@pytest.mark.parametrize(
    ("line", "column", "expected"),
    [
        ("mos tables/ratings-code.csv --scale 1 5", "mos", 4.667),
        ("mos tables/two-codecs.csv --stimulus image,codec", "mos", 1),
        ("mos tables/two-codecs.csv --pool", "mos", 3),
        ("mos tables/lab1.csv tables/lab2.csv --separate", "mos", 3.667),
        ("evaluate tables/evaluate-code.csv --where mos!=-99", "plcc", 0.427),
        ("evaluate tables/copies.csv", "srcc", 0.392),
        ("evaluate tables/copies.csv --as-written", "srcc", 0.645),
        ("evaluate tables/no-scenes.csv", "srcc_low", 0.29),
        ("score faint-field/faint_z.npy faint-field/faint_w.npy -m vsm", "vsm", 0.0877),
        ("score faint-field/unit_z.npy faint-field/unit_w.npy -m vsm", "vsm", 0.0877),
        ("score phase-files/weak.npy phase-files/weak_amp.tif -m nmse", "nmse", 0),
        ("score phase-files/full.npy phase-files/full_amp.tif -m nmse", "nmse", 0),
        ("score phase-files/full.npy phase-files/slm_amp.png -m nmse --peak 1023", "nmse", 0),
        ("score mat-layouts/reference.mat mat-layouts/struct.mat -m nmse", "nmse", 0.01),
        ("score mat-layouts/reference.mat mat-layouts/h5py.mat -m nmse", "nmse", 0.01),
        ("score mat-layouts/real.mat mat-layouts/plain.mat -m nmse", "nmse", 0.9847),
    ],
)
def test_the_first_value(said, line, column, expected):
    status, table, messages = said(line)
    assert status == 0, messages
    assert table[column][0] == pytest.approx(expected, abs=5e-3 if "low" in column else 6e-4)


def test_the_sentence_the_table_the_bold_type_and_the_figure_agree(said, tmp_path, monkeypatch):
    assert "webp needs 52." in said("compare tables/codecs.csv")[2]
    assert "needs 15.6% fewer bits than old, which" in said("compare mean-curves/curves.csv")[2]
    assert said("compare outlier/scores.csv")[1]["bd_rate_low"][1] > -100
    assert said("compare tables/method-named-mean.csv")[1]["method"].tolist()[-1] == "mean"

    words = said(f"compare tables/other-scenes.csv -o {tmp_path}/t.tex")[2]
    assert ("b is worse than a" in words, "c is better than a" in words) == (True, True)
    bold = [row[0] for row in (tmp_path / "t.tex").read_text().splitlines() if "textbf" in row]
    assert bold == ["c"]

    legends = []
    monkeypatch.setattr("matplotlib.axes.Axes.legend", lambda _, *both: legends.append(both[1]))
    said(f"compare underscore-legend/scores.csv --figures {tmp_path}")
    assert legends == [["_anchor", "new"]]


def test_bitstreams_beside_decoded_pictures_are_counted(said, tmp_path):
    folders = "decoded-png/ref decoded-png/jpeg decoded-png/net"
    assert said(f"score {folders} -m psnr --bpp -o {tmp_path}/s.csv")[::2] == (0, "")
    assert said(f"compare {tmp_path}/s.csv")[1]["bd_rate"][1] == pytest.approx(-37.5, abs=0.1)


def csv(text):
    return pd.read_csv(io.StringIO(text.replace(" ", "\n")), dtype=str)


@pytest.mark.filterwarnings("ignore:.*total of others")
@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("m,s,v a,x,1.0 a,y,2.0 a,Mean,1.5 b,x,3.0 b,y,5.0 b,Mean,4.0", 4),
        ("m,s,v a,x,1.0 b,x,2.0 Average,x,1.5 a,y,3.0 b,y,6.0 Average,y,4.5", 4),
        ("m,s,v a,x,1 a,y,2 Total,,17", 2),
        ("image,ann,bob a,1,2 b,2,2 c,2,5 Mean:,1.67,3", 3),
        ("filter,s,v median,x,1 mean,x,7 median,y,2 mean,y,8", 4),
        ("image,rater,rating a,1,Average a,2,Good b,1,Average b,2,Average", 4),
    ],
)
def test_totals_are_told_from_data(text, kept):
    assert len(as_table(csv(text)).cells) == kept


@pytest.mark.parametrize(
    ("command", "text", "words"),
    [
        ("mos", "image,ann,bob a,1,2 b,2,2 mean,5,4", "is no mean or sum"),
        ("compare", "method,image,psnr a,x,1 a,avg,7 b,x,3 b,avg,9", "is no mean or sum"),
        ("compare", "method,image,q,psnr a,x,10,31 a,y,10,32 b,x,90,41 b,y,90,42", "differ in q"),
        ("compare", "method,image,size,psnr a,x,10,31 a,y,11,32 b,x,90,41 b,y,91,42", "--rate"),
        ("compare", "method,image,bpp,psnr a,x,1,31 a,y,1,32 b,x,,41 b,y,,42", "b has no bpp"),
        ("compare", "method,image,bpp,psnr a,x,1,31 a,y,1,32 b,x,2,41 b,y,2,42", "in common"),
        ("mos", "image,codec,rater,rating a,jpeg,1,1 a,avif,2,5 b,jpeg,2,2 b,avif,1,4", "codec"),
        ("mos", "image,lab,rater,rating a,x,1,1 a,y,1,5 b,x,1,2 b,y,1,4", "differ in lab"),
        ("mos", "image,s1,s2,s3,ann a,1,2,1,2 b,5,4,5,4", "ann may or may not"),
        ("mos", "image,protocol,scale,rater,rating a,pair,1,x,1 a,pair,0.2,y,5", "in scale"),
        (
            "mos",
            "rater,reference,distorted,versus,response 1,r,a,b,0 2,r,a,b,1 1,r,c,d,1",
            "pairwise",
        ),
        ("evaluate", "mos,ssim 1,0.5 2,0.7 3,0.6 4.9,1 4.8,1", "exact copy"),
    ],
)
def test_other_tables_of_those_kinds_are_refused(command, text, words):
    with pytest.raises(iqabook.InputError, match=words):
        getattr(iqabook, command)(csv(text))


def test_ordinary_tables_pass():
    table = csv("method,image,bpp,psnr A,x,1,31 a,y,2,32 b,x,1,33 b,y,2.01,35")
    assert iqabook.compare(table)["difference"][1] == 2.5
    negative = csv("method,image,ssimulacra2 a,x,-9 a,y,12.5 a,z,40 b,x,3.5 b,y,55.1 b,z,100")
    assert iqabook.compare(negative)["mean"][0] == 14.5
    repeats = csv("image,trial,rater,rating a,1,Ann,1 b,2,ann,4 a,3,Ann,2 a,1,Bob,3")
    assert iqabook.mos(repeats)[["mos", "raters"]].to_numpy().tolist() == [[2.25, 2], [4, 1]]
    labs = csv("image,lab,rater,rating a,x,1,1 a,y,1,5 a,y,2,3")
    assert iqabook.mos(labs, rater="lab,rater")["raters"].tolist() == [3]
    differences = csv("dmos,psnr -1,45.5 3.5,41 20.2,35.2 44.1,30 70.3,22.4")
    assert iqabook.evaluate(differences, resamples=0)["srcc"][0] == pytest.approx(-1)


def test_an_added_column_is_checked_like_any_other():
    skip_unless_cached("ratings")
    known = pd.read_csv(ROOT / "results/human/scores/live.csv")
    added = known[["distorted"]].assign(mine=known["mdsi"])
    with pytest.raises(iqabook.InputError, match="mine runs against opinion"):
        iqabook.leaderboard(added, "live")
    added.loc[3, "mine"] = -999
    with pytest.raises(iqabook.InputError, match="-999"):
        iqabook.leaderboard(added, "live", lower_is_better="mine")


def test_without_ten_scenes_there_is_no_interval_or_test(tmp_path):
    table = pd.read_csv("tables/no-scenes.csv").assign(ssim=lambda own: own["psnr"] % 1, sem=0.1)
    for rows in (table.drop(columns="content"), table.query("content in ['c0', 'c1', 'c2']")):
        with pytest.warns(UserWarning, match="they need 10 scenes"):
            found = iqabook.evaluate(rows, roc=True, details=tmp_path)
        assert found.filter(regex="_(low|high|se)$").isna().all(axis=None)
        for name in ("comparisons", "roc_tests"):
            assert pd.read_csv(tmp_path / f"{name}.csv")["p"].isna().all()


def test_a_rising_dmos_trains_as_a_mos_does(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr("tqdm.auto.tqdm", lambda *given: tqdm(*given, disable=True))
    plain = iqabook.fit("contrique_fr", "fit-labels/plain.csv")
    out, in_red = capsys.readouterr()
    assert ("held-out pairs" in out, in_red) == (True, "")
    rising = iqabook.fit("contrique_fr", "fit-labels/rising-dmos.csv", higher_is_better="dmos")
    pair = "fit-labels/r0.png", "fit-labels/d0_0.png"
    assert rising(*pair) == plain(*pair) > 3.5


def test_only_scenes_that_the_start_has_not_seen_are_held_out(tmp_path, capsys):
    table = pd.read_csv("fit-labels/plain.csv")
    table[["reference", "distorted"]] = "fit-labels/" + table[["reference", "distorted"]]
    for unseen in (0, 5):
        known = table[table["reference"] != f"fit-labels/r{unseen}.png"]
        first = iqabook.fit("contrique_fr", known, tmp_path / "a", held_out=0)
        assert (first.agreement.empty, "nothing was tested" in capsys.readouterr().err) == (
            True,
            True,
        )
        iqabook.fit("contrique_fr", table, tmp_path / "b", start=tmp_path / "a")
        made = iqabook.io.checkpoints.describe_checkpoint(tmp_path / "b")
        assert made["training_data"]["test_sources"] == [f"r{unseen}"]
    again = iqabook.fit("contrique_fr", known[1:], start=tmp_path / "a")
    assert (again.agreement.empty, "the start has learnt" in capsys.readouterr().err) == (
        True,
        True,
    )


def test_fit_takes_unlabelled_rows_and_spares_its_pictures(manifest, monkeypatch):
    monkeypatch.chdir(manifest.parent)
    rows, brief = pd.read_csv(manifest), {"start": None, "recipe": "smoke"}
    trained = iqabook.fit("coniqa", manifest, unlabelled=rows.drop(columns="mos"), **brief)
    assert trained.history["consistency"].notna().any()
    with pytest.raises(iqabook.InputError, match="one of the inputs"):
        iqabook.fit("coniqa", manifest, "dist/brick1.png", **brief)


def levels(top, seed=0, shape=(32, 32)):
    return np.random.default_rng(seed).integers(top + 1, size=shape).astype(np.uint16)


def test_twelve_bits_are_refused_and_dark_pictures_are_not(said, tmp_path):
    for folder, seed in {"ref": 0, "out": 1}.items():
        (tmp_path / folder).mkdir()
        imagecodecs.imwrite(tmp_path / folder / "a.png", levels(3000, seed))
        imagecodecs.imwrite(tmp_path / f"{folder}.png", 257 * levels(9, seed))
    line = f"score {tmp_path}/ref {tmp_path}/out -m psnr -o {tmp_path}/s.csv"
    assert [said(line)[0] for _ in range(2)] == [2, 2]
    for pair in ((tmp_path / "ref/a.png", tmp_path / "out/a.png"), (levels(3000), levels(900))):
        with pytest.raises(iqabook.InputError, match="--peak"):
            iqabook.metric("psnr")(*pair)
    assert said(f"score {tmp_path}/ref.png {tmp_path}/out.png")[::2] == (0, "")
    for folder, seed in {"ref": 0, "out": 1}.items():
        imagecodecs.imwrite(tmp_path / folder / "z.png", levels(60000, seed))
    assert said(line)[::2] == (0, "")


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((4, 32, 32), {"photometric": "minisblack"}),
        ((32, 32, 6), {"photometric": "rgb", "extrasamples": [0, 0, 0]}),
        ((32, 32, 4), {"photometric": "separated"}),
    ],
)
def test_no_part_of_a_file_goes_unscored(said, tmp_path, shape, options):
    tifffile.imwrite(tmp_path / "a.tif", levels(65535, shape=shape), **options)
    assert said(f"score {tmp_path}/a.tif {tmp_path}/a.tif")[0] == 2


def every_way(name, reference, distorted):
    metric = iqabook.metric(name)
    found = iqabook.score(reference, name, distorted=distorted)[name][0]
    return [found, metric(reference, distorted).item(), metric.against(reference)(distorted).item()]


def test_what_is_transparent_counts(tmp_path):
    for name, alpha in {"a.png": 255, "b.png": 127}.items():
        Image.new("RGBA", (32, 32), (255, 255, 255, alpha)).save(tmp_path / name)
    pair = tmp_path / "a.png", tmp_path / "b.png"
    assert every_way("mae", *pair) == pytest.approx([128] * 3)
    assert iqabook.metric("mae").error_map(*pair).min() > 0
    pair = "ssimulacra2-alpha/reference.png", "ssimulacra2-alpha/distorted.webp"
    assert every_way("ssimulacra2", *pair) == pytest.approx([62.3] * 3, abs=0.06)


def test_a_profile_counts_unless_a_codec_has_dropped_it(said, tmp_path):
    plain, wide = "profile/srgb.png", "profile/same-in-p3.png"
    assert min(every_way("psnr", plain, wide)) > 50
    assert said(f"score {plain} {wide} --ignore-profiles")[1]["psnr"][0] < 40
    Image.open(wide).save(tmp_path / "bare.png", icc_profile=None)
    assert every_way("psnr", wide, tmp_path / "bare.png") == [np.inf] * 3


def test_a_second_codecs_maps_replace_nothing(said, tmp_path):
    def maps_of(codec):
        said(f"score decoded-png/ref decoded-png/{codec}/q5 -m mse --maps {tmp_path}")
        return {path: path.read_bytes() for path in tmp_path.rglob("*.*")}

    first, both = maps_of("jpeg"), maps_of("net")
    assert (len(first), len(both), first.items() <= both.items()) == (6, 12, True)
    assert maps_of("jpeg") == maps_of("net") == both


def test_the_unit_of_a_field_does_not_matter():
    z, w = torch.randn(2, 3, 8, 8, dtype=torch.complex64, generator=torch.manual_seed(0))
    units = torch.tensor([1e-25, 1e-6, 1e20])[:, None, None]
    assert vsm(z * units, w * units).tolist() == pytest.approx(vsm(z, w).tolist(), abs=1e-5)


def test_holograms_take_what_the_metrics_take():
    path = "channels-last/target.png"
    first, array = iqabook.read_image(path), np.array(Image.open(path))
    for given in (path, array, array / 255):
        shown = render(design_hologram(given), given).float()
        assert iqabook.metric("psnr")(first, shown) == pytest.approx(25.3, abs=0.3)
    phase = design_hologram(first)
    for bad in (first.permute(1, 2, 0), first > 0.5, 255 * first):
        for use in (design_hologram, lambda own: render(phase, own)):
            with pytest.raises(iqabook.InputError):
                use(bad)
        with pytest.raises(iqabook.InputError):
            optimise_hologram(bad, iqabook.metric("psnr"))
