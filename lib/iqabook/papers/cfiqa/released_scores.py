"""The per-image scores and opinion scores that the CFIQA authors released, without the pictures."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from iqabook.datasets.layouts.folder import DatasetFolder, read_matlab
from iqabook.papers.cfiqa.layouts import ariqa, cfiqa

# The authors' names where they differ from ours. Their scssim is a metric that no table prints.
NAMES = {f"iw{name}": f"iw_{name}" for name in ("mse", "psnr", "ssim")}
NAMES |= {f"{name}_sal": f"{name}_saliency" for name in ("ssim", "fsim", "gmsm")}
NAMES |= {"msssim": "ms_ssim", "ssim1": "ssim_fullres", "ssim2": "ssim"}
FALLING = frozenset({"mse", "iw_mse", "gmsd", "pamse"})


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
