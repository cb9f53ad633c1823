"""Our probes, their regressions, and the other parts that the models for KADID-10k rest on."""

import numpy as np
import pandas as pd
import pytest
import torch
from scipy import stats

from iqabook.io.images import ImageStore, write_image
from iqabook.papers.coniqa.model import ConIQA, ConIQANetwork, place_weights
from iqabook.papers.coniqa.parameters import Architecture
from iqabook.training.linear import SceneRidge
from iqabook.training.probes import Weighting, channel_distances, fit_weighting, taps
from iqabook.training.task import damaged_window, seeded
from support import noisy, photo


def maps(seed):
    random = torch.Generator().manual_seed(seed)
    return [torch.rand(2, c, side, side, generator=random) for c, side in ((3, 8), (5, 4))]


def test_the_three_distances_follow_their_formulas():
    x, y = maps(0)[0], maps(1)[0]
    gap = (x / x.norm(dim=1, keepdim=True) - y / y.norm(dim=1, keepdim=True)) ** 2
    covariance = (x * y).mean((2, 3)) - x.mean((2, 3)) * y.mean((2, 3))
    spread = x.var((2, 3), False) + y.var((2, 3), False)
    structure = (2 * covariance + 1e-3) / (spread + 1e-3)
    expected = torch.cat([gap.mean((2, 3)), (gap**2).mean((2, 3)).sqrt(), 1 - structure], 1)
    torch.testing.assert_close(channel_distances(taps([x]), taps([y])), expected)


def test_a_copy_scores_five_with_a_finite_gradient_and_the_map_averages_to_the_sum():
    x, y, head = maps(0), maps(1), Weighting(8)
    head.weights, head.exponent = torch.linspace(0.1, 1, 24), torch.tensor(0.6)
    copy = [own.clone().requires_grad_() for own in x]
    (scores := head(channel_distances(taps(x), taps(copy)))).sum().backward()
    assert scores.tolist() == pytest.approx([5, 5])
    assert all(own.grad.isfinite().all() for own in copy)
    local = head.local(taps(x), taps(y), torch.Size([8, 8]))
    torch.testing.assert_close(
        local.mean((1, 2, 3)), channel_distances(taps(x), taps(y)) @ head.weights
    )


def test_the_weighting_finds_planted_weights_although_two_sets_have_other_scales():
    features = np.random.default_rng(0).lognormal(0, 1, (600, 6))
    quality, second = 1 / (1 + features[:, 0] + 0.25 * features[:, 1]), np.arange(600) % 2
    pairs = pd.DataFrame({"mos": np.where(second, 3 + 2 * quality, 1 + 3 * quality)})
    weights = fit_weighting(features, pairs.assign(origin=second), 1e-6).weights
    assert weights[1] / weights[0] == pytest.approx(0.25, abs=0.02)
    assert weights[2:].max() < 0.02 * weights[0]


def scenes(random, count):
    """One feature follows quality. A hundred follow the scene, as a little of opinion does."""
    scene, quality = np.arange(count).repeat(10), random.normal(size=10 * count)
    content = random.normal(size=(count, 100))[scene] + random.normal(0, 0.05, (10 * count, 100))
    clue = quality + random.normal(0, 0.5, 10 * count)
    pairs = pd.DataFrame({"mos": quality + random.normal(0, 0.7, count)[scene], "source": scene})
    return np.column_stack([clue, content]), pairs


def test_mistrusting_content_carries_over_to_new_scenes_better_than_a_plain_ridge():
    random = np.random.default_rng(0)
    training, (features, pairs) = scenes(random, 12), scenes(random, 200)

    def agreement(power):
        weights, _ = SceneRidge(penalty=1000, content_power=power).fit(*training)
        return stats.spearmanr(features @ weights, pairs["mos"]).statistic

    assert agreement(1) > max(agreement(0) + 0.1, 0.65)


def test_each_set_has_its_own_offset():
    x = np.random.default_rng(0).normal(size=(200, 2))
    second = np.arange(200) % 2
    x[:, 1] += 3 * second  # it tells the sets apart, and says nothing within either
    pairs = pd.DataFrame({"mos": x[:, 0] + 2 * second, "source": range(200), "origin": second})
    ridge, pairs = SceneRidge(penalty=1e-3, content_power=0), pairs.astype({"origin": str})
    assert ridge.fit(x, pairs)[0] == pytest.approx([1, 0], abs=1e-3)


def test_a_training_window_finds_a_local_defect():
    clean = torch.zeros(3, 96, 96, dtype=torch.uint8)
    damaged, random = clean.clone(), np.random.default_rng(0)
    damaged[:, 40:52, 40:52] = 255

    def hits(candidates):
        drawn = (damaged_window([clean, damaged], 24, 24, random, candidates) for _ in range(200))
        return np.mean([bool(own.any()) for _, own in drawn])

    assert hits(1) < 0.35 < 0.75 < hits(12)


@pytest.mark.parametrize("side", [32, 37, 64])
def test_coniqas_options_fold_at_any_size_and_no_picture_beats_a_copy(side):
    options = {"luma_chroma": True, "interleave": 2, "weighted": True, "log_gain": 20}
    design = Architecture(channels=3, width=4, log_difference=True, headroom=0, **options)
    with seeded(0):
        network = ConIQANetwork(design).eval()
    x = photo("astronaut", side, side + 3)
    changed = torch.cat([noisy(x, sigma) for sigma in (0.003, 0.03, 0.3)])
    x = x.expand_as(changed)
    torch.testing.assert_close(ConIQA(network).network(x, changed), network(x, changed))
    assert [own.mean().item() for own in place_weights(x, changed, design, 5)] == pytest.approx(
        [1] * 5
    )
    for sign in (1, -1):  # one of the two would put some change above the copy
        network.architecture = design.replace(anchored=True)
        network.blocks[0].first.difference_norm.weight.data *= sign
        folded = ConIQA(network).network
        assert (folded(x, changed) <= folded(x, x) + 1e-6).all()


def test_reduced_pictures_are_shared_through_a_folder_until_their_file_changes(tmp_path):
    path, folder = str(tmp_path / "a.png"), tmp_path / "reduced"
    write_image(photo("astronaut", 400, 400)[0], path)
    first = (store := ImageStore(reduced=True, folder=folder))[path]
    assert store.size == 0
    assert first.equal(ImageStore(reduced=True)[path])
    (copy,) = folder.iterdir()
    np.save(copy, np.zeros((3, 1, 1), np.uint8))
    assert ImageStore(reduced=True, folder=folder)[path].shape == (3, 1, 1)
    write_image(1 - photo("astronaut", 400, 400)[0], path)
    assert ImageStore(reduced=True, folder=folder)[path].float().mean() != first.float().mean() > 0
