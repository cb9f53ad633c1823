"""What CONTRIQUE is compared with: BRISQUE, and a linear probe of an ImageNet network."""

import math
from functools import partial
from itertools import islice
from pathlib import Path

import pandas as pd
import torch
from pydantic import PositiveInt
from torch import Tensor, nn

from iqabook.evaluation.probes import channel_gaps, channel_statistics
from iqabook.evaluation.regression import fit_probe, fit_svr
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric, NoReferenceMetric
from iqabook.metrics.natural_statistics import brisque_features
from iqabook.papers.contrique.parameters import ProbeRecipe, Regression
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights
from iqabook.runtime.parameters import Section
from iqabook.training.features import FULL_REFERENCE, NO_REFERENCE, Extractor, linear_layer
from iqabook.training.memo import Memo
from iqabook.training.model import Fitted, Lesson, Model

RECIPES = Path(__file__).with_name("recipes")
BRISQUE_FEATURES = 36
# The last stage of a classifier says more of the content than of the quality.
PROBED_TAPS = 4


class Support(Section):
    """The number of a regressor's support `vectors`."""

    vectors: PositiveInt


class SupportVectors(nn.Module):
    """Σ aᵢ·exp(−γ‖s·x + o − vᵢ‖²) + b, from N×36 features x to N scores."""

    def __init__(self, design: Support) -> None:
        super().__init__()
        shapes: dict[str, tuple[int, ...]] = dict.fromkeys(
            "so", (BRISQUE_FEATURES,)
        ) | dict.fromkeys(("b", "gamma"), ())
        shapes |= {"a": (design.vectors,), "v": (design.vectors, BRISQUE_FEATURES)}
        for name, shape in shapes.items():
            self.register_buffer(name, torch.zeros(shape))

    def forward(self, features: Tensor) -> Tensor:
        own = dict(self.named_buffers())
        scaled = features.to(own["s"].dtype) * own["s"] + own["o"]
        gaps = (scaled[:, None] - own["v"]).square().sum(2)
        return (-own["gamma"] * gaps).exp() @ own["a"] + own["b"]


class NaturalStatistics(Extractor):
    """BRISQUE's features."""

    key = "brisque"

    def forward(self, maps: Tensor, reference: Tensor | None) -> dict[str, Tensor]:
        return {NO_REFERENCE: brisque_features(maps)}


class BRISQUE(NoReferenceMetric):
    """As with its authors' model, lower is better: 0 to 100 over the ratings it was fitted to."""

    name, higher_is_better, range = "brisque", False, (-math.inf, math.inf)
    minimum_size = NaturalStatistics.minimum_size
    citation = "Mittal, Moorthy and Bovik, IEEE Transactions on Image Processing, 2012"

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.regressor = load_checkpoint(
            weights, self.name, lambda stored: SupportVectors(Support.checked(stored))
        )

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(brisque_features(images))


def fit_brisque(recipe: Regression, lesson: Lesson) -> Fitted:
    """A regressor is fitted anew, whatever the start."""
    scaler, svr = fit_svr(*NaturalStatistics().rows(lesson, NO_REFERENCE))
    design = Support(vectors=len(svr.support_))
    # From opinion of 1 to 5 to a score of 100 to 0.
    state = {"a": -25 * svr.dual_coef_[0], "b": 25 * (5 - svr.intercept_[0]), "gamma": svr.gamma}
    state |= {"s": scaler.scale_, "o": scaler.min_, "v": svr.support_vectors_}
    regressor = SupportVectors(design)
    regressor.load_state_dict({name: torch.tensor(own) for name, own in state.items()})
    return Fitted(regressor, design)


class ImageNetStatistics(Extractor):
    """Each channel's mean and deviation, and with a reference the log of its squared difference."""

    def __init__(self, backbone: str) -> None:
        super().__init__()
        self.backbone, self.key = Backbone(backbone, load_weights(backbone)), ["probe", backbone]

    def maps(self, images: Tensor) -> list[Tensor]:
        return [*islice(self.backbone(images), PROBED_TAPS)]

    def forward(self, maps: list[Tensor], reference: list[Tensor] | None) -> dict[str, Tensor]:
        compared = {FULL_REFERENCE: channel_gaps(reference, maps)} if reference else {}
        return {NO_REFERENCE: channel_statistics(maps)} | compared


class ImageNetProbe(Metric):
    """A ridge regression on `ImageNetStatistics`, from 1 to 5 over the ratings it was fitted to."""

    name, higher_is_better, range = "imagenet_probe_fr", True, (-math.inf, math.inf)
    citation, form, minimum_size = "This workbook's control", FULL_REFERENCE, Extractor.minimum_size

    def __init__(self, weights: PathLike) -> None:
        super().__init__()
        self.regressor = load_checkpoint(weights, self.name, self._layer).requires_grad_(False)

    def _layer(self, stored: dict[str, object]) -> nn.Linear:
        backbone = ProbeRecipe.checked(stored).backbone
        self.features = ImageNetStatistics(backbone)
        channels = sum([*TAPS[backbone].values()][:PROBED_TAPS])
        return nn.Linear(channels * (1 if self.needs_reference else 2), 1)

    def prepare(self, reference: Tensor) -> list[Tensor] | None:
        return self.features.maps(reference) if self.needs_reference else None

    def compare(self, prepared: list[Tensor] | None, distorted: Tensor) -> Tensor:
        features = self.features(self.features.maps(distorted), prepared)[self.form]
        return self.regressor(features)[:, 0]


class BlindImageNetProbe(ImageNetProbe, NoReferenceMetric):
    """The same without a reference."""

    name, form = "imagenet_probe", NO_REFERENCE

    def assess(self, images: Tensor) -> Tensor:
        return self.compare(None, images)


def fit_imagenet(form: str, recipe: ProbeRecipe, lesson: Lesson) -> Fitted:
    """A regressor is fitted anew, whatever the start."""
    rows = ImageNetStatistics(recipe.backbone).rows(lesson, form)
    return Fitted(linear_layer(*fit_probe(*rows)), recipe)


def score_brisque(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    features = torch.from_numpy(NaturalStatistics().of(pairs, memo)[NO_REFERENCE])
    return pd.DataFrame(BRISQUE(checkpoint).regressor(features).numpy())


def score_probe(
    kind: type[ImageNetProbe], checkpoint: Path, pairs: pd.DataFrame, memo: Memo
) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    metric = kind(checkpoint)
    features = torch.from_numpy(metric.features.of(pairs, memo)[kind.form])
    return pd.DataFrame(metric.regressor(features).numpy())


BRISQUE_MODEL = Model(
    BRISQUE, Regression, fit_brisque, RECIPES / "brisque", score=score_brisque, on_features=True
)
PROBE_MODEL, FULL_REFERENCE_PROBE_MODEL = (
    Model(
        kind,
        ProbeRecipe,
        partial(fit_imagenet, kind.form),
        RECIPES / "imagenet_probe",
        score=partial(score_probe, kind),
        on_features=True,
    )
    for kind in (BlindImageNetProbe, ImageNetProbe)
)
