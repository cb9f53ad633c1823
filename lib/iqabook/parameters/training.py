"""Parameters of the training loop."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from iqabook.parameters.base import Section


class Optimiser(Section):
    """Adam, for a number of `steps` or of `epochs` (passes over the training items).

    `momentum` is β₁. Under `hold_and_decay` the rate holds for the share `hold` of the steps.
    """

    steps: PositiveInt | None = None
    epochs: PositiveInt | None = None
    learning_rate: PositiveFloat
    schedule: Literal["constant", "one_cycle", "hold_and_decay"] = "constant"
    hold: float = Field(2 / 3, ge=0, lt=1)
    momentum: float = Field(0.9, ge=0, lt=1)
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
