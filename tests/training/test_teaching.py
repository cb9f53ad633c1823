"""Learning from the model-labelled pool: beside rated pairs, and before them."""

import numpy as np
import pandas as pd
import pytest
import torch

from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.rated import no_pairs, visible_alone
from iqabook.papers.coniqa.training import ConIQATask, Pairs
from iqabook.papers.vaeqa.training import VAEQATask
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.stimuli.varied import in_colour, random_distortion
from iqabook.training.linear import fit_ridge, ridge_towards
from support import photo
from tasks import recipe_of, tiny_task

CONIQA = recipe_of("coniqa")


@pytest.fixture
def pairs(manifest):
    return read_manifest(manifest).pairs


def test_coniqas_batches_hold_the_pools_pairs_after_the_same_rated_ones(pairs):
    settings = CONIQA.replace(batch=CONIQA.batch.replace(rated=3, pool=2))
    alone = ConIQATask(settings, Pairs(pairs, pairs, pairs), 0)[5]
    beside = ConIQATask(settings, Pairs(pairs, pairs, pairs, pairs.assign(mos=2.25)), 0)[5]
    assert beside["score"][:5].tolist() == [*alone["score"][:3].tolist(), 2.25, 2.25]
    assert torch.equal(beside["rendering"][:3], alone["rendering"][:3])
    with pytest.raises(InputError, match="no pool pairs"):
        ConIQATask(settings, Pairs(pairs, pairs, pairs, no_pairs()), 0)


def test_vae_qas_batches_hold_the_pools_pairs(manifest, pairs):
    plain, rated = tiny_task("vae_qa", manifest), pairs.assign(quality=1.0)
    given = plain.settings.replace(pool=2), plain.model.architecture.encoder, plain.model.encoder
    batch = VAEQATask(*given, rated, rated, 0, pairs.assign(quality=0.25))[0]
    assert batch["quality"].tolist() == [1, 1, 1, 0.25, 0.25]
    with pytest.raises(InputError, match="the pool has no pairs"):
        VAEQATask(*given, rated, rated, 0, rated[:0])


def test_a_checkpoint_from_before_consistency_training_is_never_kept(pairs):
    settings = CONIQA.replace(consistency_after=0.5, optimiser=CONIQA.optimiser.replace(steps=100))
    task = ConIQATask(settings, Pairs(pairs, pairs, pairs), 0)
    losses = {25: 0.3, 50: 0.1, 75: 0.4, 100: 0.5}
    reports = [{"step": step, "validation_loss": loss} for step, loss in losses.items()]
    assert [task.is_best(r, reports[:n]) for n, r in enumerate(reports)] == [0, 0, 1, 0]


def test_cfiqas_distances_keep_their_spread_so_that_folds_can_be_pooled(manifest):
    task = tiny_task("cfiqa", manifest)
    before = task.model(task.views).detach()
    after = task.trained(Compute())(task.views)
    assert not torch.equal(after, before)
    assert after.std().item() == pytest.approx(before.std().item(), rel=1e-4)


def test_a_ridge_with_too_few_ratings_keeps_what_the_pool_taught():
    random = np.random.default_rng(0)
    true, features = random.normal(size=50), random.normal(size=(220, 50))
    opinion = 2 * features @ true + 3
    known = (features[:12], opinion[:12]), (features[12:20], opinion[12:20])

    def error(weights, intercept):
        return np.abs(features[20:] @ weights + intercept - opinion[20:]).mean()

    assert error(*ridge_towards(true, *known)) < 1e-6 < 1 < error(*fit_ridge(*known))


@pytest.mark.parametrize("marks", [[True, False], ["True", "False"]])
def test_a_mark_holds_in_memory_and_as_a_manifests_text(marks):
    assert visible_alone(pd.DataFrame({"needs_reference": marks})).index.tolist() == [1]


def test_a_grey_picture_is_tinted_within_range():
    grey = torch.linspace(0, 1, 64).view(1, 8, 8)
    tinted = in_colour(grey, np.random.default_rng(0))
    assert (tinted.min(), tinted.max()) == (0, 1)
    assert tinted.std(0).max() > 0.02
    assert (tinted.flatten(1).diff() >= 0).all()


def test_unlabelled_pairs_can_be_of_the_rated_pairs_kinds():
    image, kinds = photo(height=64, width=64)[0], ["jpeg", "gaussian_blur"]
    drawn = {random_distortion(image, np.random.default_rng(n), kinds)[1] for n in range(12)}
    assert drawn == {*kinds}
    with pytest.raises(InputError, match="no distortion gblur; there are gaussian_blur"):
        random_distortion(image, np.random.default_rng(0), ["gblur"])
