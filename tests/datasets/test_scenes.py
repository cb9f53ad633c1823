"""Held-out scenes are recognised by their content."""

import pandas as pd
import pytest
import torch.nn.functional as F
from PIL import Image

from iqabook.datasets.scenes import same_scene, without_scenes
from iqabook.io.images import as_picture, write_image
from support import SHARED, needs_shared, noisy, photo

NAMES = ("astronaut", "coffee", "chelsea", "rocket", "camera", "brick")
COPIES = {
    "smaller": lambda image: F.interpolate(image, scale_factor=0.4, mode="area"),
    "cropped": lambda image: image[..., 30:-40, 70:-20],
    "mirrored": lambda image: image.flip(-1),
    "grey and dim": lambda image: 0.6 * image.mean(1, keepdim=True),
    "noisy": noisy,
}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenes")
    for name in NAMES:
        write_image(photo(name, None, None)[0], folder / f"{name}.png")
    return [str(folder / f"{name}.png") for name in NAMES]


@pytest.mark.parametrize("change", COPIES)
def test_a_copy_matches_its_own_scene_alone(originals, tmp_path, change):
    copies = [str(tmp_path / f"{number}.jpg") for number in range(3)]
    for name, path in zip(NAMES, copies, strict=False):
        as_picture(COPIES[change](photo(name, None, None))[0]).save(path, quality=40)
    assert [own.tolist() for own in same_scene(copies, originals).nonzero()] == [[0, 1, 2]] * 2


def test_flat_and_tiny_pictures_match_nothing(originals, tmp_path):
    Image.new("L", (9, 40), 128).save(flat := str(tmp_path / "flat.png"))
    assert not same_scene([flat], [flat, *originals]).any()


def test_a_held_out_scene_under_another_name_leaves_the_pool(originals, tmp_path):
    pairs = pd.DataFrame({"reference": originals, "distorted": originals, "source": NAMES})
    files = [str(tmp_path / f"{number}.png") for number in range(4)]
    for name, path in zip(NAMES, files, strict=False):
        write_image(COPIES["cropped"](photo(name, None, None))[0], path)
    pool = pd.DataFrame({"reference": files, "source": ["w", "x", "y", "z"]})
    kept = without_scenes(pairs[:2], pool)
    assert kept["source"].tolist() == ["y", "z"]


@needs_shared
def test_no_photograph_of_the_pool_shows_a_scene_of_live():
    live, pool = (
        sorted(map(str, (SHARED / folder).glob("*.png")))
        for folder in ("data/live/refimgs", "data/photos")
    )
    assert same_scene(live, live).sum() == len(live) == 29
    assert not same_scene(live, pool).any()
