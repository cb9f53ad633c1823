"""What all parameter sections share."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from iqabook.errors import InputError, listing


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
