"""What the sections of params.yaml and the recipes share, and `compute`."""

from collections.abc import Mapping
from functools import reduce
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    model_validator,
)
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from iqabook.runtime.errors import InputError, listing

# A path that a stage depends on cannot be null, so this one stands for none.
NO_PATH = "build/none"
OptionalPath = Annotated[str | None, BeforeValidator(lambda own: None if own == NO_PATH else own)]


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
        launcher: a torchrun command that starts the ranks; None starts them on this machine.
        save_seconds: how often training saves its state.
        autotune: let cuDNN time its convolutions, after which two trainings may differ.
    """

    device: str = "auto"
    precision: Literal["auto", "float32", "bfloat16", "float16"] = "auto"
    workers: PositiveInt | None = None
    scheduler: str | None = None
    ranks: PositiveInt = 1
    launcher: str | None = None
    save_seconds: NonNegativeFloat = 30
    autotune: bool = False

    @property
    def distributed(self) -> bool:
        """Whether training runs in processes of its own."""
        return self.ranks > 1 or self.launcher is not None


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

    def unused(self, section: str) -> set[str]:
        """The keys that its schedule ignores, below the dotted key that holds it."""
        needs = {"hold": "hold_and_decay", "warm_up": "one_cycle"}
        return {f"{section}.{key}" for key, own in needs.items() if own != self.schedule}

    @property
    def length(self) -> str:
        """Such as `4,000 steps` or `50 epochs`."""
        return f"{self.steps:,} steps" if self.steps else f"{self.epochs:,} epochs"

    def lengthened(self, factor: float) -> Self:
        """With so many times the steps or the epochs. The schedule stretches with them."""
        unit = "steps" if self.steps else "epochs"
        return self.replace(**{unit: max(1, round(factor * getattr(self, unit)))})

    def total_steps(self, items: int, batch_size: int) -> int:
        """The length of training on `items` items."""
        return self.steps or -(-(self.epochs or 0) * items // batch_size)


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, section by section; lists are replaced whole."""
    result = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both_sections else value
    return result


def parse_setting(setting: str) -> dict[str, Any]:
    """{a: {b: value}} for the text `a.b=value`, whose value is YAML."""
    key, equals, text = setting.partition("=")
    try:
        value = YAML(typ="safe", pure=True).load(text)
    except YAMLError:
        equals = ""
    if not equals:
        raise InputError(f"a setting is dotted.key=value with the value in YAML, not {setting!r}")
    return nested(key.strip(), value)


def nested(key: str, value: Any) -> dict[str, Any]:
    """{a: {b: value}} for the key `a.b`."""
    first, _, rest = key.partition(".")
    return {first: nested(rest, value) if rest else value}


def value_at(values: Mapping[str, Any], key: str) -> Any:
    """The value of a dotted key."""
    return reduce(lambda section, part: section[part], key.split("."), values)
