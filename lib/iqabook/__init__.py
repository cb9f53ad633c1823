"""A reproducible workbook on perceptual image quality.

Names load on first use, so that importing one module does not import (or depend on) them all.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iqabook import holography
    from iqabook.errors import InputError
    from iqabook.images import read_image
    from iqabook.registry import metric

__all__ = ["InputError", "holography", "metric", "read_image"]

_HOMES = {"InputError": "errors", "metric": "registry", "read_image": "images"}


def __getattr__(name: str) -> Any:
    if name == "holography":
        return importlib.import_module("iqabook.holography")
    if name in _HOMES:
        return getattr(importlib.import_module(f"iqabook.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'iqabook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
