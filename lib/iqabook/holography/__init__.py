"""Holograms: designing phase-only ones, propagating complex ones, and comparing them.

`vsm` loads on first use, so that the rendering stages do not depend on it.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iqabook.papers.vsm.constructions import Construction
    from iqabook.papers.vsm.similarity import vsm, vsm_all, vsm_map

__all__ = ["Construction", "vsm", "vsm_all", "vsm_map"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(importlib.import_module("iqabook.papers.vsm.similarity"), name)
    raise AttributeError(f"module 'iqabook.holography' has no attribute {name!r}")
