"""The per-image scores and opinion scores that the CFIQA authors released, without the pictures."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from iqabook.datasets.layouts.folder import DatasetFolder, read_matlab
from iqabook.io.downloads import cache_folder, fetch
from iqabook.io.files import sha256
from iqabook.papers.cfiqa.layouts import ariqa, cfiqa
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.parameters import Section

# The authors' names where they differ from ours. Their scssim is a metric that no table prints.
NAMES = {f"iw{name}": f"iw_{name}" for name in ("mse", "psnr", "ssim")}
NAMES |= {f"{name}_sal": f"{name}_saliency" for name in ("ssim", "fsim", "gmsm")}
NAMES |= {"msssim": "ms_ssim", "ssim1": "ssim_fullres", "ssim2": "ssim"}
FALLING = frozenset({"mse", "iw_mse", "gmsd", "pamse"})


class Release(Section):
    """Files under one `address`, by relative path, with their SHA-256."""

    citation: str
    terms: str
    address: str
    files: Mapping[str, str]


@dataclass(frozen=True)
class ReleasedScores:
    """Stimuli as the dataset loaders give them, and a column per metric for the same rows.

    `ariqa_scores` has `type1` (the displayed content against the AR reference), `type2` (the
    mixture against it) and `background` (the mixture against the background).
    """

    cfiqa: pd.DataFrame
    cfiqa_scores: pd.DataFrame
    ariqa: pd.DataFrame
    ariqa_scores: dict[str, pd.DataFrame]


def fetch_release(release: Release, local: Path) -> Path:
    """The folder with the checked files: `local` if it exists, and else the cache."""
    if not local.is_dir():
        for name, digest in release.files.items():
            address = f"{release.address}/{name}"
            fetch(f"cfiqa_release/{name}", digest, address.__str__, address)
        return cache_folder() / "cfiqa_release"
    faults = [
        f"{name}: {'another SHA-256' if (local / name).is_file() else 'missing'}"
        for name, digest in release.files.items()
        if not (local / name).is_file() or sha256(local / name) != digest
    ]
    if faults:
        raise InputError(f"{local} is not the release at {release.address}:{listing(faults)}")
    return local


def read_release(root: Path) -> ReleasedScores:
    """From a folder laid out like the authors' repository."""

    def scores(name: str, suffix: str = "") -> pd.DataFrame:
        stored = read_matlab(root / "code2_baselines" / f"{name}.mat")
        columns = {
            key.removeprefix("confusion_").removesuffix(suffix): np.ravel(values, order="F")
            for key, values in stored.items()
        }
        return pd.DataFrame(columns).rename(columns=NAMES)

    return ReleasedScores(
        cfiqa(DatasetFolder(root / "database1_cfiqa")),
        scores("cfiqa_FR_traditional").join(scores("cfiqa_FR_traditional_sal")),
        ariqa(DatasetFolder(root / "database2_ariqa")),
        {
            "type1": scores("ariqa_FR_traditional_1"),
            "type2": scores("ariqa_FR_traditional_a", "_a"),
            "background": scores("ariqa_FR_traditional_b", "_b"),
        },
    )
