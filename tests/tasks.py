"""A tiny training task of every model."""

from functools import cache

import torch

from iqabook.datasets.manifest import read_manifest
from iqabook.papers.cfiqa.parameters import Architecture
from iqabook.papers.cfiqa.training import CFIQATask
from iqabook.papers.coniqa.training import ConIQATask, Pairs
from iqabook.papers.contrique.training import ContrastiveTask
from iqabook.papers.vaeqa.model import VAEFeatures
from iqabook.papers.vaeqa.training import VAEQATask, VAETask, initial_autoencoder
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.profiles import profile_parameters
from iqabook.stimuli.targets import Targets
from iqabook.training.deep_cgh import DeepCGHTask
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe
from support import ROOT

MODELS = ("deep_cgh", "coniqa", "cfiqa", "contrique", "vae", "vae_qa")


@cache
def settings_of(profile):
    return Parameters.checked(profile_parameters(ROOT, profile))


@cache
def recipe_of(model, name="smoke"):
    return read_recipe(find_model(model), name)


def tiny_task(name, manifest, dropout=0):
    """Most batches have an odd size, so that two ranks get unequal parts."""
    pairs = read_manifest(manifest).pairs
    paths = [*pairs["reference"].unique()]
    if name == "deep_cgh":
        smoke = settings_of("smoke")
        targets = Targets(pairs.assign(path=pairs["reference"]), smoke.display, 0, "test")
        return DeepCGHTask(smoke.deepcgh.replace(batch_size=3), targets, targets[0], 0)
    if name == "coniqa":
        settings = recipe_of("coniqa").replace(consistency_after=0)
        settings = settings.replace(batch=settings.batch.replace(unlabelled=1))
        return ConIQATask(settings, Pairs(pairs, pairs, pairs), 0, pairs[:2])
    if name == "cfiqa":
        settings = recipe_of("cfiqa").replace(score_weight=0)  # leaves some weights unused
        design = Architecture(backbone="alexnet", size=32, head=settings.head)
        views = torch.rand(len(pairs), 1, 2, 1152, generator=torch.Generator().manual_seed(0)) / 200
        return CFIQATask(design, settings, views, pairs["mos"] / 5, pairs["source"], 0)
    if name == "contrique":
        settings = recipe_of("contrique").encoder.replace(batch_size=5, per_class=2)
        return ContrastiveTask(settings, paths, 0)
    if name == "vae":
        return VAETask(recipe_of("vae_qa").vae.replace(batch_size=3), paths, 0)
    settings, design = (
        recipe_of("vae_qa").replace(batch_size=3),
        recipe_of("vae_qa").vae.architecture,
    )
    settings = settings.replace(head=settings.head.replace(map_dropout=dropout, dropout=dropout))
    rated, encoder = (
        pairs.assign(quality=pairs["mos"] / 5),
        VAEFeatures(initial_autoencoder(design, 0)),
    )
    return VAEQATask(settings, design, encoder, rated, rated[:4], 0)
