"""The splits that VAE-QA's authors released, and the undistorted copies in their lists of LIVE."""

from pathlib import Path, PurePosixPath

import pandas as pd

from iqabook.errors import InputError
from iqabook.evaluation.splits import Published

# How often LIVE lists each of its 29 references as a distorted picture: 203 in all.
LIVE_COPIES = {"jp2k": 2, "jpeg": 2, "wn": 1, "gblur": 1, "fastfading": 1}


def read_split_lists(folder: Path) -> Published:
    """The test references in each `DATASET/seed_N/test_split.txt`, their second field."""
    found: dict[str, dict[str, list[str]]] = {}
    paths = folder.rglob("seed_*/test_split.txt")
    for path in sorted(paths, key=lambda path: (len(path.parent.name), path)):
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        rows = [line.split("\t") for line in lines if line.strip()]
        if not rows or any(len(row) != 5 for row in rows):
            raise InputError(f"{path}: each row must have five fields, with tabs between them")
        names = sorted({PurePosixPath(row[1]).stem.lower() for row in rows})
        dataset, seed = path.parent.parent.name.lower(), path.parent.name.removeprefix("seed_")
        found.setdefault(dataset, {})[seed] = names
    if not found:
        raise InputError(f"{folder} holds no DATASET/seed_N/test_split.txt")
    return found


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
    return pd.concat(
        [rated, copies.assign(distorted=copies["reference"], dmos=0.0)], ignore_index=True
    )
