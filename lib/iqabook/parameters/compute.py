"""Where and how stages compute. No stage lists these, so changing them reruns nothing."""

from typing import Literal

from pydantic import PositiveInt

from iqabook.parameters.base import Section


class Compute(Section):
    """The `compute` section."""

    device: str = "auto"
    precision: Literal["auto", "float32", "bfloat16", "float16"] = "auto"
    workers: PositiveInt | None = None
