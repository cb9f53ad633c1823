"""What users of other libraries expect of the public functions."""

import doctest
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
import torch
from PIL import Image
from skimage import color, data
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import iqabook
from iqabook import holography
from iqabook.metrics.base import Metric
from support import as_tensor

CLEAN = data.astronaut()[:40, :52]
NOISY = (CLEAN + np.random.default_rng(0).normal(0, 9, CLEAN.shape)).clip(0, 255).astype(np.uint8)
PUBLIC = ["metric", "read_image", "list_metrics", "evaluate", "mos", "score", "compare"]


@pytest.mark.parametrize(
    "function",
    [
        *(getattr(iqabook, n) for n in PUBLIC),
        holography.vsm,
        holography.design_hologram,
        Metric.error_map,
    ],
)
def test_the_examples_run(function):
    (examples,) = doctest.DocTestFinder().find(function)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > 1
    assert failed == 0


def test_the_version_and_the_list():
    assert iqabook.__version__ == version("iqabook")
    assert {"ssim", "coniqa", "vsm"} <= {*iqabook.list_metrics()}


FORMS = {
    "uint8": (lambda x: x, None),
    "big-endian uint16": (lambda x: (x * np.uint16(257)).astype(">u2"), None),
    "float": (lambda x: x / 255, None),
    "a view with negative strides": (lambda x: x[..., ::-1].copy()[..., ::-1], None),
    "a batch": (lambda x: x[None], None),
    "PIL": (Image.fromarray, None),
    "10 bits": (lambda x: x * np.int32(4), 1020),
    "float levels": (lambda x: x.astype(np.float32), 255),
    "a uint8 tensor": (lambda x: torch.tensor(x).permute(2, 0, 1), 255),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["psnr", "ssim", "ssim_saliency"])
def test_every_form_of_image_scores_the_same(name, form):
    (convert, white), metric = FORMS[form], iqabook.metric(name)
    expected = pytest.approx(metric(as_tensor(CLEAN), as_tensor(NOISY)).item(), rel=1e-5)
    x, y = convert(CLEAN), convert(NOISY)
    assert metric(x, distorted=y, data_range=white).item() == expected
    assert iqabook.metric(name, data_range=white).against(x)(y).item() == expected


def test_paths_grey_arrays_and_maps(tmp_path):
    deep = CLEAN[..., 0] * np.uint16(256) + 7
    Image.fromarray(deep).save(tmp_path / "a.png")
    ssim = iqabook.metric("ssim", crop_border=2)
    assert (
        ssim(tmp_path / "a.png", deep)
        == ssim(str(tmp_path / "a.png"), Image.open(tmp_path / "a.png"))
        == 1
    )
    assert ssim.quality_map(deep, NOISY[..., 0]).shape == (1, 26, 38)
    with pytest.raises(iqabook.InputError, match="4095 for 12 bits"):
        ssim(deep >> 4, deep >> 4)


@pytest.mark.parametrize(
    ("image", "message"),
    [
        (CLEAN.transpose(2, 0, 1), "H×W×C"),
        (CLEAN[:3, :3], "in no doubt"),
        (np.dstack([CLEAN, CLEAN[..., 0]]), "alpha"),
        (CLEAN.astype(int), "give data_range"),
        (CLEAN.astype(float), "data_range"),
        (CLEAN * 1j, "real numbers"),
        (CLEAN.tolist(), "a PIL image or a path"),
        ("absent.png", "no such file"),
    ],
)
def test_doubtful_images_stay_errors(image, message):
    with pytest.raises(iqabook.InputError, match=message):
        iqabook.metric("psnr")(image, image)


@pytest.mark.parametrize("border", [0, 4])
@pytest.mark.parametrize("grey", [False, True])
def test_luma_metrics_follow_the_convention_of_restoration_papers(border, grey):
    """BasicSR's: unrounded studio-range Y, a peak of 255, and grey pictures as they are."""
    pair = [image[..., 1] if grey else image for image in (CLEAN, NOISY)]
    inner = (slice(border, -border or None),) * 2
    x, y = ((own * 1.0 if grey else color.rgb2ycbcr(own)[..., 0])[inner] for own in pair)
    window = {"gaussian_weights": True, "use_sample_covariance": False, "data_range": 255}
    psnr, ssim = (iqabook.metric(n, crop_border=border)(*pair) for n in ("psnr_y", "ssim_y"))
    assert psnr.item() == pytest.approx(peak_signal_noise_ratio(x, y, data_range=255), rel=1e-6)
    assert ssim.item() == pytest.approx(structural_similarity(x, y, **window), abs=1e-5)


def test_evaluate_names_what_it_leaves_out():
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.random((30, 3)), columns=["opinion", "mine", "PSNR (dB)"])
    table = table.assign(**{"PSNR (dB)": table["opinion"] + 0.1 * table["PSNR (dB)"]})
    with pytest.warns(UserWarning, match="no known metrics: mine;"):
        found = iqabook.evaluate(table, mos="opinion")
    assert found["srcc"].tolist() == [pytest.approx(table.corr("spearman").iloc[0, 2])]
    table.loc[3, "PSNR (dB)"] = None
    with pytest.raises(iqabook.InputError, match=r"\(row 3\); --drop-missing"):
        iqabook.evaluate(table, "PSNR (dB)", mos="opinion")
    with pytest.warns(UserWarning, match="left out for every metric"):
        found = iqabook.evaluate(table, "PSNR (dB)", mos="opinion", drop_missing=True)
    assert found["pairs"].tolist() == [29]
