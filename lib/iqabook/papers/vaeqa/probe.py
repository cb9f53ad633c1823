"""A linear probe of VAE-QA's encoders. A head may hide what one knows, or make up for its lacks."""

import joblib
import torch
from pydantic import PositiveInt
from torch import Tensor

from iqabook.imaging.filters import at_viewing_distance
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric
from iqabook.papers.vaeqa.model import Frozen, at_least, build_encoder, centre_corner, windows
from iqabook.papers.vaeqa.parameters import VAE, ImageNet
from iqabook.runtime.parameters import Section
from iqabook.training.features import FULL_REFERENCE, Extractor
from iqabook.training.probes import Tap, Weighting, channel_distances, taps


class Probed(Section):
    """All that builds a probe."""

    encoder: VAE | ImageNet
    centre: PositiveInt | None = None


class Probe(Extractor):
    """The distances of `probe_fr`, in an encoder's maps at the viewing distance.

    With a `centre`, the encoder sees only the middle square of that side.
    """

    minimum_size = 8

    def __init__(self, encoder: Frozen, centre: int | None = None) -> None:
        super().__init__()
        self.centre = centre
        self.encoder, self.regressor = encoder, Weighting(sum(encoder.channels[1:]))

    @property
    def key(self) -> str:
        # As bytes, since a checkpoint lays the same weights out differently in memory.
        weights = [own.cpu().numpy().tobytes() for own in self.encoder.state_dict().values()]
        return str(joblib.hash([weights, self.centre]))

    def maps(self, images: Tensor) -> list[Tap]:
        seen = at_least(at_viewing_distance(images), 32).to(self.regressor.weights.dtype)
        if self.centre:
            seen = windows(seen, [centre_corner(seen.shape[-2:], self.centre)], self.centre)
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

        def build(stored: dict[str, object]) -> Probe:
            design = Probed.checked(stored)
            return Probe(build_encoder(design.encoder), design.centre)

        self.probe = load_checkpoint(weights, self.name, build).requires_grad_(False)

    def prepare(self, reference: Tensor) -> list[Tap]:
        return self.probe.maps(reference)

    def compare(self, prepared: list[Tap], distorted: Tensor) -> Tensor:
        features = self.probe(self.prepare(distorted), prepared)[FULL_REFERENCE]
        return self.probe.regressor(features)
