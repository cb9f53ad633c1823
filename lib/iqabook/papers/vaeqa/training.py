"""Training VAE-QA: a VAE without ratings, unless one is given, and then the head."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.imaging.colour import with_channels
from iqabook.io.checkpoints import describe_checkpoint, load_checkpoint, save_checkpoint, shipped
from iqabook.io.files import PathLike
from iqabook.io.images import ImageStore, as_unit_range, read_image, write_image
from iqabook.papers.vaeqa.model import (
    LATENT_CHANNELS,
    VAEQA,
    Frozen,
    ImageNetFeatures,
    VAEFeatures,
    VAEQANetwork,
    at_least,
    autoencoder,
    crop_scores,
    load_network,
)
from iqabook.papers.vaeqa.parameters import (
    VAE,
    Architecture,
    Autoencoding,
    ImageNet,
    Learning,
    ProbeRecipe,
    VAEQARecipe,
)
from iqabook.papers.vaeqa.probe import EncoderProbe, Probe, Probed
from iqabook.papers.vaeqa.released import locate, read_autoencoder
from iqabook.ratings.opinion import unit_quality
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for, items_for_step, random_window, seed_for
from iqabook.scoring.baselines import metric_scores
from iqabook.scoring.loader import in_jobs
from iqabook.stimuli.dead_leaves import dead_leaves
from iqabook.stimuli.photographs import COLOURFUL, bundled
from iqabook.training.features import FULL_REFERENCE
from iqabook.training.loop import train
from iqabook.training.memo import Memo, content
from iqabook.training.model import Fitted, Lesson, Model
from iqabook.training.probes import fit_weighting
from iqabook.training.task import Report, Task, Tensors, damaged_window, seeded

RECIPES = Path(__file__).with_name("recipes")
LEAVES_SIDE = 160
KIND = "vae"
# As in `probe_fr`'s recipe.
PROBE_PENALTY = 0.005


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


class VAEQATask(Task):
    """The mean squared error between a random crop's quality and its whole picture's.

    `pairs`, `validation` and `pool` have `reference`, `distorted`, and `quality` from 0 to 1.
    """

    def __init__(
        self,
        settings: Learning,
        design: VAE | ImageNet,
        encoder: Frozen,
        pairs: pd.DataFrame,
        validation: pd.DataFrame,
        seed: int,
        pool: pd.DataFrame | None = None,
    ) -> None:
        settings = settings.replace(pool=0) if pool is None else settings
        shared = settings.model_dump(include={"head", "crop", "crops", "reduce", "weighted"})
        architecture = Architecture(encoder=design, **shared)
        with seeded(seed_for(seed, "vae_qa")):
            self.model: VAEQANetwork = VAEQANetwork(architecture, encoder)
        self.settings, self.validation, self.seed = settings, validation, seed
        columns = ["reference", "distorted", "quality"]
        self.examples = pairs[columns].to_numpy().tolist()
        self.pool = [] if pool is None else pool[columns].to_numpy().tolist()
        if settings.pool and not self.pool:
            raise InputError("pool is above 0, but the pool has no pairs to train on")
        self.steps = settings.optimiser.total_steps(len(self.examples), settings.batch_size)
        self.rows = settings.batch_size + settings.pool
        self.store = ImageStore(reduced=settings.reduce)

    def __getitem__(self, step: int) -> Tensors:
        """This rank's `reference` and `distorted` crops, and the `quality` of all ranks'."""
        lists = (self.examples, self.settings.batch_size), (self.pool, self.settings.pool)
        chosen = [
            own[n] for own, count in lists for n in items_for_step(len(own), count, step, self.seed)
        ]
        crop = self.settings.crop

        def crops(slot: int) -> Tensor:
            random = generator_for(self.seed, step, slot)
            pair = [self.store[path] for path in chosen[slot][:2]]
            size = (min(side, crop) for side in pair[0].shape[-2:])
            cut = damaged_window(pair, next(size), next(size), random, self.settings.candidates)
            view = torch.stack([at_least(as_unit_range(window), crop) for window in cut])
            return view.flip(-1) if random.random() < 0.5 else view

        both = torch.stack([*self.map_items(crops, self.share.rows(self.rows))], 1)
        reference, distorted = (own.contiguous(memory_format=torch.channels_last) for own in both)
        quality = torch.tensor([float(example[2]) for example in chosen])
        return {"reference": reference, "distorted": distorted, "quality": quality}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        own = self.model(batch["reference"], batch["distorted"]).float()
        return {"squared_error": F.mse_loss(self.share.joined(own, self.rows), batch["quality"])}

    def validate(self) -> Report:
        """Of the mean over the centre crop and `validation_crops` random ones."""
        if self.validation.empty:
            return {}
        count, quality = self.settings.validation_crops, self.validation["quality"]
        device = next(self.model.parameters()).device
        found = crop_scores(self.model, self.validation, device, count, self.store)
        predicted = found["quality"].mean(1, dtype=float)
        both = pd.DataFrame({"quality": quality, "predicted": predicted})
        return {
            "validation_loss": float(((predicted - quality) ** 2).mean()),
            "validation_srcc": both.corr("spearman").to_numpy()[0, 1].item(),
            "validation_plcc": both.corr().to_numpy()[0, 1].item(),
        }

    def is_best(self, report: Report, earlier: Sequence[Report]) -> bool:
        """The paper's rule: PLCC or SRCC is higher than ever before."""
        keys = report.keys() & {"validation_srcc", "validation_plcc"}
        return any(report[key] > max([-1.0, *(other[key] for other in earlier)]) for key in keys)


def fit(recipe: VAEQARecipe, lesson: Lesson) -> Fitted:
    """With validation scenes, the last state that set a record on them is kept; else the last."""
    start = load_network(lesson.start) if lesson.start else None
    if start:
        recipe = recipe.replace(**start.architecture.model_dump(exclude={"encoder"}))
    frozen = (start.architecture.encoder, start.encoder) if start else encoder_of(recipe, lesson)
    rated, validation, pool = (
        part.assign(quality=unit_quality(part["mos"]))
        for part in (lesson.rated, lesson.validation, lesson.pool)
    )
    task = VAEQATask(recipe, *frozen, rated, validation, lesson.seed, pool if len(pool) else None)
    task.store = lesson.memo.pictures(reduced=recipe.reduce)
    if start:
        task.model.head.load_state_dict(start.head.state_dict())
    outcome = train(task, recipe.optimiser, lesson.memo.compute, lesson.label)
    return Fitted(task.model, task.model.architecture, outcome.reports)


def encoder_of(recipe: VAEQARecipe, lesson: Lesson) -> tuple[VAE | ImageNet, Frozen]:
    """The encoder that a recipe asks for, after its design."""
    design = recipe.vae.architecture
    seed = lesson.shared_seed if recipe.vae.shared else lesson.seed
    if recipe.encoder == "random":
        return design, VAEFeatures(initial_autoencoder(design, seed))
    if recipe.encoder != "vae":
        return recipe.encoder, ImageNetFeatures(recipe.encoder)
    vae = autoencoder_of(recipe.vae, lesson.pictures, seed, lesson.memo, lesson.label)
    return design, VAEFeatures(vae)


def autoencoder_of(
    settings: Autoencoding, pictures: list[str], seed: int, memo: Memo, label: str | None = None
) -> nn.Module:
    """The released VAE, or one trained once on the pictures; without any, on dead leaves."""
    if settings.checkpoint:
        return read_autoencoder(locate(settings.checkpoint, Path.cwd()), settings.architecture)

    def make(path: Path) -> None:
        task = VAETask(settings, pictures or _leaves(settings.leaves, seed, path), seed)
        train(task, settings.optimiser, memo.compute, label and "VAE")
        save_checkpoint(path, task.model, KIND, settings.architecture, {})

    key = [settings.model_dump(), [*map(content, pictures)], seed]
    return load_autoencoder(memo.file(key, make))


def _leaves(count: int, seed: int, beside: Path) -> list[str]:
    palettes = [with_channels(read_image(path), 3) for path in bundled(*COLOURFUL)]
    paths = [f"{beside.with_suffix('')}/{number}.png" for number in range(count)]
    for number, path in enumerate(paths):
        random, side = generator_for(seed, "VAE leaves", number), LEAVES_SIDE
        palette = palettes[number % len(palettes)]
        write_image(dead_leaves(side, side, palette, random, (random.uniform(2, 8), side)), path)
    return paths


def score(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, and of random crops the `centre` one's, each one's and their `mean`."""
    design = Architecture.checked(describe_checkpoint(checkpoint)["architecture"])
    if design.crops == "all":
        return metric_scores(lambda: {"score": VAEQA(checkpoint)}, pairs, memo.compute, "scoring")
    work = partial(crop_scores, count=design.crops)
    found = in_jobs(partial(load_network, checkpoint), work, pairs, "crops", memo.compute)
    scores, errors = (found[name].astype(float) for name in ("quality", "error"))
    columns = ["centre", *(f"crop_{number + 1}" for number in range(design.crops))]
    table, mean = pd.DataFrame(scores, pairs.index, columns), scores[:, 1:].mean(1)
    if design.weighted:
        table["mean"], mean = mean, np.average(scores[:, 1:], 1, errors[:, 1:])
    table.insert(0, "score", mean)
    return table


def fit_probe(recipe: ProbeRecipe, lesson: Lesson) -> Fitted:
    """The weights of the distances in the recipe's encoder."""
    design, encoder = encoder_of(recipe, lesson)
    probe = Probe(encoder, recipe.centre)
    examples = probe.examples(lesson.all_rated, FULL_REFERENCE, lesson.memo)
    probe.regressor = fit_weighting(*examples, PROBE_PENALTY)
    return Fitted(probe, Probed(encoder=design, centre=recipe.centre))


def score_probe(checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The probe's scores, from features that are kept."""
    probe = EncoderProbe(checkpoint).probe
    features = torch.from_numpy(probe.of(pairs, memo)[FULL_REFERENCE])
    return pd.DataFrame(probe.regressor(features).numpy())


MODELS = [
    Model(VAEQA, VAEQARecipe, fit, RECIPES, "tiled", shipped=shipped("vaeqa"), score=score),
    Model(EncoderProbe, ProbeRecipe, fit_probe, RECIPES, score=score_probe, on_features=True),
]
