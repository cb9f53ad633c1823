"""What is trained: attention and weights over channels, and the heads of the two losses."""

from functools import reduce
from itertools import pairwise

import torch
from torch import Tensor, nn

from iqabook.papers.cfiqa.features import PLAIN, SALIENT
from iqabook.papers.cfiqa.parameters import Architecture, Head
from iqabook.pretrained.backbones import TAPS

LEAK = 0.2


class TapHead(nn.Module):
    """Squeeze-and-excitation, then 1×1 convolutions without bias down to one channel.

    The convolutions use their weights' absolute values, so that a greater distance is never better
    for given attention. They start near a plain sum, which is the untrained baseline.
    """

    def __init__(self, channels: int, settings: Head) -> None:
        super().__init__()
        hidden = settings.hidden
        self.attention = None
        if settings.channel_attention:
            layers = nn.Linear(channels, hidden), nn.ReLU(), nn.Linear(hidden, channels)
            self.attention = nn.Sequential(*layers, nn.Sigmoid())
        widths = [channels, hidden, 1] if settings.convolutions == 2 else [channels, 1]
        self.convolutions = nn.ParameterList(
            torch.empty(after, before).uniform_(0.9, 1.1) / before**0.5
            for before, after in pairwise(widths)
        )
        self.gain = (channels / widths[-2] if settings.convolutions == 2 else channels) ** 0.5

    def forward(self, means: Tensor) -> Tensor:
        """N×C weights of the channels, for their N×C plain mean distances."""
        weights = self.gain * reduce(lambda a, b: b @ a, (w.abs() for w in self.convolutions))
        if self.attention is None:
            return weights.expand_as(means)
        # Distances between unit vectors are about 1/C a channel.
        return 2 * self.attention(means * means.shape[1]) * weights


class CFIQAHead(nn.Module):
    """From pooled feature distances to the model's distance d; lower is better.

    Attributes:
        centre, spread: the mean and deviation of d over the training stimuli.
    """

    centre: Tensor
    spread: Tensor

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        self.architecture = architecture
        self.channels = [c for name in architecture.networks for c in TAPS[name].values()]
        self.taps = nn.ModuleList(TapHead(count, architecture.head) for count in self.channels)
        self.ranking = _perceptron(5, 32, 32, 1)
        self.scoring = _perceptron(1, 1, 1)
        # One unit wide, a random start would point the wrong way half the time.
        for parameter, value in zip(self.scoring.parameters(), (1, 2, -0.5, 1), strict=True):
            nn.init.constant_(parameter, value)
        self.register_buffer("centre", torch.zeros(()))
        self.register_buffer("spread", torch.ones(()))

    def forward(self, views: Tensor) -> Tensor:
        """N distances from N×V×2×ΣC `pooled` ones: the reference's, less any background's."""
        distance = self._distance(views[:, 0])
        return distance - self._distance(views[:, 1]) if self.architecture.background else distance

    def channel_weights(self, means: Tensor) -> list[Tensor]:
        """Each tap's N×C weights, for N×2×ΣC `pooled` distances."""
        parts = means[:, PLAIN].split(self.channels, 1)
        return [tap(part) for tap, part in zip(self.taps, parts, strict=True)]

    @torch.no_grad()
    def calibrate(self, views: Tensor) -> None:
        """Take `centre` and `spread` from these stimuli."""
        distances = self(views)
        self.centre, self.spread = distances.mean(), distances.std().clamp_min(1e-6)

    @torch.no_grad()
    def rescale(self, factor: Tensor) -> None:
        """Multiply every distance by a positive factor, which changes no logit."""
        for tap in self.taps:
            tap.get_parameter("convolutions.0").mul_(factor)
        self.centre, self.spread = factor * self.centre, factor * self.spread

    def standard(self, distances: Tensor) -> Tensor:
        """On a scale that models trained on different folds share."""
        return (distances - self.centre) / self.spread

    def score_logit(self, distances: Tensor) -> Tensor:
        """The logit of the predicted quality, from 0 to 1."""
        return self.scoring(self.standard(distances)[:, None])[:, 0]

    def ranking_logit(self, first: Tensor, second: Tensor) -> Tensor:
        """The logit that the first is the better. ARIQA's distances can be negative."""
        a, b = first / self.spread, second / self.spread
        clues = torch.stack([a, b, a - b, a / (b.abs() + 0.1), b / (a.abs() + 0.1)], 1)
        return self.ranking(clues)[:, 0]

    def _distance(self, means: Tensor) -> Tensor:
        """Eq. 5: the mean over taps."""
        pooling = SALIENT if self.architecture.head.spatial_attention else PLAIN
        weights = torch.cat(self.channel_weights(means), 1)
        return (weights * means[:, pooling]).sum(1) / len(self.taps)


def mirrored(distance: Tensor, of_copy: Tensor) -> Tensor:
    """d₀ + |d − d₀|, which is d wherever that is no less than an exact copy's d₀."""
    return of_copy + (distance - of_copy).abs()


def _perceptron(*widths: int) -> nn.Sequential:
    layers = [part for a, b in pairwise(widths) for part in (nn.Linear(a, b), nn.LeakyReLU(LEAK))]
    return nn.Sequential(*layers[:-1])
