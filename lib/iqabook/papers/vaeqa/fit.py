"""Training VAE-QA: a VAE without ratings, unless one is given, and then a head on its encoder."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from torch import nn

from iqabook.imaging.colour import with_channels
from iqabook.io.checkpoints import save_checkpoint, shipped
from iqabook.io.images import read_image, write_image
from iqabook.papers.vaeqa.encoders import Frozen, ImageNetFeatures, VAEFeatures
from iqabook.papers.vaeqa.metric import VAEQA, scores_and_errors
from iqabook.papers.vaeqa.network import load_network
from iqabook.papers.vaeqa.parameters import VAE, Autoencoding, ImageNet, VAEQARecipe
from iqabook.papers.vaeqa.pretraining import KIND, VAETask, initial_autoencoder, load_autoencoder
from iqabook.papers.vaeqa.released import locate, read_autoencoder
from iqabook.papers.vaeqa.task import VAEQATask
from iqabook.ratings.opinion import unit_quality
from iqabook.runtime.devices import pick_device
from iqabook.runtime.seeds import generator_for
from iqabook.runtime.workers import parallel_map, table_jobs
from iqabook.stimuli.dead_leaves import dead_leaves
from iqabook.stimuli.photographs import COLOURFUL, bundled
from iqabook.training.loop import train
from iqabook.training.memo import Memo, content
from iqabook.training.model import Fitted, Lesson, Model

RECIPES = Path(__file__).with_name("recipes")
LEAVES_SIDE = 160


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
    given = lesson.unlabelled.get("reference", lesson.unlabelled["distorted"]).unique().tolist()
    vae = autoencoder_of(recipe.vae, given, seed, lesson.memo, lesson.label)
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
    """The metric's scores, those of the `centre` crop and each random one, and their `mean`."""
    work, jobs = partial(_crops, checkpoint, memo), table_jobs(pairs, pairs["reference"])
    return pd.concat(parallel_map(work, jobs, "crops", memo.compute, "device")).loc[pairs.index]


def _crops(checkpoint: Path, memo: Memo, pairs: pd.DataFrame) -> pd.DataFrame:
    network = load_network(checkpoint).to(pick_device(memo.compute.device))
    design = network.architecture
    store = memo.pictures(reduced=design.reduce)
    (scores,), errors = scores_and_errors([network], pairs, design.crops, store)
    columns = ["centre", *(f"crop_{number + 1}" for number in range(design.crops))]
    table, mean = pd.DataFrame(scores, pairs.index, columns), scores[:, 1:].mean(1)
    if design.weighted:
        table["mean"], mean = mean, np.average(scores[:, 1:], 1, errors[:, 1:])
    table.insert(0, "score", mean)
    return table


MODEL = Model(VAEQA, VAEQARecipe, fit, RECIPES, shipped=shipped("vaeqa"), score=score)
