"""Running a metric's one definition through `torch.compile`, or plainly where that cannot work."""

import os
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import torch
from torch import Tensor

Result = TypeVar("Result")

# Each size is compiled anew, which a dataset of ever new sizes would never repay.
MOST_FORMS, PLAIN_CALLS = 8, 2
OPTIONS: dict[str, Any] = {
    # Inductor would work a filter's input out again for every tap,
    "realize_reads_threshold": 0,
    # and store its sum after every few.
    "realize_acc_reads_threshold": 64,
    "realize_opcount_threshold": 300,
    "cpp.enable_floating_point_contract_flag": "fast",
}


class Compiler:
    """Calls functions compiled. The machine code is kept in `compiled` in the cache folder.

    The first size is compiled at once, and any other once it has repeated. With `patience`, each
    is compiled only after it has run plainly for so many seconds.
    """

    def __init__(self, name: str, patience: float = 0) -> None:
        self.name, self.working, self.patience = name, True, patience
        self.forms: set[Hashable] = set()
        self.functions: dict[Callable[..., Any], Callable[..., Any]] = {}
        self.plain_seconds: dict[Hashable, list[float]] = defaultdict(list)

    def __reduce__(self) -> tuple[type["Compiler"], tuple[str]]:
        return Compiler, (self.name,)

    def __call__(self, like: Tensor, function: Callable[..., Result], *arguments: Any) -> Result:
        """`function(*arguments)`, for images of the form of `like`."""
        form = like.shape, like.dtype, like.device
        spent = self.plain_seconds[form]
        is_new = self.forms and form not in self.forms and len(spent) < PLAIN_CALLS
        if is_new or (form not in self.forms and sum(spent) < self.patience):
            start, result = time.perf_counter(), function(*arguments)
            spent.append(time.perf_counter() - start)
            return result
        if form not in self.forms and len(self.forms) == MOST_FORMS:
            self._notice(f"is compiled for {MOST_FORMS} sizes, and runs plainly on any further one")
        elif self.working:
            self.forms.add(form)
            try:
                return self._compiled(function, arguments)
            except torch.OutOfMemoryError:
                raise
            except RuntimeError as error:  # torch's own kinds are private, and derive from this
                result, self.working = function(*arguments), False
                cause = str(error).strip().partition("\n")[0]
                self._notice(f"could not be compiled, and runs plainly: {cause}")
                return result
        return function(*arguments)

    def _compiled(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        if function not in self.functions:
            _set_up_torch()
            self.functions[function] = torch.compile(function, dynamic=False, options=OPTIONS)
        return self.functions[function](*arguments)

    def _notice(self, text: str) -> None:
        warnings.warn(f"{self.name} {text}", stacklevel=1)


def _set_up_torch() -> None:
    from iqabook.io.downloads import cache_folder

    # torch's own folder is under /tmp, which does not last. A folder that the user set stays.
    given = os.environ.get("TORCHINDUCTOR_CACHE_DIR", "torchinductor_")
    if os.path.basename(given).startswith("torchinductor_"):
        os.environ["TORCHINDUCTOR_CACHE_DIR"] = str(cache_folder() / "compiled")
    # These count the versions of a function, and all metrics share theirs.
    for limit in ("cache_size_limit", "accumulated_cache_size_limit"):
        setattr(torch._dynamo.config, limit, max(getattr(torch._dynamo.config, limit), 1024))
    warnings.filterwarnings("ignore", module=r"torch\._inductor")  # advice to torch's developers
