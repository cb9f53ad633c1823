"""A user's own metric, which is a function or is named as `module:callable`."""

import importlib
import inspect
import math
import os
import sys
from collections.abc import Callable, Iterable
from functools import reduce
from types import ModuleType

import torch
from torch import Tensor

from iqabook.io.files import sha256
from iqabook.metrics.base import Metric
from iqabook.runtime.errors import InputError


def import_user_module(name: str) -> ModuleType:
    """The module of a `module:callable`, from the installed packages or the current folder."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        return importlib.import_module(name.partition(":")[0])
    except Exception as error:  # whatever the user's module raises while it loads
        raise InputError(f"{name}: cannot import it: {type(error).__name__}: {error}") from error


def user_callable(name: str) -> Callable[..., Tensor]:
    """What a `module:callable` names; of a class, an instance."""
    module = import_user_module(name)
    try:
        found = reduce(getattr, name.partition(":")[2].split("."), module)
        function = found() if inspect.isclass(found) else found
    except Exception as error:
        raise InputError(f"{name}: {type(error).__name__}: {error}") from error
    if not callable(function):
        raise InputError(f"{name} is not callable")
    return function


def source_digest(names: Iterable[str]) -> str | None:
    """Hashes of the files of the metrics that are a `module:callable`, to key kept results."""
    files = {getattr(import_user_module(name), "__file__", None) for name in names if ":" in name}
    return " ".join(sorted(sha256(file)[:16] for file in files if file)) or None


class CustomMetric(Metric):
    """Wraps a callable from two N×C×H×W tensors in [0, 1] to N scores, or a class that makes one.

    Its attribute `higher_is_better` gives the direction, and is taken as true if there is none.
    `range`, `minimum_size` and `citation` are optional too.
    """

    def __init__(self, name: str, function: Callable[..., Tensor] | None = None) -> None:
        super().__init__()
        function = user_callable(name) if function is None else function
        self.name, self.function = name, function
        self.higher_is_better = bool(getattr(function, "higher_is_better", True))
        self.range = getattr(function, "range", (-math.inf, math.inf))
        self.minimum_size = getattr(function, "minimum_size", 1)
        self.citation = getattr(function, "citation", "the user's own")
        self.eval()

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        try:
            # Copies, so that a function which works in place cannot change other metrics' input.
            scores = torch.as_tensor(self.function(prepared.clone(), distorted.clone()))
        except Exception as error:
            raise InputError(f"{self.name} failed: {type(error).__name__}: {error}") from error
        if scores.numel() != len(distorted):
            raise InputError(f"{self.name} gave {scores.numel()} values for {len(distorted)} pairs")
        return scores.flatten()
