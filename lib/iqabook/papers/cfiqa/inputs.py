"""What CFIQA's and ARIQA's stages need before they start."""

import warnings
from typing import Any

from iqabook.datasets.pinning import Pins
from iqabook.datasets.sources import Release, fetch_release
from iqabook.metrics.custom import source_digest
from iqabook.runtime.errors import InputError


def networks(workbook: Any) -> set[str]:
    """The pretrained networks. VGG-16 also serves Baseline+, retrained LPIPS and RCF's trunk."""
    cfiqa, backbones = workbook.cfiqa, {*workbook.confusion.backbones}
    trained = {cfiqa.training.backbone, cfiqa.plus_backbone, workbook.ariqa.training.backbone}
    if absent := trained - backbones:
        raise ValueError(f"list {', '.join(sorted(absent))} under confusion.backbones")
    return {*backbones, workbook.cfiqa_rated.training.backbone, "vgg16"}


def pin(pins: Pins) -> None:
    """The user's saliency model, and the scores that the authors released."""
    pins.record("own_code", source_digest([pins.values["confusion"]["saliency"] or ""]))
    settings = pins.values["recomputed"]
    if not settings["papers"] or not pins.needed("recomputed.folder"):
        return
    folder = (pins.project / settings["folder"]).resolve()
    try:
        release = Release.checked(pins.sources["cfiqa_release"])
        settings["folder"] = str(fetch_release(release, folder))
    except InputError as error:
        if folder.is_dir():
            raise
        # Nothing else needs these files, so a machine without a network can still run the rest.
        warnings.warn(
            f"the published tables are not recomputed in this run: {error}. Or set "
            "recomputed.folder to a clone of the authors' repository",
            stacklevel=2,
        )
        settings["papers"] = []
