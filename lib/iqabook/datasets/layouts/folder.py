"""A dataset's folder, in which files are found whatever their letter case and depth."""

import filecmp
import os
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat

from iqabook.runtime.errors import InputError, listing


class DatasetFolder:
    """All files below some folders. Hidden ones, and macOS's shadow copies, are left out."""

    def __init__(self, *roots: Path) -> None:
        self.root = roots[0]
        self._by_name: dict[str, list[Path]] = defaultdict(list)
        for root in roots:
            for folder, below, names in os.walk(root.resolve(), followlinks=True):
                below[:] = [n for n in below if not n.startswith(".") and n != "__MACOSX"]
                for name in names:
                    self._by_name[name.lower()].append(Path(folder, name))

    def find(self, ending: str) -> Path | None:
        """The least deep file whose path ends so, such as `jpeg/img1.bmp`."""
        wanted = f"/{ending.lower()}"
        named = self._by_name.get(wanted.rpartition("/")[2], [])
        found = [path for path in named if path.as_posix().lower().endswith(wanted)]
        found.sort(key=lambda path: len(path.parts))
        twice = len(found) > 1 and len(found[0].parts) == len(found[1].parts)
        if twice and not filecmp.cmp(found[0], found[1], shallow=False):
            raise InputError(f"{ending} is there twice:{listing([*map(str, found[:2])])}")
        return found[0] if found else None

    def file(self, *endings: str) -> Path:
        """The first of some alternatives that is there."""
        for ending in endings:
            if path := self.find(ending):
                return path
        raise InputError(f"{self.root}: holds no {' or '.join(endings)}")

    def variable(self, ending: str, name: str, length: int) -> np.ndarray:
        """A variable of a MATLAB file, as a vector of a known length."""
        path = self.file(ending)
        values = np.ravel(read_matlab(path).get(name, []))
        if len(values) != length:
            raise InputError(f"{path}: {name} should hold {length} values, not {len(values)}")
        return values


def read_matlab(path: Path) -> dict[str, Any]:
    """The variables of a MATLAB file up to version 7, without axes of length 1."""
    try:
        stored = loadmat(path, squeeze_me=True)
    except Exception as error:  # scipy raises many kinds for a damaged file
        raise InputError(f"{path}: cannot be read as a MATLAB file: {error}") from error
    return {name: value for name, value in stored.items() if not name.startswith("__")}
