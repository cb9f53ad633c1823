"""Unpacking, and fetching a dataset from a server of our own on loopback."""

import hashlib
import io
import tarfile
import zipfile
from contextlib import suppress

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


formats = pytest.mark.parametrize("pack", [zipped, tarred])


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
def test_backslashes_part_folders(tmp_path, pack):
    assert unpacked(tmp_path, pack({"a\\b": b"x"})) == {"a/b": b"x"}


def test_a_rar_is_left_to_the_user(tmp_path):
    assert_refused(tmp_path, b"Rar!\x1a\x07\x00".ljust(999), "unpack it yourself")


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
        with pytest.raises(InputError, match="could not download"):
            fetch_dataset("tid2013", demo, tmp_path / "absent")
    for _ in range(2):
        assert fetch_dataset("tid2013", demo, tmp_path / "absent")["mos"].tolist() == [5.5]
    assert len(server.requests) == 3


def test_an_archive_with_another_hash_is_never_kept(server, tmp_path):
    demo = served(server, [zipped(FILES)], hashlib.sha256(b"other").hexdigest())
    with pytest.raises(InputError, match=r"SHA-256.*Get demo.zip from"):
        fetch_dataset("tid2013", demo, tmp_path / "absent")
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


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
