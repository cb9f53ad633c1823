"""A reproducible workbook on perceptual image quality.

Names load on first use, so that importing one module does not import (or depend on) them all.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from iqabook._moves import Finder

if TYPE_CHECKING:
    from iqabook import holography
    from iqabook.api.agreement import evaluate
    from iqabook.api.comparing import compare
    from iqabook.api.fitting import fit
    from iqabook.api.listing import list_metrics
    from iqabook.api.opinion_scores import mos
    from iqabook.api.ranking import leaderboard
    from iqabook.api.scoring import score
    from iqabook.io.images import read_image
    from iqabook.papers.registry import metric
    from iqabook.runtime.errors import InputError

__all__ = [
    "InputError",
    "compare",
    "evaluate",
    "fit",
    "holography",
    "leaderboard",
    "list_metrics",
    "metric",
    "mos",
    "read_image",
    "score",
]

_HOMES = {"InputError": "runtime.errors", "metric": "papers.registry", "read_image": "io.images"}
_HOMES |= {"evaluate": "api.agreement", "list_metrics": "api.listing", "mos": "api.opinion_scores"}
_HOMES |= {"fit": "api.fitting", "score": "api.scoring", "compare": "api.comparing"}
_HOMES |= {"leaderboard": "api.ranking"}

sys.meta_path.insert(0, Finder())


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("iqabook")
    if name in _HOMES:
        return getattr(import_module(f"iqabook.{_HOMES[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"iqabook.{name}"):
        return import_module(f"iqabook.{name}")
    raise AttributeError(f"module 'iqabook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
