"""Work that needs no ratings, done once for all the splits and experiments that ask for it."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from filelock import FileLock
from safetensors import SafetensorError
from safetensors.numpy import load_file, save

from iqabook.datasets.manifest import path_columns
from iqabook.imaging import Reduction
from iqabook.io.files import sha256, write_bytes
from iqabook.io.images import ImageStore
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.resume import own_slot
from iqabook.scoring.loader import Features


@dataclass(frozen=True)
class Memo:
    """A `folder` of results, each under a hash of its `key`, its device and its pictures' content.

    The folder belongs to one version of the code. `compute` says where missing results are made.
    """

    folder: Path
    compute: Compute

    def file(self, key: Any, make: Callable[[Path], object]) -> Path:
        """The checkpoint that `make` writes, for a key of plain values.

        Of several trainings that ask for it side by side, one makes it and the others wait.
        """
        path = self.folder / f"{self._name([key, self.compute.precision])}.safetensors"
        with own_slot(), FileLock(path.with_suffix(".lock")):
            if not path.is_file():
                make(path)
        return path

    def pictures(self, *, reduced: Reduction) -> ImageStore:
        """A store whose reduced pictures are decoded once for all trainings."""
        folder = self.folder / ("halved" if reduced == "half" else "reduced")
        return ImageStore(1 << 28, reduced, folder) if reduced else ImageStore()

    def features(
        self, key: Any, pairs: pd.DataFrame, extract: Callable[[pd.DataFrame], Features]
    ) -> Features:
        """`extract(pairs)`, which gives arrays whose rows each depend on one pair alone."""
        folder, facts = self.folder / self._name(key), pairs[path_columns(pairs)].map(content)
        rows = facts.assign(mixing=pairs.get("mixing", 1)).itertuples(index=False)
        names = pd.Series([int(_digest(row)[:15], 16) for row in rows])
        parts = [*map(_read, sorted(folder.glob("[!.]*")))]
        known = [name for part in parts for name in part["names"]]
        new = (~names.isin(known) & ~names.duplicated()).to_numpy()
        with own_slot():
            if new.any():
                made = extract(pairs[new].reset_index(drop=True)) | {"names": names[new].to_numpy()}
                parts.append({own: np.ascontiguousarray(values) for own, values in made.items()})
                write_bytes(save(parts[-1]), folder / _digest(names[new].tolist()))
        place = {name: row for row, name in enumerate([*known, *names[new]])}
        chosen, kinds = [place[name] for name in names], sorted(parts[0].keys() - {"names"})
        return {kind: np.concatenate([part[kind] for part in parts])[chosen] for kind in kinds}

    def _name(self, key: Any) -> str:
        """Devices round differently, so one's results never stand in for another's."""
        return f"{pick_device(self.compute.device).type}-{_digest(key)}"


def content(path: str) -> str:
    """A file's SHA-256, for a key."""
    status = os.stat(path)
    return _sha256(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=1 << 17)
def _sha256(path: str, size: int, modified: int) -> str:
    return sha256(path)


def _digest(key: Any) -> str:
    return hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()[:24]


def _read(path: Path) -> Features:
    try:
        return load_file(path)
    except SafetensorError as error:
        raise InputError(f"{path} is damaged: delete it, and its work is done again") from error
