"""Pictures that lie over one another, as in augmented reality."""

import pandas as pd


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
