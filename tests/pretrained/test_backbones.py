"""Backbones against torchvision's own networks, from random files in the official formats."""

import pytest
import torch
import torch.nn.functional as F
from torchvision import models

from iqabook.papers.cfiqa.model import load_backbone
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import CAFFE_MEAN, SOURCES, load_weights
from iqabook.runtime.errors import InputError
from iqabook.training.task import seeded
from support import photo, skip_unless_cached

DOWNLOADED = ["squeezenet1_1", "vgg19", "resnet18", "resnet34", "resnet50"]


@pytest.mark.parametrize("name", DOWNLOADED)
def test_official_files_give_torchvisions_features(name, tmp_path):
    assert SOURCES[name].file.address == models.get_model_weights(name).IMAGENET1K_V1.url
    with seeded(0):
        official = models.get_model(name).eval()
    # As in the official files, which are older than this counter. VGG's classifier is only large.
    kept = {k: v for k, v in official.state_dict().items() if not k.endswith("tracked")}
    torch.save({k: v for k, v in kept.items() if "classifier" not in k}, tmp_path / "file.pth")
    backbone, image = Backbone(name, SOURCES[name].extract(tmp_path / "file.pth")), photo(height=64)
    features = list(backbone.train()(image))
    assert [maps.shape[1] for maps in features] == list(TAPS[name].values())

    trunk = list(official.children())[:-2] if "resnet" in name else official.features[:36]
    expected = torch.nn.Sequential(*trunk)((image - backbone.mean) / backbone.std)
    torch.testing.assert_close(features[-1], expected, atol=1e-4 * expected.max().item(), rtol=0)


@pytest.mark.parametrize("name", ["alexnet", "vgg16"])
def test_torchvisions_format_gives_what_the_copy_holds(name, tmp_path):
    """LPIPS's layers come from its authors' package; the convolutions are put in by the test."""
    skip_unless_cached(name, "lpips_squeeze")
    source = SOURCES[name]
    assert source.file.address == models.get_model_weights(name).IMAGENET1K_V1.url
    copied = load_weights(name)
    with torch.device("meta"):
        keys = [key for key in models.get_model(name).state_dict() if key.startswith("features")]
    official = {
        key: copied[f"convolutions.{number // 2}.{key.rpartition('.')[2]}"]
        for number, key in enumerate(keys)
    }
    torch.save(official, tmp_path / "file.pth")
    torch.testing.assert_close(source.extract(tmp_path / "file.pth"), copied, atol=0, rtol=0)


def test_timms_weights_give_the_features_of_torchvisions_network():
    skip_unless_cached("resnet18_a1")
    official, weights = models.resnet18().eval(), load_weights("resnet18_a1")
    official.load_state_dict(weights)
    backbone, image = Backbone("resnet18_a1", weights), photo(height=64)
    trunk = torch.nn.Sequential(*list(official.children())[:-2])
    expected = trunk((image - backbone.mean) / backbone.std)
    torch.testing.assert_close([*backbone(image)][-1], expected, atol=1e-4, rtol=1e-4)


def test_wrong_weights_are_refused():
    with pytest.raises(InputError, match="not the weights of resnet34"):
        Backbone("resnet34", models.resnet18().state_dict())


def test_an_rcf_checkpoint_gives_its_trunks_features(tmp_path):
    image, state, channels = photo(height=35, width=50), {}, 3
    x = (255 * image - torch.tensor(CAFFE_MEAN).view(3, 1, 1)).flip(1)
    for stage, (count, width) in enumerate([(2, 64), (2, 128), (3, 256), (3, 512), (3, 512)], 1):
        x = F.max_pool2d(x, 2, 1 if stage == 5 else 2, ceil_mode=True) if stage > 1 else x
        for number in range(1, count + 1):
            spread = 2 if stage == 5 else 1
            with seeded(number):
                layer = torch.nn.Conv2d(channels, width, 3, padding=spread, dilation=spread)
            state |= {f"conv{stage}_{number}.{k}": v for k, v in layer.state_dict().items()}
            x, channels = layer(x).relu(), width
    torch.save({"epoch": 12, "state_dict": state}, tmp_path / "rcf.pth")
    *_, last = load_backbone("rcf", rcf_checkpoint=str(tmp_path / "rcf.pth"))(image)
    torch.testing.assert_close(last, x, atol=1e-5, rtol=1e-4)

    torch.save({"other": torch.ones(1)}, tmp_path / "rcf.pth")
    with pytest.raises(InputError, match="not an RCF checkpoint"):
        load_backbone("rcf", rcf_checkpoint=str(tmp_path / "rcf.pth"))
