"""A small study, to try the rating tool on."""

from pathlib import Path

import pandas as pd

from iqabook.io.images import read_image, write_image
from iqabook.io.table_output import write_table
from iqabook.runtime.seeds import generator_for
from iqabook.stimuli.kadid.catalogue import distort
from iqabook.stimuli.photographs import COLOURFUL, bundled

DISTORTIONS = {"jpeg": 4, "gaussian_blur": 3, "white_noise": 2}


def example_study(folder: Path) -> Path:
    """The manifest of the bundled colour photographs with three distortions each."""
    rows = []
    for name, path in zip(COLOURFUL, bundled(*COLOURFUL), strict=True):
        write_image(picture := read_image(path)[:, :300, :400], folder / f"{name}.png")
        for kind, level in DISTORTIONS.items():
            rows.append((f"{name}.png", f"{name}_{kind}.png", kind))
            write_image(distort(picture, kind, level, generator_for(name)), folder / rows[-1][1])
    table = pd.DataFrame(rows, columns=["reference", "distorted", "distortion"])
    write_table(table, folder / "pairs.csv")
    return folder / "pairs.csv"
