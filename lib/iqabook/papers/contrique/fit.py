"""Training CONTRIQUE: the encoder without ratings, and then a regression on its features."""

from functools import partial
from pathlib import Path

import pandas as pd
import torch
from torch import Tensor

from iqabook.evaluation.regression import fit_ridge, ridge_towards
from iqabook.io.checkpoints import describe_checkpoint, load_checkpoint, save_checkpoint, shipped
from iqabook.papers.contrique.leaves import TEXTURES, write_leaves
from iqabook.papers.contrique.metric import CONTRIQUE, CONTRIQUEFullReference, identity
from iqabook.papers.contrique.network import (
    ENCODER_KIND,
    ContrastiveNetwork,
    Encoder,
    ScoringNetwork,
    load_network,
    scoring_network,
    unit_means,
)
from iqabook.papers.contrique.parameters import Architecture, CONTRIQUERecipe, Scorer
from iqabook.papers.contrique.task import ContrastiveTask, initial_network
from iqabook.stimuli.photographs import COLOURFUL, bundled
from iqabook.training.features import FULL_REFERENCE, NO_REFERENCE, Extractor
from iqabook.training.loop import train
from iqabook.training.memo import Memo, content
from iqabook.training.model import Fitted, Lesson, Model


class EncoderFeatures(Extractor):
    """k (Eq. 3), and with a reference its difference from k_ref (Eq. 4)."""

    def __init__(self, encoder: Encoder) -> None:
        super().__init__()
        self.encoder, self.key = encoder.eval(), [identity(encoder), encoder.local_difference]

    def maps(self, images: Tensor) -> list[Tensor]:
        return self.encoder.maps(images)

    def forward(self, maps: list[Tensor], reference: list[Tensor] | None) -> dict[str, Tensor]:
        compared = {FULL_REFERENCE: self.encoder.difference(reference, maps)} if reference else {}
        return {NO_REFERENCE: unit_means(maps)} | compared


def fit(recipe: CONTRIQUERecipe, lesson: Lesson) -> Fitted:
    """Both regressors if there are references. They shrink towards those of a start."""
    network, priors = initial_network(recipe.encoder.architecture, lesson.shared_seed), {}
    if lesson.start:
        start, design = _scorer(lesson.start)
        plain = Architecture.checked(design.model_dump(exclude={"full_reference", "anchored"}))
        network = initial_network(plain, lesson.shared_seed)
        network.encoder, priors = start.encoder, start.regressors.state_dict()
    elif recipe.checkpoint:
        network = load_network(recipe.checkpoint)
    history = pd.DataFrame()
    if recipe.train_encoder:
        (network, history), priors = _trained(network, recipe, lesson), {}
    features, regressors = EncoderFeatures(network.encoder), {}
    for form in (NO_REFERENCE, FULL_REFERENCE)[: 1 + ("reference" in lesson.rated)]:
        ridge = recipe.blind if form == NO_REFERENCE else recipe.compared
        prior = priors[key][0].numpy() if (key := f"{form}.weight") in priors else None
        if ridge:
            rated = [lesson.rated, lesson.pool, lesson.validation]
            examples = features.examples(rated, form, lesson.memo)
            regressors[form] = ridge.fit(*examples, prior)
        else:
            rows = features.rows(lesson, form)
            regressors[form] = fit_ridge(*rows) if prior is None else ridge_towards(prior, *rows)
    return Fitted(*scoring_network(network, regressors, bool(recipe.compared)), history)


def _trained(
    network: ContrastiveNetwork, recipe: CONTRIQUERecipe, lesson: Lesson
) -> tuple[ContrastiveNetwork, pd.DataFrame]:
    """After contrastive training, which all splits with the same pictures share."""
    given = lesson.unlabelled.get("reference", lesson.unlabelled["distorted"]).unique().tolist()
    settings, seed, memo = recipe.encoder, lesson.shared_seed, lesson.memo

    def make(path: Path) -> None:
        paths, folder = given, path.with_suffix("")
        if not given:
            sources = bundled(*COLOURFUL), {folder: bundled(*TEXTURES)}
            paths = write_leaves(recipe.leaves, *sources, seed, memo.compute)[folder]
        task = ContrastiveTask(settings, paths, seed)
        task.model = network
        history = train(task, settings.optimiser, memo.compute, lesson.label).reports
        reports = {str(name): own.tolist() for name, own in history.items()}
        save_checkpoint(path, network, ENCODER_KIND, network.architecture, reports)

    pictures = [*map(content, given)] or recipe.leaves.model_dump()
    path = memo.file([identity(network.encoder), settings.model_dump(), pictures, seed], make)
    return load_network(path), pd.DataFrame(describe_checkpoint(path)["training_data"])


def score(form: str, checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    network = _scorer(checkpoint)[0]
    features = EncoderFeatures(network.encoder).of(pairs, memo)[form]
    return pd.DataFrame(network.regressors[form](torch.from_numpy(features)).detach().numpy())


def _scorer(path: Path) -> tuple[ScoringNetwork, Scorer]:
    design = Scorer.checked(describe_checkpoint(path)["architecture"])
    return load_checkpoint(path, CONTRIQUE.name, lambda _: ScoringNetwork(design)), design


_form = partial(
    Model,
    recipe=CONTRIQUERecipe,
    fit=fit,
    recipes=Path(__file__).with_name("recipes") / "contrique",
    default="every_stage",
    kind=CONTRIQUE.name,
    shipped=shipped("contrique"),
    on_features=True,
)
MODEL = _form(CONTRIQUE, score=partial(score, NO_REFERENCE))
FULL_REFERENCE_MODEL = _form(CONTRIQUEFullReference, score=partial(score, FULL_REFERENCE))
