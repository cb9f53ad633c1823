"""The head (Algorithms 1 to 4), and the model that it makes with an encoder (Fig. 1)."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from iqabook.imaging.pooling import GridMeans
from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.papers.vaeqa.encoders import KL_F8, Frozen, build_encoder
from iqabook.papers.vaeqa.parameters import Architecture, Head

KIND = "vae_qa"
_PAPER_HEAD = Head(
    within=128, across=1024, hidden=(512, 256), grid=16, groups=32, map_dropout=0.2, dropout=0.3
)
PAPER = Architecture(encoder=KL_F8, head=_PAPER_HEAD, crop=256, crops=20)


class FusionHead(nn.Module):
    """The reference's maps and the differences pass through the same fusion weights."""

    def __init__(self, channels: Sequence[int], design: Head) -> None:
        super().__init__()
        self.anchored = design.anchored
        self.within = nn.ModuleList(
            nn.Sequential(
                nn.Conv2d(count, design.within, 3, padding=1),
                nn.ReLU(inplace=True),
                nn.Dropout2d(design.map_dropout),
                nn.GroupNorm(design.groups, design.within),
                GridMeans(design.grid),
            )
            for count in channels
        )
        self.across = nn.Sequential(
            nn.Conv2d(len(channels) * design.within, design.across, 3, padding=1),
            nn.ReLU(inplace=True),
            nn.GroupNorm(design.groups, design.across),
        )
        self.flatten = nn.Sequential(
            nn.Conv2d(2 * design.across, design.across, 1),
            nn.ReLU(inplace=True),
            GridMeans(2),
            nn.Flatten(),
        )
        first, second = design.hidden
        self.mlp = nn.Sequential(
            nn.Linear(4 * design.across, first),
            nn.GroupNorm(design.groups, first),
            nn.ReLU(),
            nn.Dropout(design.dropout),
            nn.Linear(first, second),
            nn.ReLU(),
            nn.Linear(second, 1),
        )
        self.to(memory_format=torch.channels_last)

    def fuse(self, maps: Sequence[Tensor]) -> Tensor:
        """N×across×grid×grid from an encoder's maps (Algorithms 1 and 2)."""
        fused = [layer(features) for layer, features in zip(self.within, maps, strict=True)]
        return self.across(torch.cat(fused, 1))

    def forward(
        self, reference: Sequence[Tensor], distorted: Sequence[Tensor], fused: Tensor | None = None
    ) -> Tensor:
        """N qualities, about 0 to 1. `fused` is `fuse(reference)`, if that is already known."""
        differences = [y - x for x, y in zip(reference, distorted, strict=True)]
        if fused is None:  # one pass for both streams
            both = [torch.cat(maps) for maps in zip(reference, differences, strict=True)]
            streams = self.fuse(both).chunk(2)
        else:
            streams = fused, self.fuse(differences)
        if not self.anchored:
            return self._quality(*streams)
        blank = self.fuse([torch.zeros_like(own[:1]) for own in differences]).expand_as(streams[1])
        loss = self._quality(streams[0], blank) - self._quality(*streams)
        return 1 - (loss if self.training else loss.abs())  # or either sign would fit the labels

    def _quality(self, *streams: Tensor) -> Tensor:
        return self.mlp(self.flatten(torch.cat(streams, 1)))[:, 0]


class VAEQANetwork(nn.Module):
    """A frozen encoder and a head."""

    def __init__(self, architecture: Architecture, encoder: Frozen) -> None:
        super().__init__()
        self.architecture, self.encoder = architecture, encoder
        self.head = FusionHead(encoder.channels, architecture.head)

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        """N qualities for N×3×crop×crop windows in [0, 1]."""
        maps = [both.chunk(2) for both in self.encoder(torch.cat([reference, distorted]))]
        return self.head(*zip(*maps, strict=True))


def load_network(path: PathLike, pretrained: PathLike | None = None) -> VAEQANetwork:
    """A trained model. Only an ImageNet encoder needs the folder `pretrained`, or the cache."""

    def build(stored: dict[str, object]) -> VAEQANetwork:
        design = Architecture.checked(stored)
        with torch.random.fork_rng(devices=[]):
            return VAEQANetwork(design, build_encoder(design.encoder, pretrained))

    return load_checkpoint(path, KIND, build).requires_grad_(False)
