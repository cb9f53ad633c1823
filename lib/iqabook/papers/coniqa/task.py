"""ConIQA's semi-supervised training (Fig. 4b) and its losses, Eq. 2 to 6, on scores of 0 to 5."""

from collections.abc import Sequence

import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.io.images import as_unit_range
from iqabook.papers.coniqa.batches import Batches, Pairs
from iqabook.papers.coniqa.network import TOP_SCORE, ConIQANetwork
from iqabook.papers.coniqa.parameters import ConIQARecipe
from iqabook.runtime.seeds import seed_for
from iqabook.training.task import Report, Task, Tensors, seeded


def score_loss(predicted: Tensor, expected: Tensor, alpha: float) -> Tensor:
    """α·MSE + (1 − α)·MAE between two vectors of N scores (Eq. 2 and 5)."""
    return alpha * F.mse_loss(predicted, expected) + (1 - alpha) * F.l1_loss(predicted, expected)


def transform_pair(
    target: Tensor, rendering: Tensor, flip: Tensor, weight: Tensor
) -> tuple[Tensor, Tensor]:
    """Average the rendering with its target, Î_r = λ·I_t + (1 − λ)·I_r (Eq. 3), and mirror both.

    Args:
        target, rendering: N×C×H×W.
        flip: N booleans, true where the pair is mirrored left to right.
        weight: N values of λ in [0, 1].
    """
    averaged = torch.lerp(rendering, target, weight.view(-1, 1, 1, 1))
    mirrored = flip.view(-1, 1, 1, 1)
    return target.flip(-1).where(mirrored, target), averaged.flip(-1).where(mirrored, averaged)


def transform_score(score: Tensor, weight: Tensor) -> Tensor:
    """The score expected after `transform_pair`: M̂ = 5λ + (1 − λ)·M.

    Eq. 4 prints 1 for the perfect score, which is 5 on this scale.
    """
    return weight * TOP_SCORE + (1 - weight) * score


def forgive_overshoot(predicted: Tensor, expected: Tensor) -> Tensor:
    """The predictions as the loss sees them: past a label at an end of the scale is no error."""
    past = torch.where(expected <= 0, predicted < expected, predicted > expected)
    return torch.where(past & ((expected <= 0) | (expected >= TOP_SCORE)), expected, predicted)


class ConIQATask(Task):
    """Minimise L_sup + L_unsup (Eq. 6), plus a weighted term for the perfect pairs."""

    def __init__(
        self,
        settings: ConIQARecipe,
        pairs: Pairs,
        seed: int,
        validation: pd.DataFrame | None = None,
    ) -> None:
        """`validation` has the columns of `pairs.rated`, and chooses the checkpoint."""
        if pairs.pool is None:
            settings = settings.replace(batch=settings.batch.replace(pool=0))
        with seeded(seed_for(seed, "coniqa")):
            self.model: ConIQANetwork = ConIQANetwork(settings.architecture)
        self.settings, self.validation = settings, validation
        self.batches = Batches(pairs, settings, seed)
        self.steps = settings.optimiser.total_steps(len(pairs.rated), settings.batch.rated)
        self.supervised = settings.batch.rated + settings.batch.pool + settings.batch.bottom
        self.rows = self.supervised + settings.batch.perfect
        self.consistency_start = int(settings.consistency_after * self.steps)

    def __getitem__(self, step: int) -> Tensors:
        return self.batches[step]

    def losses(self, batch: Tensors, step: int) -> Tensors:
        counts = self.settings.batch
        unlabelled = counts.unlabelled if step >= self.consistency_start else 0
        sizes = [self.supervised, counts.perfect, unlabelled]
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

    def is_best(self, report: Report, earlier: Sequence[Report]) -> bool:
        """Only a state that has had at least half of its consistency training can be kept."""
        soonest = (self.consistency_start + self.steps) / 2 if self.settings.batch.unlabelled else 0
        rivals = [other for other in earlier if other["step"] >= soonest]
        return report["step"] >= soonest and super().is_best(report, rivals)

    def _score(self, *paths: str) -> Tensor:
        device, channels = next(self.model.parameters()).device, self.batches.channels
        images = (as_unit_range(self.batches.store[path].to(device)) for path in paths)
        scores = self.model(*(with_channels(image, channels)[None] for image in images))
        return scores.clamp(0, TOP_SCORE)
