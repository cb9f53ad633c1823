"""The Python package index that pip is set to use, whose password must never be shown."""

import ast
import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import unquote, urlsplit

import requests
from requests.auth import AuthBase, HTTPBasicAuth

PYPI = "https://pypi.org/simple/"


@dataclass
class PackageIndex(AuthBase):
    """An `address` without credentials. As `auth`, it sends them to that host and port alone."""

    address: str
    credentials: str = field(default="", repr=False)

    @classmethod
    def configured(cls) -> Self:
        """From `$PIP_INDEX_URL`, or else from pip's configuration files."""
        scheme, _, rest = (os.environ.get("PIP_INDEX_URL") or _pip_setting()).partition("://")
        credentials, _, place = (rest or scheme).rpartition("@")
        return cls(f"{scheme if rest else 'https'}://{place}", credentials)

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if _origin(request.url or "") != _origin(self.address):
            return request
        user, _, password = self.credentials.partition(":")
        return HTTPBasicAuth(unquote(user).encode(), unquote(password).encode())(request)

    @property
    def auth(self) -> Self | None:
        """None without credentials, so that requests still looks in ~/.netrc."""
        return self if self.credentials else None

    def link(self, project: str, filename: str, timeout: float) -> str:
        """The address of a project's file."""
        from pypi_simple import NoSuchProjectError, PyPISimple

        with PyPISimple(self.address, self.auth) as index:
            try:
                files = index.get_project_page(project, timeout=timeout).packages
            except NoSuchProjectError:
                files = []
        for file in files:
            if file.filename == filename:
                return file.url
        raise ValueError("the package index does not list it")


def without_credentials(text: str) -> str:
    """The text, less the user and password of every address in it."""
    return re.sub(r"(?<=://)[^\s/]*@", "", text)


def _origin(address: str) -> tuple[str, str | None, int | None]:
    parts = urlsplit(address)
    return parts.scheme, parts.hostname, parts.port or {"http": 80, "https": 443}.get(parts.scheme)


def _pip_setting() -> str:
    command = [sys.executable, "-m", "pip", "config", "list"]
    lines = subprocess.run(command, capture_output=True, text=True).stdout
    found = dict(re.findall(r"^(\w+)\.index-url=(['\"].*['\"])", lines, re.MULTILINE))
    sections = (found[name] for name in ("install", "global", "download") if name in found)
    return ast.literal_eval(next(sections, repr(PYPI)))
