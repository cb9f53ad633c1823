"""Published lists of splits, and the undistorted copies that those of LIVE contain."""

import csv
from pathlib import Path, PureWindowsPath

import pandas as pd

from iqabook.datasets.splits import Published
from iqabook.io.tables import decode_text
from iqabook.runtime.errors import InputError

# How often LIVE lists each of its 29 references as a distorted picture: 203 in all.
LIVE_COPIES = {"jp2k": 2, "jpeg": 2, "wn": 1, "gblur": 1, "fastfading": 1}


def read_split_lists(folder: Path) -> Published:
    """The test references in each `DATASET/seed_N/test_split.txt`, their second field."""
    found: dict[str, dict[str, list[str]]] = {}
    paths = folder.rglob("seed_*/test_split.txt")
    for path in sorted(paths, key=lambda path: (len(path.parent.name), path)):
        dataset, seed = path.parent.parent.name.lower(), path.parent.name.removeprefix("seed_")
        found.setdefault(dataset, {})[seed] = _references(path)
    if not found:
        raise InputError(f"{folder} holds no DATASET/seed_N/test_split.txt")
    return found


def _references(path: Path) -> list[str]:
    lines, names = decode_text(path, path.read_bytes()).splitlines(), set()
    for number, row in enumerate(csv.reader(lines, delimiter="\t"), 1):
        if cells := [cell.strip() for cell in row if cell.strip()]:
            if len(cells) != 5 or not PureWindowsPath(cells[1]).suffix:
                raise InputError(
                    f"{path}, row {number}: needs five fields with tabs between them, the second "
                    "the reference's file, and no header"
                )
            names.add(PureWindowsPath(cells[1]).stem.lower())
    if not names:
        raise InputError(f"{path} is empty")
    return sorted(names)


def with_live_copies(pairs: pd.DataFrame) -> pd.DataFrame:
    """LIVE's pairs, and each reference against itself at a DMOS of 0, for the distortions there."""
    if "dmos" not in pairs or not {*pairs.get("distortion", ["unnamed"])} <= LIVE_COPIES.keys():
        raise InputError(
            f"undistorted copies need LIVE's dmos, and distortions named {', '.join(LIVE_COPIES)}"
        )
    rated = pairs[pairs["reference"] != pairs["distorted"]]
    kinds = rated.drop_duplicates(["reference", "distortion"])
    copies = kinds.loc[kinds.index.repeat(kinds["distortion"].map(LIVE_COPIES))]
    copies = copies.drop(columns=["std", "sem"], errors="ignore")
    copies = copies.assign(distorted=copies["reference"], dmos=0.0)
    return pd.concat([rated, copies], ignore_index=True)
