"""Holograms: designing phase-only ones, propagating complex ones, and comparing them.

The names load on first use, so that this package's parameters load without torch.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iqabook.holography.optics import render
    from iqabook.holography.parameters import Display
    from iqabook.holography.perceptual import optimise_hologram
    from iqabook.holography.rendering import design_hologram
    from iqabook.papers.vsm.constructions import Construction
    from iqabook.papers.vsm.similarity import vsm, vsm_all, vsm_map

__all__ = [
    "Construction",
    "Display",
    "design_hologram",
    "optimise_hologram",
    "render",
    "vsm",
    "vsm_all",
    "vsm_map",
]

_HOMES = {"design_hologram": "rendering", "optimise_hologram": "perceptual", "render": "optics"}
_HOMES["Display"] = "parameters"


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'iqabook.holography' has no attribute {name!r}")
    home = f"holography.{_HOMES[name]}" if name in _HOMES else "papers.vsm.similarity"
    return getattr(importlib.import_module(f"iqabook.{home}"), name)
