"""What all sections of params.yaml share, and `compute`, which every stage may read."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, NonNegativeFloat, PositiveInt, ValidationError

from iqabook.runtime.errors import InputError, listing


class Section(BaseModel):
    """A block of params.yaml. Unknown keys are errors; "1e-4" and "true" become what they mean."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def checked(cls, values: Any) -> Self:
        """The section from plain values, or an `InputError` that names every bad key."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            problems = [
                f"{'.'.join(map(str, fault['loc'])) or cls.__name__}: "
                + ("no such parameter" if fault["type"] == "extra_forbidden" else fault["msg"])
                for fault in error.errors()
            ]
            raise InputError(f"bad {cls.__name__} parameters:{listing(problems)}") from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed."""
        return self.checked(self.model_dump() | changes)


class Compute(Section):
    """Where and how stages compute. No stage lists this section, so changing it reruns nothing.

    Attributes:
        workers: local processes for independent jobs; None is one per core, at most 8.
        scheduler: a dask.distributed scheduler that takes those jobs instead.
        ranks: the processes that share each training batch, on all nodes together.
        launcher: a command such as `srun` that starts the ranks; None starts them here.
        save_seconds: how often training saves its state.
    """

    device: str = "auto"
    precision: Literal["auto", "float32", "bfloat16", "float16"] = "auto"
    workers: PositiveInt | None = None
    scheduler: str | None = None
    ranks: PositiveInt = 1
    launcher: str | None = None
    save_seconds: NonNegativeFloat = 30

    @property
    def distributed(self) -> bool:
        """Whether training runs in processes of its own."""
        return self.ranks > 1 or self.launcher is not None


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, section by section; lists are replaced whole."""
    result = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both_sections else value
    return result


def nested(key: str, value: Any) -> dict[str, Any]:
    """{a: {b: value}} for the key `a.b`."""
    first, _, rest = key.partition(".")
    return {first: nested(rest, value) if rest else value}


def value_at(values: Mapping[str, Any], key: str) -> Any:
    """The value of a dotted key."""
    return reduce(lambda section, part: section[part], key.split("."), values)
