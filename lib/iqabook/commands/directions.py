"""Which way a column of scores points, as far as its name or its table tells."""

import re
from collections.abc import Collection, Mapping

import pandas as pd

from iqabook.commands.options import Names, split_names
from iqabook.io.tables import Table
from iqabook.runtime.errors import InputError

# Our metrics, by whether higher is better. Asking their classes would load torch, which takes
# longer than judging a table does, so a test holds this against them.
OURS = dict.fromkeys(
    "psnr cosine ssim_fullres ssim ms_ssim iw_ssim iw_psnr vifp ifc vif nqm fsim fsimc vsi gmsm "
    "gsi ltg dss ssim_saliency gmsm_saliency fsim_saliency psnr_y ssim_y ssimulacra2 coniqa "
    "coniqa_cgh contrique contrique_fr vae_qa probe_fr probe vsm ssim_complex".split(),
    True,
) | dict.fromkeys(
    "mse mae rmse pamse iw_mse gmsd mdsi nlpd niqe lpips_alex lpips_vgg lpips_squeeze dists cfiqa "
    "ariqa nmse".split(),
    False,
)
# Metrics and spellings that only other libraries have, by whether higher is better.
PEERS = dict.fromkeys(
    "ssimc msssim cwssim haarpsi srsim vifpixel psnrhvs psnrhvsm wpsnr vmaf musiq "
    "maniqa clipiqa topiqfr topiqnr topiq ahiq hyperiqa dbcnn nima paq2piq liqe qalign arniqa nrqm "
    "peaksignalnoiseratio structuralsimilarityindexmeasure structuralsimilarity".split(),
    True,
) | dict.fromkeys(
    "lpips stlpips pieapp brisque piqe ilniqe butteraugli dssim flip msgmsd dreamsim l1 l2".split(),
    False,
)
# The column in which `score` states the directions that the columns' names do not tell.
DIRECTIONS = "directions"
USERS_FUNCTION = re.compile(r"[a-z_][\w.]*:[a-z_][\w.]*", re.IGNORECASE)


def direction(column: str) -> bool | None:
    """Whether higher is better in a column such as `MS-SSIM` or `PSNR (dB)`; None if unknown."""
    known = PEERS | {plain_name(name): rises for name, rises in OURS.items()}
    name = plain_name(column)
    return known.get(name, known.get(re.sub(r"\d$", "", name)))  # a digit numbers a variant


def stated_directions(rising: Mapping[str, bool]) -> str:
    """Such as `mine:peak=lower new=higher`, for those columns that need it."""
    unusual = {name: up for name, up in rising.items() if up != _assumed(name)}
    return " ".join(f"{name}={'higher' if up else 'lower'}" for name, up in unusual.items())


def table_directions(table: Table, lower: Names = (), higher: Names = ()) -> dict[str, bool]:
    """Whether higher is better: as the user says, else as the table states, else by the name."""
    found = {name: up for name in table.cells.columns if (up := _assumed(name)) is not None}
    for text in table.cells[DIRECTIONS].unique() if DIRECTIONS in table.cells else ():
        stated = re.findall(r"(.+?)=(higher|lower)(?: |$)", text.lower())
        found |= {name: word == "higher" for name, word in stated if name in table.cells}
    falling, rising = ({*map(table.column, split_names(names))} for names in (lower, higher))
    if both := falling & rising:
        raise InputError(f"{', '.join(both)} cannot be better both lower and higher")
    return found | dict.fromkeys(falling, False) | dict.fromkeys(rising, True)


def _assumed(column: str) -> bool | None:
    known = direction(column)
    return True if known is None and USERS_FUNCTION.fullmatch(column) else known


def plain_name(column: str) -> str:
    """`psnr` for `PSNR (dB)`, and `msssim` for `MS-SSIM`."""
    return re.sub(r"[(\[]?\bdb\b[)\]]?|_db$|[^a-z0-9]", "", column.lower())


def refuse_backwards(agreement: "pd.Series[float]", unstated: Collection[str]) -> None:
    """Refuse the columns that were only assumed to rise with quality, and that run against it.

    `agreement` is each column's SRCC with opinion, turned so that it should be positive.
    """
    if backwards := [name for name in unstated if agreement[name] < 0]:
        raise InputError(
            f"{', '.join(backwards)} runs against opinion, and nothing says which way it points; "
            "give it to --lower-is-better or to --higher-is-better"
        )
