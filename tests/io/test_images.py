"""Pictures as users have them."""

import imagecodecs
import numpy as np
import pytest
import tifffile
import torch
from PIL import Image

from iqabook.io import images
from iqabook.io.images import read_image, write_image
from iqabook.runtime.errors import InputError
from support import photo

DEEP = np.random.default_rng(0).integers(0, 65536, (5, 7, 3), np.uint16)


def pixels(path):
    return read_image(path).permute(1, 2, 0).numpy()


@pytest.mark.parametrize("suffix", ["png", "bmp", "tif"])
@pytest.mark.parametrize("name", ["astronaut", "camera"])
def test_pictures_survive_writing(tmp_path, name, suffix):
    image = photo(name, 9, 14)[0]
    write_image(image, tmp_path / f"a.{suffix}")
    assert torch.equal(read_image(tmp_path / f"a.{suffix}"), image)


def test_sixteen_bits_are_scaled(tmp_path):
    Image.fromarray(np.array([[0, 300, 65535]], np.uint16)).save(tmp_path / "a.png")
    assert read_image(tmp_path / "a.png").flatten().tolist() == pytest.approx([0, 300 / 65535, 1])


def test_transparency_is_laid_over_white(tmp_path):
    Image.fromarray(np.array([[[0, 51, 0, 255], [0, 0, 0, 0]]], np.uint8)).save(tmp_path / "a.png")
    assert read_image(tmp_path / "a.png")[1].flatten().tolist() == pytest.approx([0.2, 1])


def test_exif_rotation_is_applied(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.array([[0, 255]], np.uint8)).save(tmp_path / "a.png", exif=exif)
    assert read_image(tmp_path / "a.png").tolist() == [[[0], [1]]]


def test_unreadable_pictures_are_named(tmp_path, monkeypatch):
    write_image(photo()[0], tmp_path / "whole.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "whole.png").read_bytes()[:900])
    (tmp_path / "text.png").write_text("hello")
    for name, message in {"cut": "truncated", "text": "not a picture", "no": "no such"}.items():
        with pytest.raises(InputError, match=f"{name}.png.*{message}"):
            read_image(tmp_path / f"{name}.png")
    monkeypatch.setattr(images, "MAX_PIXELS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 pixels"):
        read_image(tmp_path / "whole.png")


@pytest.mark.parametrize("form", ["png", "png with alpha", "tif", "planar tif"])
def test_sixteen_bit_colour_keeps_every_bit(tmp_path, form):
    path, opaque = tmp_path / "a", np.full_like(DEEP[..., :1], 65535)
    if "png" in form:
        path.write_bytes(
            imagecodecs.png_encode(np.dstack([DEEP, opaque]) if "alpha" in form else DEEP)
        )
    elif form == "tif":
        tifffile.imwrite(path, DEEP, photometric="rgb", byteorder=">")
    else:
        tifffile.imwrite(path, DEEP.transpose(2, 0, 1), photometric="rgb", planarconfig="separate")
    assert pixels(path) == pytest.approx(DEEP / 65535, abs=1e-7)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_deep_and_plain_pictures_turn_alike(tmp_path, orientation):
    plain, tag = (DEEP >> 8).astype(np.uint8), [(274, "H", 1, orientation)]
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(plain).save(tmp_path / "a.png", exif=exif)
    for samples in (plain, plain * np.uint16(257)):
        tifffile.imwrite(tmp_path / "a.tif", samples, photometric="rgb", extratags=tag)
        assert pixels(tmp_path / "a.tif") == pytest.approx(pixels(tmp_path / "a.png"))


@pytest.mark.parametrize(
    ("mode", "suffix"),
    [("P", "png"), ("P", "bmp"), ("RGBA", "png"), ("CMYK", "tif"), ("RGB", "webp")],
)
def test_other_modes_give_the_same_colours(tmp_path, mode, suffix):
    colours = np.array([[[255, 0, 0], [0, 102, 204], [0, 0, 0]]], np.uint8)
    Image.fromarray(colours).convert(mode).save(tmp_path / f"a.{suffix}", lossless=True)
    assert pixels(tmp_path / f"a.{suffix}") == pytest.approx(colours / 255)


def test_cmyk_jpeg_is_not_inverted(tmp_path):
    Image.new("RGB", (8, 8), (200, 50, 0)).convert("CMYK").save(tmp_path / "a.jpg", quality=100)
    assert pixels(tmp_path / "a.jpg")[0, 0] * 255 == pytest.approx([200, 50, 0], abs=2)
