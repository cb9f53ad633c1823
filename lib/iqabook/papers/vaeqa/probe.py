"""A linear probe of VAE-QA's encoders. A head may hide what one knows, or make up for its lacks."""

from pathlib import Path

import joblib
import pandas as pd
import torch
from torch import Tensor

from iqabook.imaging.filters import at_viewing_distance
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.papers.vaeqa.crops import at_least
from iqabook.papers.vaeqa.encoders import Frozen, build_encoder
from iqabook.papers.vaeqa.fit import RECIPES, encoder_of
from iqabook.papers.vaeqa.parameters import VAE, ImageNet, VAEQARecipe
from iqabook.runtime.parameters import Section
from iqabook.training.features import FULL_REFERENCE, Extractor
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model
from iqabook.training.probes import Tap, Weighting, channel_distances, fit_weighting, taps

# As in `probe_fr`'s recipe.
PENALTY = 0.005


class Probed(Section):
    """All that builds a probe."""

    encoder: VAE | ImageNet


class Probe(Extractor):
    """The distances of `probe_fr`, in an encoder's maps at the viewing distance."""

    minimum_size = 8

    def __init__(self, encoder: Frozen) -> None:
        super().__init__()
        self.encoder, self.regressor = encoder, Weighting(sum(encoder.channels[1:]))

    @property
    def key(self) -> str:
        return str(joblib.hash([own.cpu().numpy() for own in self.encoder.state_dict().values()]))

    def maps(self, images: Tensor) -> list[Tap]:
        seen = at_least(at_viewing_distance(images), 32).to(self.regressor.weights.dtype)
        # The first of an encoder's maps is the picture itself, which `probe_fr` does not see.
        return taps(self.encoder(seen.contiguous(memory_format=torch.channels_last))[1:])

    def forward(self, maps: list[Tap], reference: list[Tap] | None) -> dict[str, Tensor]:
        return {FULL_REFERENCE: channel_distances(reference or [], maps)}


class EncoderProbe(Metric):
    """From 1 to 5."""

    name, higher_is_better, range = "vae_qa_probe", True, (1.0, 5.0)
    citation, minimum_size = "This workbook's control", Probe.minimum_size

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.probe = load_checkpoint(
            weights, self.name, lambda own: Probe(build_encoder(Probed.checked(own).encoder))
        ).requires_grad_(False)

    def prepare(self, reference: Tensor) -> list[Tap]:
        return self.probe.maps(reference)

    def compare(self, prepared: list[Tap], distorted: Tensor) -> Tensor:
        features = self.probe(self.prepare(distorted), prepared)[FULL_REFERENCE]
        return self.probe.regressor(features)


def fit(recipe: VAEQARecipe, lesson: Lesson) -> Fitted:
    """Of one of VAE-QA's recipes, only the encoder is used."""
    design, encoder = encoder_of(recipe, lesson)
    probe, rated = Probe(encoder), [lesson.rated, lesson.pool, lesson.validation]
    probe.regressor = fit_weighting(*probe.examples(rated, FULL_REFERENCE, lesson.memo), PENALTY)
    return Fitted(probe, Probed(encoder=design))


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    probe = EncoderProbe(checkpoint).probe
    features = torch.from_numpy(probe.of(pairs, memo)[FULL_REFERENCE])
    return pd.DataFrame(probe.regressor(features).numpy())


MODEL = Model(EncoderProbe, VAEQARecipe, fit, RECIPES, score=score, on_features=True)
