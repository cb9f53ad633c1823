"""A reproducible workbook on perceptual image quality.

Names load on first use, so that importing one module does not import (or depend on) them all.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iqabook import holography
    from iqabook.commands.compare import compare
    from iqabook.commands.evaluate import evaluate
    from iqabook.commands.fit import fit
    from iqabook.commands.leaderboard import leaderboard
    from iqabook.commands.mos import mos
    from iqabook.commands.render import render
    from iqabook.commands.score import score
    from iqabook.io.images import read_image
    from iqabook.papers.registry import list_metrics, metric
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
    "render",
    "score",
]

_HOMES = {
    "InputError": "runtime.errors",
    "list_metrics": "papers.registry",
    "metric": "papers.registry",
    "read_image": "io.images",
} | {
    name: f"commands.{name}" for name in "compare evaluate fit leaderboard mos render score".split()
}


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
