import io
import os
import shlex
import shutil
import threading
import warnings
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest
import torch
from hypothesis import settings
from safetensors.torch import save_file

from fetch_weights import TEST_CACHE
from iqabook.commands.main import main
from iqabook.datasets.layouts import confusion
from iqabook.datasets.layouts.folder import DatasetFolder
from iqabook.datasets.manifest import path_columns
from iqabook.io.checkpoints import save_checkpoint
from iqabook.io.images import write_image
from iqabook.papers.cfiqa import parameters as cfiqa
from iqabook.papers.cfiqa.model import CFIQAHead
from iqabook.papers.cfiqa.parameters import Head
from iqabook.papers.coniqa.model import ConIQANetwork
from iqabook.papers.coniqa.parameters import Architecture
from iqabook.papers.contrique.model import ScoringNetwork
from iqabook.papers.contrique.parameters import Scorer
from iqabook.papers.vaeqa.model import PAPER, VAEQANetwork, build_encoder
from iqabook.pretrained.weights import SOURCES, load_weights
from iqabook.runtime.threads import ALLOCATOR
from iqabook.training.task import seeded
from support import SHARED, clean_environment, noisy, photo, skip_unless_cached

# No test, nor any process that it starts, may download.
os.environ["IQABOOK_OFFLINE"] = os.environ["HF_HUB_OFFLINE"] = "1"
os.environ["IQABOOK_CACHE"] = str(TEST_CACHE)
os.environ["IQABOOK_DEVICE"] = "cpu"  # only the tests in gpu/ use another, which they name
os.environ["MPLBACKEND"] = "agg"
os.environ.update(ALLOCATOR, PYTHONPATH=clean_environment()["PYTHONPATH"])
if "PYTEST_XDIST_WORKER" in os.environ:  # threads of two workers would fight over the cores
    os.environ["OMP_NUM_THREADS"] = "1"
    torch.set_num_threads(1)

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Files with slow tests go first, or one worker would end alone with the pipeline."""
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow)


@pytest.fixture(scope="session")
def checkpoint(tmp_path_factory):
    """An untrained ConIQA on disk."""
    path = tmp_path_factory.mktemp("model") / "coniqa.safetensors"
    architecture = Architecture(channels=1, width=4, log_difference=True, headroom=0)
    with seeded(0):
        network = ConIQANetwork(architecture)
    save_checkpoint(path, network, "coniqa", architecture, {"labels": "none"})
    return path


@pytest.fixture(scope="session")
def heads(tmp_path_factory):
    """Checkpoints of an untrained `cfiqa` and `ariqa` on AlexNet, by name."""
    folder = tmp_path_factory.mktemp("heads")
    head = Head(hidden=8, convolutions=2, channel_attention=True, spatial_attention=True)
    for kind in ("cfiqa", "ariqa"):
        design = cfiqa.Architecture(
            backbone="alexnet", size=64, head=head, background=kind == "ariqa"
        )
        with seeded(0):
            save_checkpoint(folder / kind, CFIQAHead(design), kind, design, {"labels": "none"})
    return {path.name: path for path in folder.iterdir()}


@pytest.fixture(scope="session")
def contrique(tmp_path_factory):
    """An untrained CONTRIQUE on disk, whose score with a reference falls as features move."""
    path = tmp_path_factory.mktemp("model") / "contrique.safetensors"
    design = Scorer(
        block="basic", blocks=[1], width=8, local_contrast=True, projection=8, full_reference=True
    )
    with seeded(0):
        network = ScoringNetwork(design)
    torch.nn.init.constant_(network.regressors["full_reference"].weight, -1)
    save_checkpoint(path, network, "contrique", design, {"labels": "none"})
    return path


@pytest.fixture(scope="session")
def vae_qa(tmp_path_factory):
    """An untrained VAE-QA on disk, with dropout, and three crops of 32 pixels."""
    path = tmp_path_factory.mktemp("model") / "vae_qa.safetensors"
    head = PAPER.head.replace(within=8, across=8, hidden=[16, 8], grid=2, groups=2)
    design = PAPER.replace(encoder={"width": 4, "groups": 2}, head=head, crop=32, crops=3)
    with seeded(0):
        network = VAEQANetwork(design, build_encoder(design.encoder))
    save_checkpoint(path, network, "vae_qa", design, {"labels": "none"})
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
    save_file(load_weights("lpips_squeeze"), folder / "lpips_squeeze.safetensors")
    return folder


@pytest.fixture
def said(capsys):
    """Run `iqabook`: its exit status, the table that it prints or None, and its messages."""

    def run(line):
        with warnings.catch_warnings(action="always"):
            status = main(shlex.split(line))
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, err

    return run


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    """Run `iqabook` in the test's folder: the table that it prints, or else its message."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([*map(str, arguments)])
        out, err = capsys.readouterr()
        assert (status != 0) == ("iqabook: error" in err)
        return pd.read_csv(io.StringIO(out)) if out else err

    return run


class Handler(BaseHTTPRequestHandler):
    """Serves `pages`, and under /files/ the next of `answers`, claiming a fixed `length`."""

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.headers.append(self.headers)
        if self.path in self.server.pages:
            body = self.server.pages[self.path].encode()
            length = len(body)
        elif self.path.startswith("/files/"):
            body, length = self.server.answers.pop(0), self.server.length
        else:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(length))
        self.end_headers()
        return self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def other_server():
    yield from serving()


def serving():
    with HTTPServer(("127.0.0.1", 0), Handler) as own:
        own.requests, own.headers, own.pages = [], [], {}
        threading.Thread(target=own.serve_forever, args=[0.01], daemon=True).start()
        yield own
        own.shutdown()


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A web server on loopback, with downloads allowed into an empty cache."""
    for own in serving():
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("IQABOOK_CACHE", str(tmp_path))
        monkeypatch.delenv("IQABOOK_OFFLINE")
        yield own


@pytest.fixture(scope="session")
def confusion_folders(tmp_path_factory):
    """CFIQA and ARIQA in their official layouts: the real labels, and tiny stand-in pictures."""
    folders = {}
    for number, name in enumerate(("cfiqa", "ariqa"), 1):
        folders[name] = root = tmp_path_factory.mktemp(name)
        labels = SHARED / f"data/confusion/original/database{number}_{name}"
        shutil.copytree(labels, root, dirs_exist_ok=True, copy_function=shutil.copyfile)
        root.chmod(0o700)
        pairs, base = getattr(confusion, name)(DatasetFolder(root)), photo("astronaut", 64, 72)[0]
        for seed, file in enumerate(pd.unique(pairs[path_columns(pairs)].to_numpy().ravel())):
            write_image(noisy(base, 0.1, seed), root / file)
    return folders


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium that can look up no host."""
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("IQABOOK_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        path = next(
            filter(None, map(shutil.which, (*names, playwright.chromium.executable_path))), None
        )
        if path is None:
            pytest.skip("needs Chromium: install it, or run `playwright install chromium`")
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        with playwright.chromium.launch(
            executable_path=path, args=[rules, "--disable-quic"]
        ) as own:
            yield own
