"""Every bit of every format comes back, upright."""

import io

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps

from iqabook.io.colour_profiles import profiles_agree
from iqabook.io.images import read_image, read_picture
from iqabook.runtime.errors import InputError

EVERY_TURN, UPRIGHT = range(1, 9), [1]


def exif_of(orientation):
    exif = Image.Exif()
    exif[274] = orientation
    return exif


def by_pillow(form, **options):
    def encode(levels, bits, orientation):
        stream = io.BytesIO()
        Image.fromarray(levels).save(stream, form, exif=exif_of(orientation), **options)
        return stream.getvalue()

    return encode


def tiff(planar=False, **options):
    def encode(levels, bits, orientation):
        stream, count = io.BytesIO(), np.atleast_3d(levels).shape[2]
        layout = {"photometric": "rgb" if count > 2 else "minisblack"}
        layout |= {"extrasamples": ["unassalpha"]} if count in (2, 4) else {}
        layout |= {"bitspersample": bits} if bits in (4, 10, 12, 14) else {}
        if planar and count > 1:
            levels, layout["planarconfig"] = levels.transpose(2, 0, 1), "separate"
        tifffile.imwrite(stream, levels, extratags=[(274, "H", 1, orientation)], **layout | options)
        return stream.getvalue()

    return encode


def jpeg_2000(form):
    options = {"codecformat": form, "reversible": True}
    return lambda levels, bits, _: imagecodecs.jpeg2k_encode(levels, bitspersample=bits, **options)


def jpeg_xl(container):
    def encode(levels, bits, _):
        depth = None if isinstance(bits, str) else bits
        options = {"lossless": True, "effort": 1, "usecontainer": container}
        return imagecodecs.jpegxl_encode(levels, bitspersample=depth, **options)

    return encode


def avif(levels, bits, _):
    return imagecodecs.avif_encode(levels, 100, speed=10, bitspersample=bits, numthreads=1)


def netpbm(plain):
    def encode(levels, bits, _):
        height, width, count = np.atleast_3d(levels).shape
        if isinstance(bits, str):
            kind, top, order = "fF"[count == 3], "1.0" if plain else "-1.0", "<>"[plain]
            body = levels[::-1].astype(f"{order}f4").tobytes()
        else:
            kind, top = (2 if plain else 5) + (count == 3), 2**bits - 1
            body = levels.astype(">u2" if bits > 8 else "u1").tobytes()
            body = " ".join(map(str, levels.ravel())).encode() if plain else body
        return f"P{kind}\n# a remark\n{width} {height}\n{top}\n".encode() + body

    return encode


ALL = [1, 2, 3, 4]
FORMATS = {
    "png": (by_pillow("PNG"), [8], ALL, EVERY_TURN),
    "deep png": (lambda levels, *_: imagecodecs.png_encode(levels), [16], ALL, UPRIGHT),
    "grey deep png": (by_pillow("PNG"), [16], [1], EVERY_TURN),
    "webp": (by_pillow("WEBP", lossless=True, exact=True), [8], [3, 4], EVERY_TURN),
    "tiff": (tiff(), [4, 8, 10, 12, 14, 16, 32, "f2", "f4", "f8"], ALL, EVERY_TURN),
    "planar tiff": (tiff(planar=True), [8, 16, "f4"], ALL, EVERY_TURN),
    "big-endian tiff": (tiff(byteorder=">", compression="lzw"), [8, 16, "f4"], ALL, EVERY_TURN),
    "tiled bigtiff": (tiff(bigtiff=True, tile=(16, 16)), [8, 16], [1, 3], [1, 6]),
    "jp2": (jpeg_2000("jp2"), [4, 8, 9, 10, 12, 16], ALL, UPRIGHT),
    "j2k": (jpeg_2000("j2k"), [8, 12, 16], [1, 3], UPRIGHT),
    "jxl": (jpeg_xl(False), [4, 8, 10, 12, 16, "f2", "f4"], ALL, UPRIGHT),
    "jxl container": (jpeg_xl(True), [8, 12, 16], [1, 4], UPRIGHT),
    "avif": (avif, [8, 10, 12], [1, 3, 4], UPRIGHT),
    "pnm": (netpbm(False), [4, 8, 10, 16, "f4"], [1, 3], UPRIGHT),
    "plain pnm": (netpbm(True), [4, 8, 16, "f4"], [1, 3], UPRIGHT),
}


def upright(samples, orientation):
    """By Pillow, one channel at a time."""
    planes = [Image.fromarray(plane) for plane in samples.astype("f4").transpose(2, 0, 1)]
    for plane in planes:
        plane.getexif()[274] = orientation
    return np.stack([np.asarray(ImageOps.exif_transpose(plane)) for plane in planes])


@pytest.mark.parametrize(
    ("form", "bits"), [(form, bits) for form in FORMATS for bits in FORMATS[form][1]]
)
def test_round_trip(tmp_path, form, bits):
    (encode, _, channels, orientations), random = FORMATS[form], np.random.default_rng(0)
    for count, orientation in ((c, o) for c in channels for o in orientations):
        shares = random.random((34, 37, count))
        shares[0, 0], shares[0, 1] = 1, 0
        if isinstance(bits, str):
            levels, white = shares.astype(bits), 1
        else:
            white = 2**bits - 1
            levels = (shares * white).round().astype(np.min_scalar_type(white))
        (path := tmp_path / "picture").write_bytes(encode(levels.squeeze(), bits, orientation))
        expected = levels.astype(float) / white
        if count in (2, 4):
            expected = expected[..., :-1] * expected[..., -1:] + 1 - expected[..., -1:]
        error = np.abs(read_image(path).numpy() - upright(expected, orientation)).max()
        # Laying 8 bits over white rounds them.
        assert error < (0.51 / 255 if bits == 8 and count in (2, 4) else 3e-7), (count, orientation)


@pytest.mark.parametrize("form", FORMATS)
def test_a_damaged_file_is_named(tmp_path, form):
    encode, depths, channels, _ = FORMATS[form]
    bits, random = max(b for b in depths if b in (8, 12, 16)), np.random.default_rng(0)
    levels = random.integers(2**bits, size=(34, 37, channels[0])).astype(f"u{1 + (bits > 8)}")
    content = encode(levels.squeeze(), bits, 1)
    for length in (6, 14, 45, len(content) // 2):
        (tmp_path / "cut").write_bytes(content[:length])
        with pytest.raises(InputError, match="cut: "):
            read_image(tmp_path / "cut")


def rare_tiff(kind, dtype="u1", **options):
    levels = np.ones((16, 16, 4) if kind == "separated" else (16, 16), dtype)
    options |= {"colormap": np.ones((3, 256), "u2")} if kind == "palette" else {}
    tifffile.imwrite(stream := io.BytesIO(), levels, photometric=kind, **options)
    return stream.getvalue()


RARE = {
    "12-bit jpeg": lambda: imagecodecs.jpeg8_encode(np.ones((8, 8), "u2"), bitspersample=12),
    "16-bit cmyk": lambda: rare_tiff("separated", "u2"),
    "palette in lerc": lambda: rare_tiff("palette", compression="lerc"),
    "big-endian bigtiff of inks": lambda: rare_tiff("separated", bigtiff=True, byteorder=">"),
    "animated jxl": lambda: imagecodecs.jpegxl_encode(np.ones((2, 8, 8, 3), "u1"), effort=1),
}


@pytest.mark.parametrize("kind", RARE)
def test_a_rare_kind_of_file_is_refused_and_not_misread(tmp_path, kind):
    (tmp_path / "rare").write_bytes(RARE[kind]())
    with pytest.raises(InputError, match="rare: "):
        read_image(tmp_path / "rare")


@pytest.mark.parametrize("orientation", EVERY_TURN)
def test_an_avif_is_turned_by_its_properties(tmp_path, orientation):
    levels = np.kron(np.uint8([[0, 90, 30], [200, 250, 140]]), np.ones((16, 16), np.uint8))
    (tmp_path / "a").write_bytes(by_pillow("AVIF", quality=100)(levels, 8, orientation))
    expected = upright(levels[..., None] / 255, orientation)
    assert np.abs(read_image(tmp_path / "a").numpy() - expected).max() < 2 / 255


@pytest.mark.parametrize("kind", ["i2", "i4", "u4", "f4"])
def test_samples_without_a_known_white_need_the_peak(tmp_path, kind):
    tifffile.imwrite(tmp_path / "a.tif", np.array([[0, 250, 1000]], kind))
    with pytest.raises(InputError, match="--peak"):
        read_image(tmp_path / "a.tif")
    assert read_image(tmp_path / "a.tif", peak=1000).flatten().tolist() == [0, 0.25, 1]
    with pytest.raises(InputError, match="from 0 to 500, but run from 0 to 1000"):
        read_image(tmp_path / "a.tif", peak=500)


@pytest.mark.parametrize("form", ["gif", "png", "tif", "webp"])
def test_further_frames_are_refused_unless_one_is_chosen(tmp_path, form):
    first, second = (Image.new("L", (4, 4), level) for level in (255, 0))
    first.save(tmp_path / f"a.{form}", save_all=True, append_images=[second], lossless=True)
    with pytest.raises(InputError, match="2 frames or pages"):
        read_image(tmp_path / f"a.{form}")
    assert read_picture(Image.open(tmp_path / f"a.{form}")).samples.min() == 255


def test_profiles_agree_by_their_colours_and_not_their_bytes(tmp_path):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    assert profiles_agree(srgb, None)
    assert not profiles_agree(imagecodecs.cms_profile("adobergb"), srgb)
    assert not profiles_agree(imagecodecs.cms_profile("gray", gamma=1.0), None)
    assert not profiles_agree(b"damaged", None)
    options = {"bitspersample": 10, "primaries": 9, "transfer": 16, "speed": 10}
    (tmp_path / "a").write_bytes(imagecodecs.avif_encode(np.zeros((8, 8, 3), "u2"), 50, **options))
    assert "BT.2020 with the transfer function PQ" in read_picture(tmp_path / "a").profile
