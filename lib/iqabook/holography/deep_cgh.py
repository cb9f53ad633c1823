"""DeepCGH: a hologram in one pass of a U-Net (Eybposh et al., Optics Express 28, 2020)."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.holography.optics import LENS, Propagator, lens_phase, phasor
from iqabook.holography.parameters import DeepCGHArchitecture


def _convolutions(inputs: int, outputs: int, *, normalised: bool = False) -> nn.Sequential:
    layers: list[nn.Module] = []
    for width in (inputs, outputs):
        layers += [nn.Conv2d(width, outputs, 3, padding=1), nn.ReLU()]
        if normalised:
            layers.append(nn.BatchNorm2d(outputs))
    return nn.Sequential(*layers)


class DeepCGH(nn.Module):
    """Predicts a field A·exp(iθ) in the picture's plane, whose way back gives the hologram.

    With `carrier`, a fixed lens is added to θ in a focal plane. It spreads the light evenly over
    the modulator, which a small convolutional network cannot learn, having no sense of position.
    """

    def __init__(self, architecture: DeepCGHArchitecture) -> None:
        super().__init__()
        self.architecture = architecture
        cells = architecture.interleave**2
        fine, middle, coarse = architecture.widths
        self.down_fine = _convolutions(cells, fine, normalised=True)
        self.down_middle = _convolutions(fine, middle, normalised=True)
        self.bottom = _convolutions(middle, coarse)
        self.up_middle = _convolutions(coarse + middle, middle)
        self.up_fine = _convolutions(middle + fine, fine)
        self.tail = _convolutions(fine, middle)
        self.phase_head = nn.Conv2d(middle + cells, cells, 3, padding=1)
        self.amplitude_head = nn.Conv2d(middle + cells, cells, 3, padding=1)
        # Start lit everywhere: a cell behind a closed ReLU would stay dark for good.
        nn.init.ones_(self.amplitude_head.get_parameter("bias"))

    def forward(self, target: Tensor, way: Propagator = LENS) -> Tensor:
        """N×H×W intensities in [0, 1] to N×H×W phases in [−π, π]."""
        factor = self.architecture.interleave
        height, width = target.shape[-2:]
        padded = F.pad(target[:, None], (0, -width % (4 * factor), 0, -height % (4 * factor)))
        cells = F.pixel_unshuffle(padded, factor).contiguous(memory_format=torch.channels_last)
        fine = self.down_fine(cells)
        middle = self.down_middle(F.max_pool2d(fine, 2))
        features = self.bottom(F.max_pool2d(middle, 2))
        for block, skipped in ((self.up_middle, middle), (self.up_fine, fine)):
            features = block(torch.cat([F.interpolate(features, scale_factor=2.0), skipped], 1))
        features = torch.cat([self.tail(features), cells], 1)
        # Back to the target's type: FFTs have no half-precision form on most devices.
        phase, amplitude = (
            F.pixel_shuffle(head(features), factor)[:, 0, :height, :width].to(target.dtype)
            for head in (self.phase_head, self.amplitude_head)
        )
        if self.architecture.carrier and way.transfer is None:
            phase = phase + lens_phase(height, width).to(phase)
        return way.hologram(amplitude.relu() * phasor(phase))


def accuracy(intensity: Tensor, target: Tensor) -> Tensor:
    """Σ I·T / √(Σ I² · Σ T²) for each of N×H×W images: 1 when they match up to brightness."""
    return F.cosine_similarity(intensity.flatten(1), target.flatten(1))
