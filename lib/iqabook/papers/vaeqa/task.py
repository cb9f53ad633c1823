"""Training a head on rated pairs, as a task for the training loop."""

from collections.abc import Sequence

import pandas as pd
import torch
import torch.nn.functional as F

from iqabook.evaluation.agreement import correlations
from iqabook.io.images import ImageStore, as_unit_range
from iqabook.papers.vaeqa.crops import at_least
from iqabook.papers.vaeqa.encoders import Frozen
from iqabook.papers.vaeqa.metric import crop_scores
from iqabook.papers.vaeqa.network import VAEQANetwork
from iqabook.papers.vaeqa.parameters import VAE, Architecture, ImageNet, Learning
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for, items_for_step, seed_for
from iqabook.training.task import Report, Task, Tensors, seeded
from iqabook.training.windows import damaged_window


class VAEQATask(Task):
    """The mean squared error between a random crop's quality and its whole picture's.

    `pairs`, `validation` and `pool` have `reference`, `distorted`, and `quality` from 0 to 1.
    """

    def __init__(
        self,
        settings: Learning,
        design: VAE | ImageNet,
        encoder: Frozen,
        pairs: pd.DataFrame,
        validation: pd.DataFrame,
        seed: int,
        pool: pd.DataFrame | None = None,
    ) -> None:
        settings = settings.replace(pool=0) if pool is None else settings
        shared = settings.model_dump(include={"head", "crop", "crops", "reduce", "weighted"})
        architecture = Architecture(encoder=design, **shared)
        with seeded(seed_for(seed, "vae_qa")):
            self.model: VAEQANetwork = VAEQANetwork(architecture, encoder)
        self.settings, self.validation, self.seed = settings, validation, seed
        columns = ["reference", "distorted", "quality"]
        self.examples = pairs[columns].to_numpy().tolist()
        self.pool = [] if pool is None else pool[columns].to_numpy().tolist()
        if settings.pool and not self.pool:
            raise InputError("pool is above 0, but the pool has no pairs to train on")
        self.steps = settings.optimiser.total_steps(len(self.examples), settings.batch_size)
        self.rows = settings.batch_size + settings.pool
        self.store = ImageStore(reduced=settings.reduce)

    def __getitem__(self, step: int) -> Tensors:
        """This rank's `reference` and `distorted` crops, and the `quality` of all ranks'."""
        lists = (self.examples, self.settings.batch_size), (self.pool, self.settings.pool)
        chosen = [
            own[n] for own, count in lists for n in items_for_step(len(own), count, step, self.seed)
        ]
        crop, views = self.settings.crop, []
        for slot in self.share.rows(self.rows):
            random = generator_for(self.seed, step, slot)
            pair = [self.store[path] for path in chosen[slot][:2]]
            size = (min(side, crop) for side in pair[0].shape[-2:])
            cut = damaged_window(pair, next(size), next(size), random, self.settings.candidates)
            view = torch.stack([at_least(as_unit_range(window), crop) for window in cut])
            views.append(view.flip(-1) if random.random() < 0.5 else view)
        reference, distorted = (
            crops.contiguous(memory_format=torch.channels_last) for crops in torch.stack(views, 1)
        )
        quality = torch.tensor([float(example[2]) for example in chosen])
        return {"reference": reference, "distorted": distorted, "quality": quality}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        own = self.model(batch["reference"], batch["distorted"]).float()
        return {"squared_error": F.mse_loss(self.share.joined(own, self.rows), batch["quality"])}

    def validate(self) -> Report:
        """Of the mean over the centre crop and `validation_crops` random ones."""
        if self.validation.empty:
            return {}
        count, quality = self.settings.validation_crops, self.validation["quality"]
        predicted = crop_scores([self.model], self.validation, count, self.store)[0].mean(1)
        found = correlations(quality, predicted)
        return {
            "validation_loss": float(((predicted - quality) ** 2).mean()),
            "validation_srcc": found["srcc"],
            "validation_plcc": found["plcc"],
        }

    def is_best(self, report: Report, earlier: Sequence[Report]) -> bool:
        """The paper's rule: PLCC or SRCC is higher than ever before."""
        keys = report.keys() & {"validation_srcc", "validation_plcc"}
        return any(report[key] > max([-1.0, *(other[key] for other in earlier)]) for key in keys)
