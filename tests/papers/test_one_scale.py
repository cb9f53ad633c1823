"""The checklist of the shipped models that see a picture of any size at one scale."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import torch
from PIL import Image

import iqabook
from iqabook.imaging.filters import gaussian, separable
from iqabook.imaging.pooling import coverage, over_cells, tiles
from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.io.images import write_image
from iqabook.stimuli.varied import probes
from support import noisy, photo, shipped_metric

PICTURES = ("astronaut", "coffee", "chelsea", "rocket")
WITH_REFERENCE = ["probe_fr", "cfiqa", "ariqa", "coniqa", "coniqa_cgh", "vae_qa", "contrique_fr"]
ALL = [*WITH_REFERENCE, "probe", "contrique"]
# What a unit of a score is worth on the scale of 1 to 5, and the ends of each scale.
POINTS = {"vae_qa": 4, "cfiqa": -5, "ariqa": -5}
SCALES = dict.fromkeys(["vae_qa", "cfiqa", "ariqa"], (0, 1)) | {
    "coniqa": (0, 5),
    "coniqa_cgh": (0, 5),
}


@torch.no_grad()
def raw(metric, reference, distorted):
    behind = {"background": torch.full_like(reference, 0.5)} if metric.name == "ariqa" else {}
    return metric(reference, distorted, **behind).mean().item()


def points(metric, reference, distorted):
    return POINTS.get(metric.name, 1) * raw(metric, reference, distorted)


@pytest.fixture(scope="module", params=ALL)
def model(request):
    return shipped_metric(request.param)


@pytest.fixture(scope="module")
def metric():
    return shipped_metric("probe_fr")


@pytest.fixture(scope="module")
def pair():
    reference = photo("astronaut", 400, 400)[0]
    return reference, probes(reference)["jpeg 15"]


@pytest.fixture(scope="module")
def parts():
    wide = [photo(name, 288, 448)[0] for name in PICTURES]
    return [probes(own[..., left : left + 256]) for left in (0, 96, 192) for own in wide]


@pytest.mark.parametrize("change", ["jpeg 15", "blur 2"])
def test_a_mosaic_scores_like_its_parts(model, parts, change):
    both = [[own[kind] for own in parts] for kind in ("identical", change)]
    mosaics = (torch.cat([torch.cat(own[n : n + 4], 2) for n in (0, 4, 8)], 1) for own in both)
    assert abs(points(model, *mosaics) - points(model, *map(torch.stack, both))) < 0.3


@pytest.mark.parametrize("rows", [255, 256, 383, 384, 386])
def test_one_more_row_hardly_counts(model, pair, rows):
    before, after = (points(model, *(own[:, :n] for own in pair)) for n in (rows, rows + 1))
    assert abs(after - before) < 0.1


@pytest.mark.parametrize("name", WITH_REFERENCE)
def test_a_black_square_is_seen_anywhere(name):
    """It covers 1.6% of the picture, so a plain mean over four points would lose 0.06."""
    model, reference = shipped_metric(name), photo("coffee", 384, 512)[0].repeat(1, 1, 3)
    of_copy = points(model, reference, reference)
    for top, left in (0, 0), (288, 0), (150, 700), (0, 1440), (288, 1440):
        spotted = reference.clone()
        spotted[:, top : top + 96, left : left + 96] = 0
        assert points(model, reference, spotted) < of_copy - 0.03


@pytest.mark.parametrize("name", WITH_REFERENCE)
def test_a_grey_copy_costs_half_a_point(name):
    model, changed = shipped_metric(name), probes(photo("coffee", 192, 192)[0])
    copy, grey = (points(model, changed["identical"], changed[k]) for k in ("identical", "grey"))
    assert grey < copy - 0.5


@pytest.mark.parametrize("levels", [(0, 0), (0, 1), (1, 0), (0.5, 0.52)])
def test_flat_pictures_stay_on_the_scale(model, levels):
    lowest, highest = SCALES.get(model.name, (1, 5))
    assert lowest <= raw(model, *(torch.full((3, 64, 64), float(own)) for own in levels)) <= highest


def test_damage_fades_smoothly_with_the_viewing_distance(model, pair):
    if model.name == "contrique":  # it knows JPEG by its grid of blocks, which any resizing moves
        pair = pair[0], probes(pair[0])["blur 2"]
    copies = [iqabook.metric(model.name, viewing=own) for own in (1, 1.02, 1.04, 2, 16)]
    near, *nearly, far, farthest = (points(own, *pair) for own in copies)
    assert all(abs(a - b) < 0.3 for a, b in pairwise([near, *nearly]))
    assert far > near + 0.3
    assert farthest > far or not model.needs_reference  # alone, so few pixels look poor


@pytest.mark.parametrize("name", [own for own in WITH_REFERENCE if own != "ariqa"])
def test_a_map_from_afar_keeps_the_damage_in_its_place(name):
    shipped_metric(name)
    x = photo("astronaut", 261, 390)[0]
    y = torch.cat([x[..., :300], 0 * x[..., 300:]], -1)
    errors = iqabook.metric(name, viewing=1.5).error_map(x, y)
    assert errors.shape == (1, 261, 390)
    assert errors[..., 310:].mean() > 2 * errors[..., :200].mean()


def test_a_pattern_that_halving_removes_is_seen(metric):
    reference, squares = torch.full((3, 64, 64), 0.5), torch.tensor([[1, -1], [-1, 1]])
    assert metric(reference, reference + 0.1 * squares.repeat(32, 32)) < 3


def test_tiles_cover_a_picture_and_a_new_one_starts_with_no_share():
    assert tiles((100, 128), 128) == {(0, 0): 1}
    assert tiles((129, 256), 128) == pytest.approx(
        {(top, left): share / 258 for top, share in {0: 128, 1: 1}.items() for left in (0, 128)}
    )


def test_samples_and_cells_count_by_their_area():
    maps = torch.tensor([1.0, 3, 7]).view(1, 1, 3, 1)  # of ten rows, at a stride of 4
    assert coverage(maps, 2.5, 1).flatten().tolist() == pytest.approx([1.2, 1.2, 0.6])
    assert over_cells(torch.square, maps, (10, 4), 8).item() == pytest.approx(0.8 * 4 + 0.2 * 49)


@pytest.mark.parametrize("ground", [0, 0.5, 1, None])
def test_a_perfect_view_has_0_on_any_background_and_beats_a_coarse_jpeg_on_white(ground):
    ariqa, changed = shipped_metric("ariqa"), probes(photo("chelsea", 128, 160)[0])
    x = changed["identical"]
    behind = photo("coffee", 128, 160)[0] if ground is None else torch.full_like(x, ground)
    assert ariqa(x, x, behind) == 0
    assert ariqa(x, x, behind, 0.9) < ariqa(x, changed["jpeg 5"], torch.ones_like(x), 0.9)


@pytest.mark.parametrize("mixing", [None, 0.6])
def test_an_overlay_lies_over_its_background_by_every_way_in(tmp_path, mixing):
    ariqa, behind = shipped_metric("ariqa"), photo("coffee", 64, 96)[0]
    alpha, views = torch.linspace(0, 255, 96).round().expand(1, 64, -1) / 255, []
    paths = [tmp_path / f"{name}.png" for name in ("reference", "distorted", "background")]
    write_image(behind, paths[2])
    for path, change in zip(paths, ("identical", "jpeg 5"), strict=False):
        colours = probes(photo("chelsea", 64, 96)[0])[change]
        levels = (255 * torch.cat([colours, alpha])).round().byte().permute(1, 2, 0)
        Image.fromarray(np.ascontiguousarray(levels)).save(path)
        views.append(alpha * colours + (1 - alpha) * behind)
    expected = pytest.approx(ariqa(*views, behind, mixing).item(), rel=0.01)
    assert ariqa(*paths, mixing).item() == expected
    given = {"distorted": paths[1], "background": paths[2], "mixing": mixing}
    assert iqabook.score(paths[0], "ariqa", **given)["ariqa"].item() == expected
    if mixing is None:
        assert ariqa.against(paths[0], background=paths[2])(paths[1]).item() == expected
        assert ariqa.against(views[0], background=behind)(paths[1]).item() == expected
    table = pd.DataFrame([paths] * 15, columns=["reference", "distorted", "background"])
    with pytest.raises(iqabook.InputError, match="transparent parts"):
        iqabook.fit("ariqa", table.assign(mos=range(15)))


def test_the_command_gives_the_distance_to_the_models_that_take_it(metric, pair, tmp_path):
    paths = tmp_path / "a.png", tmp_path / "b.png"
    for picture, path in zip(pair, paths, strict=True):
        write_image(picture, path)
    found = iqabook.score(paths[0], ["ssim", metric], distorted=paths[1], viewing=2)
    expected = [iqabook.metric("ssim")(*pair), iqabook.metric(metric.name, viewing=2)(*pair)]
    assert found[["ssim", metric.name]].iloc[0].tolist() == pytest.approx([*map(float, expected)])
    assert metric.viewing == 1
    for name, weights, viewing in (
        ("ssim", None, 2),
        (metric.name, "v1", 2),
        (metric.name, None, 0),
    ):
        with pytest.raises(iqabook.InputError, match="viewing"):
            iqabook.metric(name, weights, viewing=viewing)


def test_optimising_a_blurred_picture_helps_by_another_metric(metric):
    reference, judge = photo("chelsea", 128, 160), iqabook.metric("ssimulacra2")
    blurred = separable(reference, gaussian(13, 2), border="symmetric")
    picture, score = blurred.clone().requires_grad_(), metric.against(reference)
    optimiser = torch.optim.Adam([picture], 0.01, maximize=True)
    for _ in range(50):
        optimiser.zero_grad()
        score(picture).backward()
        optimiser.step()
        picture.data.clamp_(0, 1)
    assert judge(reference, picture.detach()) > judge(reference, blurred) + 15


def test_fine_tuning_keeps_the_guard(metric, manifest):
    tuned, flat = iqabook.fit(metric.name, manifest), torch.full((3, 64, 64), 0.5)
    ratios = tuned.regressor.limits / metric.regressor.limits
    assert ratios.tolist() == pytest.approx([ratios[0].item()] * len(ratios), rel=1e-4)
    assert tuned(flat, flat) > tuned(flat, noisy(flat))


@pytest.mark.parametrize("name", [own for own in ALL if own not in ("ariqa", "contrique_fr")])
def test_a_fine_tuned_model_keeps_the_architecture_that_gives_all_this(name, manifest, tmp_path):
    shipped_metric(name)
    brief = {} if "probe" in name or name == "contrique" else {"optimiser.steps": 2}
    assert iqabook.fit(name, manifest, tmp_path / "mine", set=brief).has_one_scale
    files = tmp_path / "mine", shipped(name.replace("vae_", "vae"))
    ours, theirs = (describe_checkpoint(own)["architecture"] for own in files)
    assert theirs.items() <= ours.items()


@pytest.mark.parametrize("name", ["cfiqa", "vae_qa"])
def test_a_model_from_no_start_has_one_scale_and_sees_the_last_corner(name, manifest):
    shipped_metric(name)
    brief = {"optimiser.steps": 2}
    brief |= {"vae.optimiser.steps": 1, "vae.leaves": 1} if name == "vae_qa" else {}
    model, x = iqabook.fit(name, manifest, start=None, set=brief), photo("coffee", 200, 590)
    spotted = x.clone()
    spotted[..., -8:, -8:] = 0
    assert model.has_one_scale
    assert model(x, spotted) != model(x, x)
