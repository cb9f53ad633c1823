"""The features of `probe`, which has no reference."""

from itertools import islice

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.filters import mirrored_to
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights
from iqabook.training.features import NO_REFERENCE, Extractor

# So many taps see the picture at its full size. All see it at half of that.
FINE_TAPS = 3
# Without it, the logs of the many nearly silent channels would be mostly noise.
FLOOR = 0.1


class ChannelStatistics(Extractor):
    """The logs of each channel's mean and deviation over a picture."""

    compares = False

    def __init__(self, backbone: str) -> None:
        super().__init__()
        self.backbone, self.key = Backbone(backbone, load_weights(backbone)), ["moments", backbone]
        channels = [*TAPS[backbone].values()]
        self.width = 2 * (sum(channels[:FINE_TAPS]) + sum(channels))

    def forward(self, maps: Tensor, reference: Tensor | None) -> dict[str, Tensor]:
        half = mirrored_to(F.avg_pool2d(maps, 2), self.minimum_size, self.minimum_size)
        found = [*map(_moments, islice(self.backbone(maps), FINE_TAPS))]
        found += map(_moments, self.backbone(half))
        return {NO_REFERENCE: (torch.cat(found, 1) + FLOOR).log()}


def _moments(maps: Tensor) -> Tensor:
    mean = maps.mean((2, 3), keepdim=True)
    variance = (maps - mean).square().mean((2, 3))
    return torch.cat([mean.flatten(1), (variance + 1e-12).sqrt()], 1)
