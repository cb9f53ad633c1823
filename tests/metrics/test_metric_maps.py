"""Local quality maps, and pooling by saliency."""

import pytest
import torch
import torch.nn.functional as F

import iqabook
from iqabook.metrics.catalogue import BASELINES
from iqabook.metrics.saliency import sdsp
from iqabook.runtime.errors import InputError
from support import noisy, photo, skip_unless_cached

WITH_MAPS = [
    n for n, kind in BASELINES.items() if hasattr(kind, "quality_map") and "squeeze" not in n
]
WEIGHTED = {"ssim_saliency": "ssim_fullres", "fsim_saliency": "fsim", "gmsm_saliency": "gmsm"}


@pytest.fixture
def pair():
    """Noise in the left half only."""
    x = photo("coffee", 96, 160)
    return x, torch.cat([noisy(x, 0.15)[..., :80], x[..., 80:]], -1)


@pytest.mark.parametrize("name", WITH_MAPS)
def test_the_map_shows_where_the_damage_is(name, pair):
    skip_unless_cached(*BASELINES[name].pretrained)
    metric = iqabook.metric(name)
    change = (metric.quality_map(*pair) - metric.quality_map(pair[0], pair[0])).abs()
    left, _, right = change.tensor_split(3, -1)
    assert change.shape[:2] == (1, 1)
    assert left.mean() > 4 * right.mean()


@pytest.mark.parametrize(("name", "pool"), [("ssim", torch.mean), ("gmsd", torch.std)])
def test_the_score_pools_the_map(name, pool, pair):
    metric = iqabook.metric(name)
    assert pool(metric.quality_map(*pair)).item() == pytest.approx(metric(*pair).item(), rel=1e-5)


@pytest.mark.parametrize(("name", "plain"), WEIGHTED.items())
def test_saliency_decides_what_counts(name, plain, pair):
    metric, unweighted = iqabook.metric(name), iqabook.metric(plain)(*pair).item()
    left = F.pad(torch.ones(1, 1, 96, 60), (0, 100))
    assert metric(*pair, torch.full_like(left, 255)).item() == pytest.approx(unweighted, rel=1e-5)
    assert metric(*pair, left) < unweighted < metric(*pair, left.flip(-1))
    assert metric(*pair) == metric(*pair, sdsp(pair[0]))
    for bad, message in ((left[..., 1:], "shape"), (-left, "not negative"), (0 * left, "above 0")):
        with pytest.raises(InputError, match=message):
            metric(*pair, bad)


def test_squeezenet_is_tapped_as_torchvision_runs_it(squeezenet_stand_in, pair):
    from torchvision.models import squeezenet1_1

    official = squeezenet1_1()
    official.load_state_dict(torch.load(squeezenet_stand_in / "official.pth"))
    backbone = iqabook.metric("lpips_squeeze", squeezenet_stand_in).backbone
    features = list(backbone(pair[0]))
    assert [layer.shape[1] for layer in features] == [64, 128, 256, 384, 384, 512, 512]
    expected = official.features((pair[0] - backbone.mean) / backbone.std)
    torch.testing.assert_close(features[-1], expected, atol=1e-4, rtol=1e-4)
