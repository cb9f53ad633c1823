"""The metrics that there are, and what other libraries call them."""

import re

from iqabook.papers.registry import EVERY_KIND

# Metrics and spellings that only other libraries have, by whether higher is better.
PEERS = dict.fromkeys(
    "ssimc msssim cwssim haarpsi srsim vifpixel psnrhvs psnrhvsm wpsnr vmaf ssimulacra2 musiq "
    "maniqa clipiqa topiqfr topiqnr topiq ahiq hyperiqa dbcnn nima paq2piq liqe qalign arniqa nrqm "
    "peaksignalnoiseratio structuralsimilarityindexmeasure structuralsimilarity".split(),
    True,
) | dict.fromkeys(
    "lpips stlpips pieapp brisque piqe ilniqe butteraugli dssim flip msgmsd dreamsim l1 l2".split(),
    False,
)


def list_metrics() -> list[str]:
    """The names that `iqabook.metric` takes. `iqabook metrics` describes each.

    Example:
        >>> import iqabook
        >>> [name for name in iqabook.list_metrics() if name.startswith("psnr")]
        ['psnr', 'psnr_y']
    """
    return [*EVERY_KIND]


def direction(column: str) -> bool | None:
    """Whether higher is better in a column such as `MS-SSIM` or `PSNR (dB)`; None if unknown."""
    known = PEERS | {_plain(name): kind.higher_is_better for name, kind in EVERY_KIND.items()}
    return known.get(_plain(re.sub(r"[(\[]?\bdb\b[)\]]?|_db$", "", column.lower())))


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name)
