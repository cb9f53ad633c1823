"""Learning to tell distortions and their levels apart, as a task for the training loop."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.images import as_unit_range
from iqabook.models.contrique.network import ContrastiveNetwork
from iqabook.models.contrique.views import two_views
from iqabook.parameters.contrique import Architecture, Training
from iqabook.sampling import items_for_step, random_window
from iqabook.seeds import generator_for, seed_for
from iqabook.stimuli.kadid.catalogue import CLASSES, distort
from iqabook.store import ImageStore
from iqabook.training.task import Task, Tensors, seeded


def contrastive_loss(embeddings: Tensor, classes: Tensor, temperature: float) -> Tensor:
    """The mean of Eq. 2 over N×K embeddings, each of which shares its class with another.

    L_i = −mean_{j ∈ P(i)} log(exp(φ_ij/τ) / Σ_{m ≠ i} exp(φ_im/τ)), for cosines φ.
    """
    unit = F.normalize(embeddings)
    itself = torch.eye(len(unit), dtype=torch.bool, device=unit.device)
    logits = (unit @ unit.T).to(torch.promote_types(unit.dtype, torch.float32)) / temperature
    positives = (classes[:, None] == classes) & ~itself
    attraction = (logits * positives).sum(1) / positives.sum(1)
    return (logits.masked_fill(itself, -torch.inf).logsumexp(1) - attraction).mean()


def initial_network(architecture: Architecture, seed: int) -> ContrastiveNetwork:
    """Where every training of this seed starts. Untrained, it is their control."""
    with seeded(seed_for(seed, "contrique")):
        return ContrastiveNetwork(architecture)


class ContrastiveTask(Task):
    """Pictures are distorted as they are loaded. An epoch is as long as pictures × 126 classes."""

    def __init__(self, settings: Training, paths: Sequence[str], seed: int) -> None:
        self.model: ContrastiveNetwork = initial_network(settings.architecture, seed)
        self.settings, self.paths, self.seed = settings, paths, seed
        self.steps = settings.optimiser.total_steps(len(paths) * len(CLASSES), settings.batch_size)
        self.rows, self.store = settings.batch_size, ImageStore()

    def __getitem__(self, step: int) -> Tensors:
        """Two 3×M×M `views` of each of this rank's pictures, and all ranks' 2N `classes`."""
        size, repeats = self.settings.batch_size, self.settings.per_class
        pictures = items_for_step(len(self.paths), size, step, seed_for(self.seed, "pictures"))
        drawn = items_for_step(len(CLASSES), -(-size // repeats), step, seed_for(self.seed, "kind"))
        classes = torch.tensor(drawn).repeat_interleave(repeats)[:size]
        views = []
        for slot in self.share.rows(size):
            picture, kind = pictures[slot], int(classes[slot])
            random, image = generator_for(self.seed, step, slot), self.store[self.paths[picture]]
            height, width = (min(side, self.settings.window or side) for side in image.shape[-2:])
            (window,) = random_window([image], height, width, random)
            distorted = distort(as_unit_range(window), *CLASSES[kind], random)
            views.append(two_views(distorted, self.settings.crop, self.settings.forms, random))
        return {"views": torch.cat(views), "classes": classes.repeat_interleave(2)}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        own = self.model(batch["views"]).unflatten(0, (-1, 2))
        patches = self.share.joined(own, self.rows).flatten(0, 1)
        classes = batch["classes"].repeat_interleave(patches.shape[1])
        loss = contrastive_loss(patches.flatten(0, 1), classes, self.settings.temperature)
        return {"contrastive": loss}
