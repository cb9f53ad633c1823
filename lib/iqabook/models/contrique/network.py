"""The encoder, the projector that trains it (Eq. 1), and the regressors that use it (Eq. 3, 4)."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.checkpoints import load_checkpoint
from iqabook.colour import with_channels
from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.parameters.contrique import Architecture, Scorer

PATCHES = 2
MINIMUM_SIZE = 32
RELEASED = Architecture(block="bottleneck", blocks=(3, 4, 6, 3), projection=128)
ENCODER_KIND = "contrique encoder"


class Encoder(nn.Sequential):
    """torchvision's ResNet up to its last stage. Its input is in [0, 1], and not standardised."""

    def __init__(self, architecture: Architecture) -> None:
        from torchvision.models.resnet import BasicBlock, Bottleneck, ResNet

        block, stages = {"basic": BasicBlock, "bottleneck": Bottleneck}, len(architecture.blocks)
        resnet = ResNet(block[architecture.block], [*architecture.blocks, 1, 1, 1][:4])
        super().__init__(*list(resnet.children())[: 4 + stages])
        self.width: int = (32 << stages) * block[architecture.block].expansion
        self.to(memory_format=torch.channels_last)

    def features(self, images: Tensor) -> Tensor:
        """N×2B for N×C×H×W images: the unit-length mean map at full and at half size."""
        full = with_channels(images, 3).to(next(self.parameters()).dtype)
        size = [side // 2 for side in full.shape[-2:]]
        half = F.interpolate(full, size, mode="bicubic", antialias=True).clamp(0, 1)
        return torch.cat([F.normalize(self(scale).mean((2, 3))) for scale in (full, half)], 1)


class ContrastiveNetwork(nn.Module):
    """Encoder and projector, under the names that the authors' checkpoint has."""

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        self.architecture = architecture
        self.encoder = Encoder(architecture)
        width = self.encoder.width
        self.projector = nn.Sequential(
            nn.Linear(width, width, bias=False),
            nn.BatchNorm1d(width),
            nn.ReLU(),
            nn.Linear(width, architecture.projection, bias=False),
            nn.BatchNorm1d(architecture.projection),
        )

    def forward(self, views: Tensor) -> Tensor:
        """N×4×K embeddings z of the 2×2 patches of N×3×M×M views."""
        patches = F.adaptive_avg_pool2d(self.encoder(views), PATCHES).flatten(2).mT
        embeddings = self.projector(F.normalize(patches, dim=2).flatten(0, 1))
        return embeddings.unflatten(0, (len(views), -1))


class ScoringNetwork(nn.Module):
    """A frozen encoder with linear regressors, on k and on |k_ref − k|."""

    def __init__(self, architecture: Scorer) -> None:
        super().__init__()
        self.encoder = Encoder(architecture)
        forms = ["no_reference", "full_reference"][: 1 + architecture.full_reference]
        self.regressors = nn.ModuleDict({f: nn.Linear(2 * self.encoder.width, 1) for f in forms})


def load_network(path: PathLike) -> ContrastiveNetwork:
    """From the training stage's file, or from a plain state dict as the authors released."""
    if str(path).endswith(".safetensors"):
        return load_checkpoint(
            path, ENCODER_KIND, lambda stored: ContrastiveNetwork(Architecture.checked(stored))
        )
    network = ContrastiveNetwork(RELEASED)
    try:
        network.load_state_dict(torch.load(path, "cpu", weights_only=True))
    except Exception as error:  # torch raises many kinds for a file that is no checkpoint
        raise InputError(
            f"{path}: not a CONTRIQUE checkpoint, with a ResNet-50 `encoder` and a `projector`"
        ) from error
    return network.eval()
