"""Training a VAE on unlabelled pictures, and storing it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from iqabook.io.checkpoints import load_checkpoint
from iqabook.io.files import PathLike
from iqabook.io.images import ImageStore, as_unit_range
from iqabook.papers.vaeqa.crops import at_least
from iqabook.papers.vaeqa.encoders import LATENT_CHANNELS, autoencoder
from iqabook.papers.vaeqa.parameters import VAE, Autoencoding
from iqabook.runtime.seeds import generator_for, items_for_step, random_window, seed_for
from iqabook.training.task import Task, Tensors, seeded

KIND = "vae"


def initial_autoencoder(design: VAE, seed: int) -> Any:
    """A VAE with diffusers' random weights. Its encoder is the random control."""
    with seeded(seed_for(seed, KIND)):
        return autoencoder(design).to(memory_format=torch.channels_last)


def load_autoencoder(path: PathLike) -> Any:
    """The VAE in a checkpoint that holds a whole one."""
    return load_checkpoint(path, KIND, lambda stored: initial_autoencoder(VAE.checked(stored), 0))


@torch.no_grad()
def reconstruction(vae: Any, images: Tensor) -> Tensor:
    """N×3×H×W images in [0, 1], decoded from the mean of their latents. 8 must divide H and W."""
    return ((vae(2 * images - 1).sample + 1) / 2).clamp(0, 1)


class VAETask(Task):
    """The negative ELBO per sample: |x − x̂| + kl_weight · KL(q(z|x) ‖ N(0, I)) / (3·H·W)."""

    def __init__(self, settings: Autoencoding, paths: Sequence[str], seed: int) -> None:
        self.model: Any = initial_autoencoder(settings.architecture, seed)
        _ease_start(self.model)
        self.settings, self.paths, self.seed = settings, paths, seed_for(seed, KIND)
        self.steps = settings.optimiser.total_steps(len(paths), settings.batch_size)
        self.rows, self.store = settings.batch_size, ImageStore()

    def __getitem__(self, step: int) -> Tensors:
        """This rank's `images` in [−1, 1], and the `noise` that samples their latents."""
        chosen = items_for_step(len(self.paths), self.rows, step, self.seed)
        crop = self.settings.crop
        images, noise = [], []
        for slot in self.share.rows(self.rows):
            random = generator_for(self.seed, step, slot)
            picture = self.store[self.paths[chosen[slot]]]
            height, width = (min(side, crop) for side in picture.shape[-2:])
            (window,) = random_window([picture], height, width, random)
            view = _tinted(at_least(as_unit_range(window), crop), random)
            images.append(view.flip(-1) if random.random() < 0.5 else view)
            noise.append(torch.tensor(random.normal(size=(LATENT_CHANNELS, crop // 8, crop // 8))))
        batch = (2 * torch.stack(images) - 1).contiguous(memory_format=torch.channels_last)
        return {"images": batch, "noise": torch.stack(noise).float()}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        images = batch["images"]
        posterior = self.model.encode(images).latent_dist
        decoded = self.model.decode(posterior.mean + posterior.std * batch["noise"]).sample
        terms = {
            "reconstruction": (decoded - images).abs().mean((1, 2, 3)),
            "kl": self.settings.kl_weight * posterior.kl() / images[0].numel(),
        }
        return {name: self.share.joined(own, self.rows).mean() for name, own in terms.items()}


@torch.no_grad()
def _ease_start(vae: Any) -> None:
    """Start near the identity, with silent residual branches and hardly any noise.

    From random weights, a short training never learns to pass colour through.
    """
    for name, weights in vae.named_parameters():
        if ".conv2." in name or ".to_out." in name or name.endswith(".bias"):
            weights.zero_()
        elif weights.ndim == 4 and ".conv1." not in name:
            weights.copy_(nn.init.dirac_(torch.empty_like(weights)) + 0.3 * weights)
    vae.quant_conv.bias[LATENT_CHANNELS:] = -8


def _tinted(image: Tensor, random: np.random.Generator) -> Tensor:
    """Each channel moved up to half-way to black or white, since many pictures are grey."""
    level, weight = torch.tensor(random.random((2, 3, 1, 1)), dtype=image.dtype)
    return image.lerp(level.round(), weight / 2)
