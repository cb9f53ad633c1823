"""Datasets of photographs as they were taken, which have no references."""

import numpy as np
import pandas as pd

from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.io.tables import read_table

CLIVE_PICTURES, CLIVE_PRACTICE = 1169, 7


def koniq10k(folder: DatasetFolder) -> pd.DataFrame:
    """KonIQ-10k, at 1024×768 if those pictures are there.

    Its label files disagree on the scale of `MOS`, so the mean on 1 to 5 comes from the votes.
    """
    path = folder.file("koniq10k_scores_and_distributions.csv", "koniq10k_distributions_sets.csv")
    grades = [f"c{grade}" for grade in range(1, 6)]
    table = read_table(path, ("image_name", *grades, "c_total", "sd"))
    votes = np.stack([table.numbers(grade, lowest=0) for grade in grades], 1)
    names = table.cells["image_name"]
    size = "1024x768/" if folder.find(f"1024x768/{names.iloc[0]}") else ""
    pairs = pd.DataFrame({"distorted": size + names, "mos": votes @ np.arange(1, 6) / votes.sum(1)})
    return pairs.assign(std=table.numbers("sd"), raters=table.numbers("c_total").astype(int))


def clive(folder: DatasetFolder) -> pd.DataFrame:
    """LIVE in the Wild, without the seven pictures on which its raters practised."""
    names, mos, std = (
        folder.variable(f"All{what}_release.mat", f"All{what}_release", CLIVE_PICTURES)
        for what in ("Images", "MOS", "StdDev")
    )
    pictures = pd.DataFrame({"distorted": [f"Images/{n}" for n in names], "mos": mos, "std": std})
    return pictures[CLIVE_PRACTICE:]


def flive(folder: DatasetFolder) -> pd.DataFrame:
    """FLIVE (PaQ-2-PiQ): the whole pictures, and not their patches."""
    table = read_table(folder.file("labels_image.csv"), ("name", "mos"))
    return pd.DataFrame({"distorted": table.cells["name"], "mos": table.numbers("mos")})


def spaq(folder: DatasetFolder) -> pd.DataFrame:
    """SPAQ."""
    path = folder.file("MOS and Image attribute scores.xlsx", "MOS_and_Image_attribute_scores.xlsx")
    table = read_table(path, ("image name", "mos"))
    names = "TestImage/" + table.cells["image name"]
    return pd.DataFrame({"distorted": names, "mos": table.numbers("mos")})


def biq2021(folder: DatasetFolder) -> pd.DataFrame:
    """BIQ2021, with a MOS from 0 to 1. `part` says which of its two official lists has a row."""
    parts = []
    for part in ("train", "test"):
        table = read_table(folder.file(f"{part} (Images and MOS).csv"), ("image name", "mos"))
        names = "Images/" + table.cells["image name"]
        parts.append(pd.DataFrame({"distorted": names, "mos": table.numbers("mos"), "part": part}))
    return pd.concat(parts, ignore_index=True)
