"""What CFIQA's and ARIQA's stages need before they start."""

import warnings

from iqabook.datasets.pinning import Pins
from iqabook.datasets.sources import Release, fetch_release
from iqabook.runtime.errors import InputError


def pin(pins: Pins) -> None:
    """The scores that the authors released."""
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
