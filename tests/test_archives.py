"""Unpacking, and fetching a dataset from a server of our own on loopback."""

import hashlib
import io
import struct
import sys
import tarfile
import zipfile
import zlib
from contextlib import suppress
from ctypes.util import find_library

import numpy as np
import pytest

from iqabook.datasets.sources import DatasetSource, fetch_dataset
from iqabook.io import archives
from iqabook.io.archives import unpack
from iqabook.runtime.errors import InputError

FILES = {
    "mos_with_names.txt": b"5.5 i01_01_1.bmp\n",
    "reference_images/I01.BMP": b"reference" * 99,
    "distorted_images/i01_01_1.bmp": b"distorted" * 99,
}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(files, kind=tarfile.REGTYPE):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.type, entry.linkname = len(content), kind, "other"
            archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


def rarred(files, solid=False):
    """RAR 4 with stored files, since no free program writes the format."""

    def block(kind, flags, body):
        header = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
        return struct.pack("<H", zlib.crc32(header) & 0xFFFF) + header

    parts = [b"Rar!\x1a\x07\x00", block(0x73, 8 * solid, bytes(6))]
    for name, content in files.items():
        size, path = len(content), name.replace("/", "\\").encode()
        fields = (size, size, 2, zlib.crc32(content), 1 << 21 | 1 << 16, 20, 0x30, len(path), 0x20)
        parts += [
            block(0x74, 0x8000 | 16 * solid, struct.pack("<IIBIIBBHI", *fields) + path),
            content,
        ]
    return b"".join([*parts, block(0x7B, 0x4000, b"")])


no_rar = pytest.mark.skipif(not find_library("archive"), reason="needs the system's libarchive")
formats = pytest.mark.parametrize("pack", [zipped, tarred, pytest.param(rarred, marks=no_rar)])


def unpacked(tmp_path, content):
    (tmp_path / "archive").write_bytes(content)
    unpack(tmp_path / "archive", tmp_path / "out")
    found = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    return {path.relative_to(tmp_path / "out").as_posix(): path.read_bytes() for path in found}


def assert_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        unpacked(tmp_path, content)
    assert [path.name for path in tmp_path.iterdir()] == ["archive"]


@formats
def test_files_come_out_whole(tmp_path, pack):
    assert unpacked(tmp_path, pack(FILES)) == FILES


@formats
@pytest.mark.parametrize("name", ["../a", "b/../../a", "{}/a", "..\\a"])
def test_nothing_lands_outside(tmp_path, pack, name):
    assert_refused(tmp_path, pack(FILES | {name.format(tmp_path): b"x"}), "outside its folder")


@formats
def test_a_truncated_archive_leaves_nothing(tmp_path, pack):
    content = pack(FILES)
    assert_refused(tmp_path, content[: len(content) * 2 // 3], "damaged")


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.FIFOTYPE])
def test_links_are_refused(tmp_path, kind):
    assert_refused(tmp_path, tarred({"a": b""}, kind), "link or a device")


@formats
def test_limits_are_named(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(archives, "MAX_MEMBERS", 2)
    assert_refused(tmp_path, pack(FILES), "limit of 2 files")
    monkeypatch.setattr(archives, "MAX_BYTES", 500)
    assert_refused(tmp_path, pack(FILES), "limit of 500 bytes")


def test_an_archive_that_swells_too_much_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "ALLOWANCE", 0)
    assert_refused(tmp_path, zipped({"a": bytes(10**6)}), "more than its limit")


def source(**way):
    return DatasetSource(title="Demo", citation="", terms="", page="its page", **way)


def served(server, answers, sha256=None):
    server.answers, server.length = answers, len(answers[-1])
    address = f"http://127.0.0.1:{server.server_port}/files/demo.zip"
    return source(files=[{"address": address, "sha256": sha256}])


@formats
def test_a_dataset_is_fetched_once_after_bad_attempts(server, tmp_path, pack):
    content = pack(FILES)
    demo = served(server, [content[:50], b"<html>".ljust(len(content)), content])
    for _ in range(2):
        assert fetch_dataset("tid2013", demo, tmp_path / "absent")["mos"].tolist() == [5.5]
    assert len(server.requests) == 3


@pytest.mark.parametrize("cause", ["libarchive", pytest.param("solid", marks=no_rar)])
def test_an_archive_that_cannot_be_read_here_is_kept(server, tmp_path, monkeypatch, cause):
    if cause == "libarchive":
        monkeypatch.setitem(sys.modules, "libarchive", None)
    demo = served(server, [content := rarred(FILES, solid=cause == "solid")])
    for _ in range(2):
        with pytest.raises(InputError, match=f"{cause}.*The file is kept"):
            fetch_dataset("tid2013", demo, tmp_path / "absent")
    assert len(server.requests) == 1
    assert next(tmp_path.rglob("demo.zip")).read_bytes() == content


def test_an_archive_with_another_hash_is_never_kept(server, tmp_path):
    demo = served(server, [zipped(FILES)] * 3, hashlib.sha256(b"other").hexdigest())
    with pytest.raises(InputError, match=r"SHA-256.*Get demo.zip from"):
        fetch_dataset("tid2013", demo, tmp_path / "absent")
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_a_mirror_serves_where_the_first_address_fails(server, tmp_path):
    content, address = tarred(FILES), f"http://127.0.0.1:{server.server_port}"
    server.answers, server.length = [content], len(content)
    mirror = {"address": f"{address}/files/xyz", "name": "demo.tar.gz"}
    demo = source(files=[{"address": f"{address}/gone/demo.zip", "mirrors": [mirror]}])
    for _ in range(2):
        assert fetch_dataset("tid2013", demo, tmp_path / "absent")["mos"].tolist() == [5.5]
    assert server.requests == ["/gone/demo.zip"] * 3 + ["/files/xyz"]


def test_a_mirror_serves_where_a_sound_archive_lacks_the_files(server, tmp_path):
    address, right = f"http://127.0.0.1:{server.server_port}/files", tarred(FILES)
    server.answers, server.length = (
        [tarred({"a": b"a"}).ljust(len(right), b"\0"), right],
        len(right),
    )
    demo = source(
        files=[{"address": f"{address}/a.tgz", "mirrors": [{"address": f"{address}/b.tgz"}]}]
    )
    assert fetch_dataset("tid2013", demo, tmp_path / "absent")["mos"].tolist() == [5.5]


@pytest.mark.parametrize("by_hand", ["the archive", "the ratings", "nothing"])
def test_ratings_with_an_address_of_their_own_join_the_archive(server, tmp_path, by_hand):
    name = next(own for own in FILES if own.endswith("mos_with_names.txt"))
    files = {"demo.tgz": tarred({k: v for k, v in FILES.items() if k != name})}
    files["mos_with_names.txt"] = FILES[name].ljust(len(files["demo.tgz"]))
    address, local = f"http://127.0.0.1:{server.server_port}/files", tmp_path / "local"
    demo = source(files=[{"address": f"{address}/{own}"} for own in files])
    server.length = len(files["demo.tgz"])
    if given := {"the archive": "demo.tgz", "the ratings": "mos_with_names.txt"}.get(by_hand):
        local.mkdir()
        (local / given).write_bytes(files.pop(given))
    server.answers = [*files.values()]
    assert fetch_dataset("tid2013", demo, local)["mos"].tolist() == [5.5]
    assert server.requests == [f"/files/{own}" for own in files]


def test_every_failed_mirror_is_named(server, tmp_path):
    first, second = (f"http://127.0.0.1:{server.server_port}/gone/{name}.zip" for name in "ab")
    demo = source(files=[{"address": first, "mirrors": [{"address": second}]}])
    with pytest.raises(InputError, match=r"(?s)Get a\.zip from .*Or: .*Get b\.zip from"):
        fetch_dataset("tid2013", demo, tmp_path / "absent")


def test_a_gated_set_says_what_to_get_and_is_then_read_packed(tmp_path, monkeypatch):
    monkeypatch.setenv("IQABOOK_CACHE", str(tmp_path / "cache"))
    demo, local = source(by_hand="Ask for it."), tmp_path / "local"
    with pytest.raises(InputError, match=f"Ask for it. Put it, .* in {local}"):
        fetch_dataset("tid2013", demo, local)
    local.mkdir()
    (local / "demo.zip").write_bytes(zipped(FILES))
    assert len(fetch_dataset("tid2013", demo, local)) == 1
    assert [path.name for path in local.iterdir()] == ["demo.zip"]


@pytest.mark.parametrize("mode", ["gz", "bz2", "xz"])
def test_no_flipped_bit_unpacks_to_other_files(tmp_path, mode):
    random, whole = np.random.default_rng(0), io.BytesIO()
    files = {f"{n}.bin": random.bytes(3000) for n in range(4)}
    with tarfile.open(fileobj=whole, mode=f"w:{mode}") as archive:
        for name, content in files.items():
            (entry := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    for place in random.choice(whole.tell(), 40, replace=False):
        damaged = bytearray(whole.getvalue())
        damaged[place] ^= 4
        (tmp_path / "a.tgz").write_bytes(damaged)
        with suppress(InputError):
            unpack(tmp_path / "a.tgz", folder := tmp_path / str(place))
            assert {own.name: own.read_bytes() for own in folder.iterdir()} == files
