"""Parameters of the training loop."""

from typing import Literal, Self

from pydantic import PositiveFloat, PositiveInt, model_validator

from iqabook.parameters.base import Section


class Optimiser(Section):
    """Adam, for a number of `steps` or of `epochs` (passes over the training items)."""

    steps: PositiveInt | None = None
    epochs: PositiveInt | None = None
    learning_rate: PositiveFloat
    schedule: Literal["constant", "one_cycle"] = "constant"
    max_gradient_norm: PositiveFloat | None = None
    reports: PositiveInt = 20

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        if (self.steps is None) == (self.epochs is None):
            raise ValueError("set exactly one of steps and epochs, and the other to null")
        return self

    def total_steps(self, items: int, batch_size: int) -> int:
        """The length of training on `items` items."""
        return self.steps or -(-(self.epochs or 0) * items // batch_size)
