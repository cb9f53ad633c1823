"""One attempt at a download, which carries on where an earlier one broke off."""

import glob
import hashlib
import re
from contextlib import suppress
from pathlib import Path

import requests
from requests.auth import AuthBase
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from iqabook.runtime.progress import progress


def arrived(path: Path) -> int:
    """The bytes of `path` that broken downloads have left beside it."""
    return sum(part.stat().st_size for part in _parts(path))


def pause_asked(error: Exception) -> float:
    """The seconds in the Retry-After of a refusal, or else 0."""
    response = getattr(error, "response", None)
    with suppress(InvalidHeader):
        if response is not None and (header := response.headers.get("Retry-After")):
            return float(Retry().parse_retry_after(header))
    return 0


def transfer(
    address: str, path: Path, scratch: Path, auth: AuthBase | None, timeout: float
) -> None:
    """Fill `scratch` with the file for `path`. If that breaks off, keep what came beside `path`.

    The kept part is named for the file's length and version, and continues only the same file.
    """

    def request(start: int) -> requests.Response:
        headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
        return requests.get(address, headers=headers, auth=auth, stream=True, timeout=timeout)

    version = ""
    for part in _parts(path):
        with suppress(FileNotFoundError):  # renaming claims it from other processes
            part.replace(scratch)
            version = part.suffixes[-2][1:]
    try:
        response = request(scratch.stat().st_size if version else 0)
        moved_on = response.status_code == 206 and _version(response) != version
        if moved_on or response.status_code == 416:
            response.close()
            response = request(0)
        with response:
            response.raise_for_status()
            version = _version(response)
            _receive(response, scratch, path.name)
    except (requests.RequestException, KeyboardInterrupt):
        if version and scratch.exists() and scratch.stat().st_size:
            scratch.replace(path.with_name(f".{path.name}.{version}.part"))
        raise


def _parts(path: Path) -> list[Path]:
    return [*path.parent.glob(f".{glob.escape(path.name)}.{'[0-9a-f]' * 12}.part")]


def _span(response: requests.Response) -> tuple[int, int]:
    """The first byte that is sent, and the whole file's length, or 0 if that is unknown."""
    stated = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
    if response.status_code == 206 and stated:
        return int(stated[1]), int(stated[2])
    return 0, int(response.headers.get("Content-Length", 0))


def _version(response: requests.Response) -> str:
    """Empty if the bytes on disk are not those that a range would count."""
    headers, length = response.headers, _span(response)[1]
    if not length or headers.get("Content-Encoding", "identity") != "identity":
        return ""
    facts = length, headers.get("ETag") or headers.get("Last-Modified")
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _receive(response: requests.Response, scratch: Path, label: str) -> None:
    start, length = _span(response)
    # urllib3's own check would drop the last block that did arrive.
    response.raw.enforce_content_length = not _version(response)
    with scratch.open("ab") as file, progress(range(0), label, total=length) as bar:
        file.truncate(start)
        bar.unit, bar.unit_scale, bar.n = "B", True, start
        for block in response.iter_content(1 << 16):
            bar.update(file.write(block))
    if _version(response) and (size := scratch.stat().st_size) < length:
        raise requests.ConnectionError(f"only {size:,} of {length:,} bytes arrived")
