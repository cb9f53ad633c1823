"""Filters and tables that depend only on a picture's size, made once."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

import torch

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def constant(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Cache a function of plain values. Compiled code holds its result, and does not repeat it."""
    # A cached tensor may later meet autograd.
    cached: Any = lru_cache(maxsize=16)(torch.inference_mode(False)(function))

    @wraps(function)
    def lookup(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        return cached(*arguments, **named)

    # What torch.compiler.assume_constant_result does, after a second of imports.
    vars(lookup)["_dynamo_marked_constant"] = True
    return lookup
