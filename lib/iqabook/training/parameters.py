"""Parameters of the training loop."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from iqabook.runtime.parameters import Section


class Optimiser(Section):
    """Adam or SGD, for a number of `steps` or of `epochs` (passes over the training items).

    `momentum` is Adam's β₁. The rate rises for the share `warm_up` of the steps under `one_cycle`,
    and holds for the share `hold` under `hold_and_decay`. Biases and norms get no `weight_decay`.
    """

    algorithm: Literal["adam", "sgd"] = "adam"
    steps: PositiveInt | None = None
    epochs: PositiveInt | None = None
    learning_rate: PositiveFloat
    schedule: Literal["constant", "cosine", "one_cycle", "hold_and_decay"] = "constant"
    warm_up: float = Field(0.1, ge=0, lt=1)
    weight_decay: NonNegativeFloat = 0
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
