import os

import pandas as pd
import pytest
from hypothesis import settings

from iqabook.checkpoints import save_checkpoint
from iqabook.images import write_image
from iqabook.models.coniqa.network import ConIQANetwork
from iqabook.parameters.coniqa import Architecture
from iqabook.training.loop import seeded
from support import noisy, photo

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
