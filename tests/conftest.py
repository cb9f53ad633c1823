import os

import pandas as pd
import pytest
import torch
from hypothesis import settings
from safetensors.torch import save_file

from iqabook.checkpoints import save_checkpoint
from iqabook.images import write_image
from iqabook.models.coniqa.network import ConIQANetwork
from iqabook.parameters.coniqa import Architecture
from iqabook.pretrained.weights import SOURCES, export_weights
from iqabook.training.loop import seeded
from support import noisy, photo, skip_unless_cached

# No test, nor any process that it starts, may download.
os.environ["IQABOOK_OFFLINE"] = "1"
os.environ["MPLBACKEND"] = "agg"

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def checkpoint(tmp_path_factory):
    """An untrained ConIQA on disk."""
    path = tmp_path_factory.mktemp("model") / "coniqa.safetensors"
    architecture = Architecture(channels=1, width=4, log_difference=True, headroom=0)
    with seeded(0):
        network = ConIQANetwork(architecture)
    save_checkpoint(path, network, "coniqa", architecture, {"labels": "none"})
    return path


@pytest.fixture
def manifest(tmp_path):
    """Six references with four levels of noise each, and made-up scores to match."""
    rows = []
    for name in ("astronaut", "coffee", "chelsea", "camera", "brick", "rocket"):
        reference = photo(name, 48, 64)[0]
        write_image(reference, tmp_path / f"ref/{name}.png")
        for level in range(1, 5):
            write_image(noisy(reference, 0.02 * level**2), tmp_path / f"dist/{name}{level}.png")
            rows.append((f"ref/{name}.png", f"dist/{name}{level}.png", 5.5 - level))
    path = tmp_path / "manifest.csv"
    pd.DataFrame(rows, columns=["reference", "distorted", "mos"]).to_csv(path, index=False)
    return path


@pytest.fixture(scope="session")
def squeezenet_stand_in(tmp_path_factory):
    """A weights folder with LPIPS's real layers, and a random SqueezeNet in torchvision's format.

    The real one is not on the package index, so tests cannot count on it.
    """
    from torchvision.models import squeezenet1_1

    skip_unless_cached("lpips_squeeze")
    folder = tmp_path_factory.mktemp("weights")
    with seeded(0):
        torch.save(squeezenet1_1().state_dict(), folder / "official.pth")
    converted = SOURCES["squeezenet1_1"].extract(folder / "official.pth")
    save_file(converted, folder / "squeezenet1_1.safetensors")
    export_weights("lpips_squeeze", folder)
    return folder
