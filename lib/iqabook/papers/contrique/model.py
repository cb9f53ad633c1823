"""CONTRIQUE's encoder, projector (Eq. 1) and regressors, and the metrics that they make."""

import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import antialiased, filled, gaussian, separable, summed
from iqabook.imaging.pooling import GridMeans, over_cells
from iqabook.imaging.strips import in_strips
from iqabook.io.checkpoints import chosen_weights, load_checkpoint
from iqabook.io.files import PathLike
from iqabook.metrics.base import Metric, NoReferenceMetric
from iqabook.metrics.maths import Regressor, root
from iqabook.papers.contrique.parameters import Architecture, Scorer
from iqabook.runtime.errors import InputError
from iqabook.training.norms import recomputed

PATCHES, STEM_LAYERS = 2, 4
MINIMUM_SIZE = 32
# In pixels, more than half of what a ResNet-50's last layer sees.
REACH = 256
RELEASED = Architecture(
    block="bottleneck", blocks=(3, 4, 6, 3), width=64, local_contrast=False, projection=128
)
ENCODER_KIND = "contrique encoder"


def local_contrast(images: Tensor) -> Tensor:
    """d / (local RMS of d + one grey level), for the detail d that a Gaussian of σ = 1 removes.

    From plain pixels, a short training learns a picture's colours and hardly its distortion.
    """
    detail = images - separable(images, gaussian(5, 1), border="symmetric")
    energy = separable(detail.square().mean(1, True), gaussian(7, 7 / 6), border="symmetric")
    return detail / (root(energy) + 1 / 255)


class Encoder(nn.Sequential):
    """A ResNet of torchvision's blocks and layout, up to its last stage, at any width.

    Its input is in [0, 1], and is used as it is unless the architecture asks for `local_contrast`.
    """

    def __init__(self, architecture: Architecture) -> None:
        from torchvision.models.resnet import BasicBlock, Bottleneck

        block = {"basic": BasicBlock, "bottleneck": Bottleneck}[architecture.block]
        width = architecture.width
        stem = nn.Conv2d(3, width, 7, 2, 3, bias=False), nn.BatchNorm2d(width), nn.ReLU(True)
        super().__init__(*stem, nn.MaxPool2d(3, 2, 1))
        pooled = {len(self) - 1: width}
        for stage, count in enumerate(architecture.blocks):
            planes, stride = architecture.width << stage, 2 if stage else 1
            outputs, shortcut = planes * block.expansion, None
            if outputs != width:
                projection = nn.Conv2d(width, outputs, 1, stride, bias=False)
                shortcut = nn.Sequential(projection, nn.BatchNorm2d(outputs))
            rest = (block(outputs, planes) for _ in range(count - 1))
            self.append(nn.Sequential(block(width, planes, stride, shortcut), *rest))
            width = pooled[len(self) - 1] = outputs
        self.width, self.local_contrast = width, architecture.local_contrast
        self.local_difference, self.cell = architecture.local_difference, architecture.cell
        # The width of each layer whose map gives features, by its position.
        self.pooled = pooled if architecture.every_stage else {len(self) - 1: width}
        for layer in self.modules():
            if isinstance(layer, nn.Conv2d):
                nn.init.kaiming_normal_(layer.weight, mode="fan_out", nonlinearity="relu")
                # Zeros hide damage near the border, of which a small picture has more.
                layer.padding_mode = "replicate" if self.cell else "zeros"
        self.to(memory_format=torch.channels_last)

    def forward(self, images: Tensor, recompute: bool = False) -> Tensor:
        """The last N×B×h×w map of N×3×H×W images. `recompute` keeps only each block's input."""
        maps = local_contrast(images) if self.local_contrast else images
        if not recompute:
            return super().forward(maps)
        stem, stages = [*self][:STEM_LAYERS], [*self][STEM_LAYERS:]
        for part in (nn.Sequential(*stem), *(own for stage in stages for own in stage.children())):
            maps = recomputed(part, maps)
        return maps

    def maps(self, images: Tensor) -> list[Tensor]:
        """The maps that give features, for N×C×H×W images at full and then at half size.

        With cells, the last is the picture itself at a quarter of its size.
        """
        full = with_channels(images, 3).to(next(self.parameters()).dtype)
        if self.cell:  # or one more row would shift every row of the smaller picture
            full = filled(full, 2)
        half = antialiased(full, [side // 2 for side in full.shape[-2:]], "bicubic").clamp(0, 1)
        found = [own for image in (full, half) for own in in_strips(self._pooled, REACH, image)]
        # In local contrast alone, a black picture is the same as a white one.
        return [*found, F.avg_pool2d(full, 4, ceil_mode=True)] if self.cell else found

    def _pooled(self, images: Tensor) -> list[Tensor]:
        maps, found = local_contrast(images) if self.local_contrast else images, []
        for position, layer in enumerate(self):
            maps = layer(maps)
            found += [maps] if position in self.pooled else []
        return found

    def features(self, images: Tensor) -> Tensor:
        """The N×D features k of N×C×H×W images."""
        return self.unit_means(self.maps(images))

    def unit_means(self, maps: list[Tensor]) -> Tensor:
        """N×ΣC from a picture's `maps`: the mean of each, at unit length."""
        return self._of_means(F.normalize, maps, maps[0].shape)

    def difference(self, reference: list[Tensor], distorted: list[Tensor]) -> Tensor:
        """N×D from two pictures' `maps`: |k_ref − k| (Eq. 4), or else √mean|f_ref − f|."""
        if not self.local_difference:
            return (self.unit_means(reference) - self.unit_means(distorted)).abs()
        gaps = ((x - y).abs() for x, y in zip(reference, distorted, strict=True))
        return self._of_means(root, gaps, distorted[0].shape)

    def _of_means(
        self, function: Callable[[Tensor], Tensor], maps: Iterable[Tensor], finest: torch.Size
    ) -> Tensor:
        if not self.cell:
            return torch.cat([function(own.mean((2, 3))) for own in maps], 1)
        # In samples of the finest map. The stem's stride is 4, and each later stage doubles it.
        cell = self.cell // (4 << max(0, min(self.pooled) - STEM_LAYERS))
        return torch.cat([over_cells(function, own, finest[-2:], cell) for own in maps], 1)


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

    def forward(self, views: Tensor, recompute: bool = False) -> Tensor:
        """N×4×K embeddings z of the 2×2 patches of N×3×M×M views."""
        patches = GridMeans(PATCHES)(self.encoder(views, recompute)).flatten(2).mT
        embeddings = self.projector(F.normalize(patches, dim=2).flatten(0, 1))
        return embeddings.unflatten(0, (len(views), -1))


class ScoringNetwork(nn.Module):
    """A frozen encoder with linear regressors, on k and on |k_ref − k|."""

    def __init__(self, architecture: Scorer) -> None:
        super().__init__()
        self.encoder = Encoder(architecture)
        forms = ["no_reference", "full_reference"][: 1 + architecture.full_reference]
        features = 2 * sum(self.encoder.pooled.values()) + 3 * bool(architecture.cell)
        self.regressors = nn.ModuleDict()
        for form, anchored in zip(forms, (False, architecture.anchored), strict=False):
            self.regressors[form] = Regressor(features, bool(architecture.cell), anchored)


def scoring_network(
    network: ContrastiveNetwork,
    regressors: Mapping[str, tuple[np.ndarray, float]],
    anchored: bool = False,
) -> tuple[ScoringNetwork, Scorer]:
    """The encoder with weights and an intercept for each form, and the result's architecture."""
    forms = {"full_reference": len(regressors) > 1, "anchored": anchored}
    design = Scorer.checked(network.architecture.model_dump() | forms)
    scorer = ScoringNetwork(design)
    scorer.encoder = network.encoder
    for form, layer in scorer.regressors.items():
        weights, intercept = map(torch.tensor, regressors[form])
        layer.load_state_dict({"weight": weights[None], "bias": intercept[None]})
    return scorer, design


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


class CONTRIQUE(NoReferenceMetric):
    """W·k (Eq. 3), on a scale that runs from 1 to 5 over the ratings that it was fitted to."""

    name, higher_is_better, range = "contrique", True, (-math.inf, math.inf)
    minimum_size, has_one_scale = MINIMUM_SIZE, True
    citation = "Madhusudana, Birkbeck, Wang, Adsumilli and Bovik, WACV Workshops, 2022"

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.encoder, self.regressor = _parts(weights, "no_reference")

    def assess(self, images: Tensor) -> Tensor:
        return self.regressor(self.encoder.features(self.from_afar(images)))[:, 0]


class CONTRIQUEFullReference(Metric):
    """W·|k_ref − k| (Eq. 4), on the same scale and from the same checkpoint."""

    name, higher_is_better, range = "contrique_fr", True, CONTRIQUE.range
    minimum_size, has_one_scale, citation = MINIMUM_SIZE, True, CONTRIQUE.citation

    def __init__(self, weights: PathLike | None = None) -> None:
        super().__init__()
        self.encoder, self.regressor = _parts(weights, "full_reference")

    def prepare(self, reference: Tensor) -> list[Tensor]:
        return self.encoder.maps(self.from_afar(reference))

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        return self.regressor(self.encoder.difference(prepared, self.prepare(distorted)))[:, 0]

    def errors(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        """Each feature's term of Eq. 4, shared out by where its map has changed."""
        maps = self.prepare(distorted)
        terms = self.encoder.difference(prepared, maps) * self.regressor.get_parameter("weight")
        parts, shares = terms.abs()[..., None, None].split([own.shape[1] for own in maps], 1), []
        for x, y, part in zip(prepared, maps, parts, strict=True):
            gap = (x - y).abs()
            shares.append((gap * part / gap.mean((2, 3), True).clamp_min(1e-12)).sum(1, True))
        return summed(shares, distorted)


def _parts(weights: PathLike | None, form: str) -> tuple[Encoder, nn.Module]:
    weights = chosen_weights("contrique", weights)
    if str(weights).endswith((".tar", ".pt", ".pth")):
        raise InputError(
            f"{weights}: the authors' format has no regressor; name it as `checkpoint` in a "
            "recipe, and `iqabook fit` fits one"
        )
    network = load_checkpoint(
        weights, CONTRIQUE.name, lambda stored: ScoringNetwork(Scorer.checked(stored))
    ).requires_grad_(False)
    if form not in network.regressors:
        raise InputError(f"{weights}: was fitted to pictures without references; use contrique")
    vars(network.encoder)["learnt_scenes"] = network.learnt_scenes
    return network.encoder, network.regressors[form]
