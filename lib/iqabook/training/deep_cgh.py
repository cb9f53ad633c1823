"""Training DeepCGH without labels, and storing it."""

from functools import partial

import torch
from torch import Tensor

from iqabook.holography.deep_cgh import DeepCGH, accuracy
from iqabook.holography.optics import Propagator, quantise
from iqabook.holography.parameters import DeepCGHArchitecture, DeepCGHTraining
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.runtime.seeds import generator_for, items_for_step, seed_for
from iqabook.stimuli.targets import Targets
from iqabook.training.task import Task, Tensors, seeded

KIND = "deep_cgh"


class DeepCGHTask(Task):
    """Minimise 1 − accuracy between the targets and the simulated light of their holograms."""

    def __init__(
        self, settings: DeepCGHTraining, targets: Targets, held_out: Tensor, seed: int
    ) -> None:
        """`held_out` is N×H×W: views of other pictures, on which the checkpoint is chosen."""
        with seeded(seed_for(seed, KIND)):
            self.model: DeepCGH = DeepCGH(settings.architecture)
        self.settings, self.targets, self.held_out, self.seed = settings, targets, held_out, seed
        self.steps = settings.optimiser.total_steps(settings.targets, settings.batch_size)
        self.rows = settings.batch_size
        self.way = Propagator.of(
            targets.screen.display, held_out[:1].expand(targets.screen.channels, -1, -1)
        )

    def __getitem__(self, step: int) -> Tensors:
        indices = items_for_step(self.settings.targets, self.settings.batch_size, step, self.seed)
        targets = self.map_items(self.targets.__getitem__, indices)
        return {"target": torch.stack([own[self._channel(step)] for own in targets])}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        inaccuracy = partial(self._inaccuracy, self._channel(step))
        return {"inaccuracy": self.share.across(inaccuracy, batch["target"]).mean()}

    def validate(self) -> dict[str, float]:
        device = next(self.model.parameters()).device
        batches = self.held_out.split(self.settings.batch_size)
        losses = torch.cat(
            [
                self._inaccuracy(self.targets.screen.channels // 2, batch.to(device))
                for batch in batches
            ]
        )
        return {"validation_loss": losses.mean().item()}

    def _channel(self, step: int) -> int:
        return int(generator_for(self.seed, KIND, step).integers(self.targets.screen.channels))

    def _inaccuracy(self, channel: int, target: Tensor) -> Tensor:
        way = self.way.planes([channel])
        phase = quantise(self.model(target, way), self.targets.screen.phase_levels)
        return 1 - accuracy(way.intensity(phase), target)


def load_deep_cgh(path: PathLike) -> DeepCGH:
    """The trained network in a checkpoint."""
    return load_checkpoint(path, KIND, lambda stored: DeepCGH(DeepCGHArchitecture.checked(stored)))
