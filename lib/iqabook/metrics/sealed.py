"""A module whose weights are no business of the network that it is put into."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any, Self

from torch import Tensor, nn


class SealedModule(nn.Module):
    """A parent moves it between devices, but does not initialise, train, count or save its parts.

    Asked directly, it has its parameters and its state like any module.
    """

    def train(self, mode: bool = True) -> Self:
        """It stays in evaluation mode inside a model that trains."""
        for _, part in super().named_children():
            part.train(False)
        return super().train(False)

    def named_children(self) -> Iterator[tuple[str, nn.Module]]:
        """None, so that `apply`, and any other walk from a parent, ends here."""
        return iter(())

    def _apply(self, fn: Callable[[Tensor], Tensor], recurse: bool = True) -> Self:
        """A parent's `half()` would round the weights for good, so they only change device."""

        def unrounded(own: Tensor) -> Tensor:
            moved = fn(own)
            is_rounded = moved.is_floating_point() and moved.itemsize < min(4, own.itemsize)
            return own.to(moved.device) if is_rounded else moved

        for _, part in super().named_children() if recurse else ():
            part._apply(unrounded)
        return super()._apply(unrounded)

    def named_modules(
        self, memo: set[nn.Module] | None = None, prefix: str = "", remove_duplicate: bool = True
    ) -> Iterator[tuple[str, nn.Module]]:
        if memo is None:
            yield from super().named_modules(memo, prefix, remove_duplicate)
        elif self not in memo:  # a parent is asking
            memo.update([self] * remove_duplicate)
            yield prefix, self

    def state_dict(self, *args: Any, destination: Any = None, **options: Any) -> Any:
        is_nested = destination is not None and options.get("prefix")
        return (
            destination
            if is_nested
            else super().state_dict(*args, destination=destination, **options)
        )

    def _load_from_state_dict(self, state: dict[str, Any], prefix: str, *rest: Any) -> None:
        """A parent's checkpoint may hold these weights or not. Either way they stay as they are."""
        if prefix:
            own = super().state_dict(prefix=prefix)
            stored = {key: state.pop(key) for key in [*state] if key.startswith(prefix)}
            if any(
                not own[k].cpu().equal(v.to("cpu", own[k].dtype))
                for k, v in stored.items()
                if k in own
            ):
                text = "the checkpoint has other weights for this metric, which keeps its own"
                warnings.warn(f"{prefix[:-1]}: {text}", stacklevel=2)
            state |= own
        super()._load_from_state_dict(state, prefix, *rest)
