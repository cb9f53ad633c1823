"""Finding source pictures: those that installed packages bundle, or a folder of the user's."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from iqabook.io.images import find_images
from iqabook.io.table_output import read_result
from iqabook.runtime.errors import InputError, listing

# Dead leaves take their colours from these where no other photographs are given.
COLOURFUL = ("astronaut", "chelsea", "coffee", "ihc", "motorcycle_left")


def bundled_photographs(listed: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """`source`, `path` and `credit` for entries of `package`, `file` and `credit`."""
    rows, missing = [], []
    for name, entry in listed.items():
        package = find_spec(entry["package"])
        path = Path(package.origin).parent / entry["file"] if package and package.origin else None
        if path is None or not path.is_file():
            missing.append(f"{entry['package']}/{entry['file']}")
        rows.append((name, str(path), entry["credit"]))
    if missing:
        raise InputError(f"photographs are not installed; run `make setup`:{listing(missing)}")
    return pd.DataFrame(rows, columns=["source", "path", "credit"])


def folder_photographs(folder: Path) -> pd.DataFrame:
    """`source`, `path` and `credit` for every picture below a folder."""
    paths = find_images(folder)
    if len(paths) < 2:
        raise InputError(f"{folder} holds {len(paths)} pictures; at least 2 are needed")
    sources = [path.relative_to(folder).with_suffix("").as_posix() for path in paths]
    return pd.DataFrame({"source": sources, "path": map(str, paths), "credit": folder.name})


def read_index(folder: Path) -> pd.DataFrame:
    """The table of source pictures that the photographs stage wrote, with absolute paths."""
    index = read_result(folder / "index.csv")
    return index.assign(path=[str(folder / path) for path in index["path"]])


def bundled(*names: str) -> list[str]:
    """The paths of some of scikit-image's PNG files, such as `COLOURFUL`."""
    listed = {n: {"package": "skimage", "file": f"data/{n}.png", "credit": ""} for n in names}
    return [*bundled_photographs(listed)["path"]]
