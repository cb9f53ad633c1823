"""Training DeepCGH without labels, and storing it."""

import torch
from torch import Tensor

from iqabook.holography.deep_cgh import DeepCGH, accuracy
from iqabook.holography.optics import focal_intensity, quantise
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

    def __getitem__(self, step: int) -> Tensors:
        indices = items_for_step(self.settings.targets, self.settings.batch_size, step, self.seed)
        channel = generator_for(self.seed, KIND, step).integers(self.targets.display.channels)
        targets = self.map_items(self.targets.__getitem__, indices)
        return {"target": torch.stack([own[channel] for own in targets])}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        return {"inaccuracy": self.share.across(self._inaccuracy, batch["target"]).mean()}

    def validate(self) -> dict[str, float]:
        device = next(self.model.parameters()).device
        batches = self.held_out.split(self.settings.batch_size)
        losses = torch.cat([self._inaccuracy(batch.to(device)) for batch in batches])
        return {"validation_loss": losses.mean().item()}

    def _inaccuracy(self, target: Tensor) -> Tensor:
        phase = quantise(self.model(target), self.targets.display.phase_levels)
        return 1 - accuracy(focal_intensity(phase), target)


def load_deep_cgh(path: PathLike) -> DeepCGH:
    """The trained network in a checkpoint."""
    return load_checkpoint(path, KIND, lambda stored: DeepCGH(DeepCGHArchitecture.checked(stored)))
