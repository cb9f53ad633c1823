"""A linear probe of VAE-QA's encoders. A head may hide what one knows, or make up for its lacks."""

import math
from pathlib import Path

import joblib
import pandas as pd
import torch
from torch import Tensor, nn

from iqabook.evaluation.probes import channel_gaps
from iqabook.evaluation.regression import fit_probe
from iqabook.imaging.filters import at_viewing_distance
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.papers.vaeqa.crops import at_least
from iqabook.papers.vaeqa.encoders import Frozen, build_encoder
from iqabook.papers.vaeqa.fit import RECIPES, encoder_of
from iqabook.papers.vaeqa.parameters import VAE, ImageNet, VAEQARecipe
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Section
from iqabook.training.features import FULL_REFERENCE, Extractor, linear_layer
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model


class Probed(Section):
    """All that builds a probe."""

    encoder: VAE | ImageNet


class Probe(Extractor):
    """The log of each channel's mean squared difference, at the viewing distance."""

    minimum_size = 8

    def __init__(self, encoder: Frozen) -> None:
        super().__init__()
        self.encoder, self.regressor = encoder, nn.Linear(sum(encoder.channels), 1)

    @property
    def key(self) -> str:
        return str(joblib.hash([own.cpu().numpy() for own in self.encoder.state_dict().values()]))

    def maps(self, images: Tensor) -> list[Tensor]:
        seen = at_least(at_viewing_distance(images), 32).to(self.regressor.weight.dtype)
        return self.encoder(seen.contiguous(memory_format=torch.channels_last))

    def forward(self, maps: list[Tensor], reference: list[Tensor] | None) -> dict[str, Tensor]:
        return {FULL_REFERENCE: channel_gaps(reference or [], maps)}


class EncoderProbe(Metric):
    """From 1 to 5 over the ratings that it was fitted to."""

    name, higher_is_better, range = "vae_qa_probe", True, (-math.inf, math.inf)
    citation, minimum_size = "This workbook's control", Probe.minimum_size

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.probe = load_checkpoint(
            weights, self.name, lambda own: Probe(build_encoder(Probed.checked(own).encoder))
        ).requires_grad_(False)

    def prepare(self, reference: Tensor) -> list[Tensor]:
        return self.probe.maps(reference)

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        features = self.probe(self.prepare(distorted), prepared)[FULL_REFERENCE]
        return self.probe.regressor(features)[:, 0]


def fit(recipe: VAEQARecipe, lesson: Lesson) -> Fitted:
    """Of one of VAE-QA's recipes, only the encoder and the share of validation scenes are used."""
    if lesson.validation.empty:
        raise InputError("a probe needs validation scenes: set the recipe's validation above 0")
    design, encoder = encoder_of(recipe, lesson)
    probe = Probe(encoder)
    probe.regressor = linear_layer(*fit_probe(*probe.rows(lesson, FULL_REFERENCE)))
    return Fitted(probe, Probed(encoder=design))


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    probe = EncoderProbe(checkpoint).probe
    features = torch.from_numpy(probe.of(pairs, memo)[FULL_REFERENCE])
    return pd.DataFrame(probe.regressor(features).numpy())


MODEL = Model(EncoderProbe, VAEQARecipe, fit, RECIPES, score=score, on_features=True)
