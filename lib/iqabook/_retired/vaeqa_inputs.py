"""What VAE-QA's stages need before they start."""

from pathlib import Path
from typing import Any

from iqabook._retired.sections import OWN_SETS, Data
from iqabook.datasets.pinning import Pins
from iqabook.datasets.split_lists import read_split_lists
from iqabook.io.files import sha256
from iqabook.papers.vaeqa.released import DOWNLOADS, locate


def networks(workbook: Any) -> set[str]:
    """The pretrained network of the ImageNet control."""
    return {workbook.vaeqa.training.imagenet}


def pin(pins: Pins) -> None:
    """The user's autoencoder, the public datasets of the experiments, and the authors' splits."""
    data, vae = pins.values["vaeqa"]["data"], pins.values["vaeqa"]["vae"]
    given = vae["checkpoint"] if vae["checkpoint"] not in DOWNLOADS else None
    if given and (pins.needed("vaeqa.vae") or (pins.project / given).exists()):
        vae["checkpoint"] = str(locate(given, pins.project).resolve())
        pins.record("own_code", sha256(vae["checkpoint"]))
    if pins.needed("vaeqa.data"):
        names = [name for name in Data.checked(data).names if name not in OWN_SETS]
        lists = data["split_files"] and repr(read_split_lists(Path(data["split_files"])))
        pins.record("vaeqa.data.digest", lists, *map(pins.public, names))
