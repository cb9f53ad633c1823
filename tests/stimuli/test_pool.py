"""The model-labelled pool's distortions and labels, and the viewing distance of its learners."""

import pickle

import numpy as np
import pytest
import torch

from iqabook.imaging.filters import at_viewing_distance
from iqabook.io.images import ImageStore, as_unit_range, read_image, write_image
from iqabook.ratings.opinion import matched_quantiles
from iqabook.stimuli.kadid.catalogue import DISTORTIONS
from iqabook.stimuli.varied import WEIGHTS, probes, random_distortion
from support import noisy, photo


def test_draws_are_seeded_and_run_from_invisible_to_gross_over_every_kind():
    image = photo(height=64, width=64)[0]
    drawn = [random_distortion(image, np.random.default_rng(seed)) for seed in range(400)]
    assert {name for _, name, _ in drawn} == set(WEIGHTS) > set(DISTORTIONS)
    images = torch.stack([distorted for distorted, _, _ in drawn])
    assert 0 <= images.min() < images.max() <= 1
    errors = 255 * (images - image).abs().mean((1, 2, 3))
    assert errors.min() < 1 < 40 < errors.max()
    assert torch.equal(random_distortion(image, np.random.default_rng(7))[0], images[7])


def test_the_probes_are_as_strong_as_their_names_say():
    changed = probes(grey := torch.full((3, 96, 96), 100 / 255))
    assert torch.allclose(changed["shift 5"] - grey, torch.tensor(5 / 255))
    assert 255 * (changed["noise 10"] - grey).std() == pytest.approx(10, rel=0.02)
    assert probes(photo()[0])["grey"].std(0).max() == 0


def test_a_teacher_takes_the_anchors_scale():
    anchor, opinion = np.linspace(0.5, 0.9, 41), np.linspace(4, 2, 41)
    labels = matched_quantiles([0.1, 0.5, 0.7, 0.9, 0.95, 1], anchor, opinion, perfect=1)
    assert labels == pytest.approx([2, 2, 3, 4, 4.5, 5])


@pytest.mark.parametrize(("side", "seen"), [(383, 383), (384, 192), (512, 256)])
def test_training_and_scoring_see_the_same_reduced_picture(tmp_path, side, seen):
    write_image(noisy(photo(height=side, width=side))[0], path := str(tmp_path / "a.png"))
    stored = pickle.loads(pickle.dumps(ImageStore(reduced=True)))[path]
    assert stored.shape == (3, seen, seen)
    assert torch.equal(as_unit_range(stored), at_viewing_distance(read_image(path)))
