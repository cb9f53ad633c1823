"""Datasets of references and their distortions. Paths are endings, for `DatasetFolder.find`."""

import math
import re
from pathlib import Path

import numpy as np
import pandas as pd

from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.io.tables import read_table
from iqabook.runtime.errors import InputError, listing

LIVE_FOLDERS = {"jp2k": 227, "jpeg": 233, "wn": 174, "gblur": 174, "fastfading": 174}
# From the workbook's name for a distortion to that in the files' names.
CSIQ_DISTORTIONS = {"noise": "awgn", "jpeg 2000": "jpeg2000"}
TID2013_DISTORTIONS = """
    gaussian_noise colour_noise correlated_noise masked_noise high_frequency_noise impulse_noise
    quantisation_noise gaussian_blur denoising jpeg jpeg2000 jpeg_transmission jpeg2000_transmission
    non_eccentricity_pattern local_blocks mean_shift contrast saturation multiplicative_noise
    comfort_noise compressed_noise dither chromatic_aberration sparse_sampling
""".split()
KADID_DISTORTIONS = """
    gaussian_blur lens_blur motion_blur colour_diffusion colour_shift colour_quantisation
    saturation_hsv saturation_lab jpeg2000 jpeg white_noise colour_noise impulse_noise
    multiplicative_noise denoising brighten darken mean_shift jitter non_eccentricity_patch pixelate
    quantisation colour_block sharpen contrast
""".split()
KADID_RATERS = 30


def live(folder: DatasetFolder) -> pd.DataFrame:
    """LIVE release 2 with the realigned DMOS, without its 203 undistorted copies.

    Its `dmos_std` is far too small to be the raters' spread, and is taken as a standard error.
    """
    files = [(kind, n + 1) for kind, count in LIVE_FOLDERS.items() for n in range(count)]
    dmos, error, copy = (
        folder.variable("dmos_realigned.mat", name, len(files))
        for name in ("dmos_new", "dmos_std", "orgs")
    )
    references = folder.variable("refnames_all.mat", "refnames_all", len(files))
    pairs = {
        "reference": [f"refimgs/{name}" for name in references],
        "distorted": [f"{kind}/img{number}.bmp" for kind, number in files],
        "distortion": [kind for kind, _ in files],
        "dmos": dmos,
        "sem": error,
    }
    return pd.DataFrame(pairs)[copy == 0]


def csiq(folder: DatasetFolder) -> pd.DataFrame:
    """CSIQ, from the sheet all_by_image of its workbook."""
    path = folder.file("csiq.DMOS.xlsx", "csiq.beta.xlsx")
    table = read_table(path, ("image", "dst_type", "dst_lev", "dmos_std", "dmos"))
    image, level = table.cells["image"], table.cells["dst_lev"]
    distortion = table.cells["dst_type"].replace(CSIQ_DISTORTIONS)
    names = {"reference": image, "distorted": image + "." + distortion + "." + level}
    pairs = (pd.DataFrame(names) + ".png").assign(distortion=distortion, level=level)
    return pairs.assign(dmos=table.numbers("dmos"), std=table.numbers("dmos_std"))


def tid2013(folder: DatasetFolder) -> pd.DataFrame:
    """TID2013. Its mos_std.txt holds the deviation of each mean, which is a standard error."""
    path = folder.file("mos_with_names.txt")
    lines = _lines(path, r"(\d+(?:\.\d*)?)\s+(\S+)")
    names = lines[1].str.lower()
    pairs = _numbered(path, names, TID2013_DISTORTIONS).assign(mos=lines[0].astype(float))
    if spread := folder.find("mos_std.txt"):
        errors = _lines(spread, r"(\d+(?:\.\d*)?)")[0].astype(float)
        if len(errors) != len(pairs):
            raise InputError(f"{spread}: has {len(errors)} rows, but {path.name} {len(pairs)}")
        pairs["sem"] = errors.to_numpy()
    references = "reference_images/" + names.str[:3] + ".bmp"
    return pairs.assign(reference=references, distorted="distorted_images/" + names)


def kadid10k(folder: DatasetFolder) -> pd.DataFrame:
    """KADID-10k. Its column `dmos` rises with quality, and so becomes `mos`.

    Its `var` is the standard deviation of the 30 ratings with divisor n: seventeen 5s and thirteen
    4s give the first row's 4.57 and 0.496.
    """
    table = read_table(folder.file("dmos.csv"), ("dist_img", "ref_img", "dmos", "var"))
    return _numbered(table.path, table.cells["dist_img"], KADID_DISTORTIONS).assign(
        reference="images/" + table.cells["ref_img"],
        distorted="images/" + table.cells["dist_img"],
        mos=table.numbers("dmos"),
        std=table.numbers("var") * math.sqrt(KADID_RATERS / (KADID_RATERS - 1)),
        raters=KADID_RATERS,
    )


def cid22(folder: DatasetFolder) -> pd.DataFrame:
    """CID22's validation set, without the rows that set a reference against itself."""
    names = {"reference_img": "reference", "distorted_img": "distorted", "encoder": "distortion"}
    table = read_table(folder.file("CID22_validation_set.csv"), (*names, "setting", "mcos"))
    pairs = table.cells[[*names, "setting"]].rename(columns=names)
    return pairs.assign(mos=table.numbers("mcos"))[pairs["reference"] != pairs["distorted"]]


def _lines(path: Path, pattern: str) -> pd.DataFrame:
    """The pattern's groups for each line that is not empty, by line number."""
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    lines = {number: line.strip() for number, line in enumerate(text.splitlines(), 1)}
    matches = {number: re.fullmatch(pattern, line) for number, line in lines.items() if line}
    faults = [f"row {number}: {lines[number][:60]!r}" for number, m in matches.items() if not m]
    if faults or not matches:
        raise InputError(f"{path}: empty, or not in the official format{listing(faults)}")
    return pd.DataFrame([m.groups() for m in matches.values() if m], list(matches))


def _numbered(path: Path, names: "pd.Series[str]", distortions: list[str]) -> pd.DataFrame:
    """`distortion` and `level` from names such as i01_10_3.bmp."""
    parts = names.str.extract(r"^[iI]\d\d_(\d\d)_(\d+)\.\w+$").astype(float)
    known = parts[0].between(1, len(distortions))
    if faults := [f"row {row}: {name}" for row, name in names[~known].items()]:
        raise InputError(f"{path}: these are not names from this dataset:{listing(faults)}")
    kinds = np.array(distortions)[parts[0].to_numpy(int) - 1]
    return pd.DataFrame({"distortion": kinds, "level": parts[1].astype(int)})
