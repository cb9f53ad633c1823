"""ConIQA's semi-supervised training (Fig. 4b), as a task for the training loop."""

import pandas as pd
import torch
from torch import Tensor

from iqabook.colour import with_channels
from iqabook.images import as_unit_range
from iqabook.models.coniqa.batches import Batches, TrainingPairs
from iqabook.models.coniqa.losses import (
    forgive_overshoot,
    score_loss,
    transform_pair,
    transform_score,
)
from iqabook.models.coniqa.network import TOP_SCORE, ConIQANetwork
from iqabook.parameters.coniqa import Training
from iqabook.seeds import seed_for
from iqabook.training.task import Task, Tensors, seeded


class ConIQATask(Task):
    """Minimise L_sup + L_unsup (Eq. 6), plus a weighted term for the perfect pairs."""

    def __init__(
        self,
        settings: Training,
        pairs: TrainingPairs,
        seed: int,
        validation: pd.DataFrame | None = None,
    ) -> None:
        """`validation` has the columns of `pairs.rated`, and chooses the checkpoint."""
        with seeded(seed_for(seed, "coniqa")):
            self.model: ConIQANetwork = ConIQANetwork(settings.architecture)
        self.settings, self.validation = settings, validation
        self.batches = Batches(pairs, settings, seed)
        self.steps = settings.optimiser.total_steps(len(pairs.rated), settings.batch.rated)
        self.rows = settings.batch.rated + settings.batch.bottom + settings.batch.perfect
        self.consistency_start = int(settings.consistency_after * self.steps)

    def __getitem__(self, step: int) -> Tensors:
        return self.batches[step]

    def losses(self, batch: Tensors, step: int) -> Tensors:
        counts = self.settings.batch
        unlabelled = counts.unlabelled if step >= self.consistency_start else 0
        sizes = [counts.rated + counts.bottom, counts.perfect, unlabelled]
        batch = {name: values[: sum(sizes)] for name, values in batch.items()}
        scores, labelled = batch["score"], sizes[0] + sizes[1]
        if unlabelled:
            unrated = batch["target"][labelled:], batch["rendering"][labelled:]
            guessed = self.share.across(self.pseudo_labels, *unrated)
            scores = torch.cat([scores[:labelled], guessed])
        if step >= int(self.settings.freeze_norms_after * self.steps):
            self.model.freeze_norms()

        pair = transform_pair(batch["target"], batch["rendering"], batch["flip"], batch["weight"])
        expected = transform_score(scores, batch["weight"])
        predicted = forgive_overshoot(self.share.across(self.model, *pair), expected)
        weights = {"supervised": 1.0, "perfect": self.settings.perfect_weight, "consistency": 1.0}
        parts = zip(weights.items(), predicted.split(sizes), expected.split(sizes), strict=True)
        return {
            name: weight * score_loss(ours, wanted, self.settings.alpha)
            for (name, weight), ours, wanted in parts
            if len(ours)
        }

    @torch.no_grad()
    def pseudo_labels(self, target: Tensor, rendering: Tensor) -> Tensor:
        """M_p of untransformed pairs: by inference alone, with no gradient and no statistics."""
        scores = self.model.eval()(target, rendering)
        self.model.train()
        return scores.clamp(0, TOP_SCORE)

    def validate(self) -> dict[str, float]:
        """Eq. 2 on the validation pairs at full size, plus the term for their perfect pairs."""
        if self.validation is None or self.validation.empty:
            return {}
        references, alpha = self.validation["reference"], self.settings.alpha
        rated = torch.cat([*map(self._score, references, self.validation["distorted"])])
        perfect = torch.cat([self._score(path, path) for path in references.unique()[:8]])
        loss = score_loss(rated, rated.new_tensor(self.validation["mos"].tolist()), alpha)
        missed = score_loss(perfect, torch.full_like(perfect, TOP_SCORE), alpha)
        return {"validation_loss": (loss + self.settings.perfect_weight * missed).item()}

    def _score(self, *paths: str) -> Tensor:
        device, channels = next(self.model.parameters()).device, self.batches.channels
        images = (as_unit_range(self.batches.store[path].to(device)) for path in paths)
        scores = self.model(*(with_channels(image, channels)[None] for image in images))
        return scores.clamp(0, TOP_SCORE)
