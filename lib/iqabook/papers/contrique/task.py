"""Learning to tell distortions and their levels apart, as a task for the training loop."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import torch
import torch.nn.functional as F
from PIL import Image, ImageCms
from scipy import ndimage
from torch import Tensor

from iqabook.io.images import ImageStore, as_picture, as_unit_range, from_picture
from iqabook.papers.contrique.network import ContrastiveNetwork
from iqabook.papers.contrique.parameters import Architecture, Contrastive
from iqabook.runtime.seeds import generator_for, items_for_step, random_window, seed_for
from iqabook.stimuli.kadid.catalogue import CLASSES, distort
from iqabook.training.task import Task, Tensors, seeded


@cache
def _lab_transform() -> ImageCms.ImageCmsTransform:
    profiles = ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB")
    return ImageCms.buildTransform(*profiles, "RGB", "LAB")


def _mean_subtracted(picture: Image.Image) -> Image.Image:
    """Each channel less its local Gaussian mean, stretched onto 0 to 255."""
    levels = np.asarray(picture, np.float32).transpose(2, 0, 1).copy()
    detail = levels - ndimage.gaussian_filter(levels, 7 / 6, radius=3, axes=(1, 2))
    detail -= detail.min((1, 2), keepdims=True)
    detail *= 255 / (detail.max((1, 2), keepdims=True) + 0.001)
    return Image.fromarray(detail.astype(np.uint8).transpose(1, 2, 0))


# Lab and HSV are Pillow's 8-bit encodings, as in the authors' code: a negative a or b wraps round.
COLOUR_FORMS: dict[str, Callable[[Image.Image], Image.Image]] = {
    "rgb": lambda picture: picture,
    "grey": lambda picture: picture.convert("L").convert("RGB"),
    "lab": lambda picture: _lab_transform().apply(picture),
    "hsv": lambda picture: picture.convert("HSV"),
    "mean_subtracted": _mean_subtracted,
}


def two_views(
    image: Tensor, crop: int, forms: Sequence[str], random: np.random.Generator
) -> Tensor:
    """2×3×crop×crop from a 3×H×W image: a crop at full size, and one at half with anti-aliasing.

    Each is mirrored half the time, takes one of the colour `forms`, and is padded if too small.
    """
    full = as_picture(image)
    half = full.resize((full.width // 2, full.height // 2), Image.Resampling.BILINEAR)
    return torch.stack([_view(picture, crop, forms, random) for picture in (full, half)])


def _view(
    picture: Image.Image, crop: int, forms: Sequence[str], random: np.random.Generator
) -> Tensor:
    width, height = min(crop, picture.width), min(crop, picture.height)
    left, top = random.integers([picture.width - width + 1, picture.height - height + 1]).tolist()
    form = COLOUR_FORMS[forms[int(random.integers(len(forms)))]]
    view = from_picture(form(picture.crop((left, top, left + width, top + height))))
    view = view.flip(-1) if random.random() < 0.5 else view
    return F.pad(view, (0, crop - width, 0, crop - height))


def contrastive_loss(embeddings: Tensor, classes: Tensor, temperature: float) -> Tensor:
    """The mean of Eq. 2 over N×K embeddings, each of which shares its class with another.

    L_i = −mean_{j ∈ P(i)} log(exp(φ_ij/τ) / Σ_{m ≠ i} exp(φ_im/τ)), for cosines φ.
    """
    unit = F.normalize(embeddings)
    itself = torch.eye(len(unit), dtype=torch.bool, device=unit.device)
    logits = (unit @ unit.T).to(torch.promote_types(unit.dtype, torch.float32)) / temperature
    positives = (classes[:, None] == classes) & ~itself
    attraction = (logits * positives).sum(1) / positives.sum(1)
    return (logits.masked_fill(itself, -torch.inf).logsumexp(1) - attraction).mean()


def initial_network(architecture: Architecture, seed: int) -> ContrastiveNetwork:
    """Where every training of this seed starts. Untrained, it is their control."""
    with seeded(seed_for(seed, "contrique")):
        return ContrastiveNetwork(architecture)


class ContrastiveTask(Task):
    """Pictures are distorted as they are loaded. An epoch is as long as pictures × 126 classes."""

    shares_norms = True

    def __init__(self, settings: Contrastive, paths: Sequence[str], seed: int) -> None:
        self.model: ContrastiveNetwork = initial_network(settings.architecture, seed)
        self.settings, self.paths, self.seed = settings, paths, seed
        self.steps = settings.optimiser.total_steps(len(paths) * len(CLASSES), settings.batch_size)
        self.rows, self.store = settings.batch_size, ImageStore()

    def __getitem__(self, step: int) -> Tensors:
        """Two 3×M×M `views` of each of this rank's pictures, and all ranks' 2N `classes`."""
        size, repeats = self.settings.batch_size, self.settings.per_class
        pictures = items_for_step(len(self.paths), size, step, seed_for(self.seed, "pictures"))
        drawn = items_for_step(len(CLASSES), -(-size // repeats), step, seed_for(self.seed, "kind"))
        classes = torch.tensor(drawn).repeat_interleave(repeats)[:size]
        views = []
        for slot in self.share.rows(size):
            picture, kind = pictures[slot], int(classes[slot])
            random, image = generator_for(self.seed, step, slot), self.store[self.paths[picture]]
            height, width = (min(side, self.settings.window or side) for side in image.shape[-2:])
            (window,) = random_window([image], height, width, random)
            distorted = distort(
                as_unit_range(window), *CLASSES[kind], random, stretch=self.settings.stretch
            )
            views.append(two_views(distorted, self.settings.crop, self.settings.forms, random))
        return {"views": torch.cat(views), "classes": classes.repeat_interleave(2)}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        own = self.model(batch["views"], self.settings.recompute).unflatten(0, (-1, 2))
        patches = self.share.joined(own, self.rows).flatten(0, 1)
        classes = batch["classes"].repeat_interleave(patches.shape[1])
        loss = contrastive_loss(patches.flatten(0, 1), classes, self.settings.temperature)
        return {"contrastive": loss}
