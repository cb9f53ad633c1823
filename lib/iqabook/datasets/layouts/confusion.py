"""CFIQA and ARIQA (Duan et al.): superimposed pictures.

`mos` is the Z-score on 0 to 100 that the paper's tables use. `raw_mos`, `raw_std` and `raters`
describe the ratings on 0 to 10. `weight` is the reference's share of the mixture.
"""

from itertools import product

import numpy as np
import pandas as pd

from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.runtime.errors import InputError

CFIQA_MIXTURES = 300
ARIQA_WEIGHTS = (0.26, 0.42, 0.58, 0.74)
ARIQA_CONTENT = ("natural",) * 8 + ("web_page",) * 8 + ("graphic",) * 4
ARIQA_DISTORTIONS = ("none", "jpeg_7", "jpeg_3", "scale_5", "scale_10", "gamma_4", "gamma_0.25")


def cfiqa(folder: DatasetFolder) -> pd.DataFrame:
    """A row per mixture and `layer`, all of A first. `fold` is the paper's half of the mixtures."""
    path = folder.file("thresholds.csv")
    try:
        shares = np.loadtxt(path, delimiter=",", usecols=2, encoding="utf-8-sig", ndmin=1)
    except ValueError as error:
        raise InputError(f"{path}: rows must be number, file, λ: {error}") from error
    if len(shares) != CFIQA_MIXTURES:
        raise InputError(f"{path}: should hold {CFIQA_MIXTURES} rows, not {len(shares)}")
    rows = [
        {
            "reference": f"{layer}/{number:06}.png",
            "distorted": f"M/{number:06}.png",
            "background": f"{other}/{number:06}.png",
            "saliency": f"{layer}_saliency/{number:06}.png",
            "source": f"{number:06}",
            "layer": layer,
            "weight": share if layer == "A" else round(1 - share, 6),
            "fold": int(number > CFIQA_MIXTURES // 2),
        }
        for layer, other in (("A", "B"), ("B", "A"))
        for number, share in enumerate(shares, 1)
    ]
    return _with_opinion(pd.DataFrame(rows), folder)


def ariqa(folder: DatasetFolder) -> pd.DataFrame:
    """A row per mixing value, scene and distortion. `overlay` is the AR content as distorted."""
    rows = []
    stimuli = product(ARIQA_WEIGHTS, enumerate(ARIQA_CONTENT, 1), enumerate(ARIQA_DISTORTIONS))
    for number, (weight, (scene, content), (k, distortion)) in enumerate(stimuli, 1):
        reference, suffix = f"img_AR/reference/{scene}.png", "jpg" if k in (1, 2) else "png"
        rows.append(
            {
                "reference": reference,
                "distorted": f"img_Mixed/cropped/{number}.png",
                "background": f"img_BG/cropped/{scene}.png",
                "overlay": f"img_AR/distorted/{scene}_{k}.{suffix}" if k else reference,
                "saliency": f"img_AR_sal/{scene}.png",
                "source": str(scene),
                "content": content,
                "distortion": distortion,
                "weight": weight,
            }
        )
    return _with_opinion(pd.DataFrame(rows), folder)


def _with_opinion(stimuli: pd.DataFrame, folder: DatasetFolder) -> pd.DataFrame:
    files = {"mos": "MOSz", "raw_mos": "MOS", "raw_std": "SD", "raters": "num_obs"}
    for column, name in files.items():
        stimuli[column] = folder.variable(f"{name}.mat", name, len(stimuli))
    return stimuli.astype({"raters": int})


def further_views(pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The other comparisons of a set that has `background`, `overlay` and `weight`.

    `background` sets the mixture against what lies behind it, and `displayed` the content, dimmed
    by `mixing`, against its reference.
    """
    if not {"background", "overlay", "weight"} <= {*pairs}:
        return {}
    plain = pairs.drop(columns="background")
    behind = plain.drop(columns="saliency", errors="ignore").assign(reference=pairs["background"])
    displayed = plain.assign(distorted=pairs["overlay"], mixing=pairs["weight"])
    return {"background": behind, "displayed": displayed}
