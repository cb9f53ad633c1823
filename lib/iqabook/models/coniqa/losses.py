"""ConIQA's losses and transformations, Eq. 2 to 6. Scores are on the scale of 0 to 5."""

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.models.coniqa.network import TOP_SCORE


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
