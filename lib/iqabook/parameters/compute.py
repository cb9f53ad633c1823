"""Where and how stages compute. No stage lists these, so changing them reruns nothing."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveInt

from iqabook.parameters.base import Section


class Compute(Section):
    """The `compute` section.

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
