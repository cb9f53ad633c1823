"""The package, installed outside the checkout."""

import site
import sys

import pytest

from checkouts import run, snapshot
from iqabook.io.checkpoints import describe_checkpoint
from support import is_cached

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def origin(tmp_path_factory):
    return snapshot(tmp_path_factory.mktemp("origin"))


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_it_scores_and_fits_outside_the_checkout(origin, manifest, checkpoint, tmp_path, way):
    # The new environment borrows the dependencies of this one, but not its copy of iqabook.
    run(tmp_path, sys.executable, "-m", "venv", "--without-pip", "env")
    packages = next(tmp_path.glob("env/lib/*/site-packages"))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python, offline = str(tmp_path / "env/bin/python"), ["--no-index", "--no-build-isolation"]
    source = f"git+{origin.as_uri()}"
    if way == "wheel":
        run(tmp_path, python, "-m", "pip", "wheel", "--no-deps", *offline, str(origin))
        source = str(next(tmp_path.glob("iqabook-*.whl")))
    run(tmp_path, python, "-m", "pip", "install", "--no-deps", "-I", *offline, source)

    assert str(packages) in run(tmp_path, python, "-c", "import iqabook; print(iqabook.__file__)")
    metrics = f"ssim,coniqa={checkpoint},vae_qa"
    output = run(tmp_path, str(tmp_path / "env/bin/iqabook"), "score", str(manifest), "-m", metrics)
    assert output.splitlines()[0] == "reference,distorted,mos,ssim,coniqa,vae_qa"
    assert len(output.splitlines()) == 25
    if way == "wheel":
        listed = {path.relative_to(packages) for path in packages.rglob("recipes/**/*.yaml")}
        own = origin / "lib"
        assert listed == {path.relative_to(own) for path in own.rglob("recipes/**/*.yaml")}
        if is_cached("ratings"):
            ranked = run(
                tmp_path, str(tmp_path / "env/bin/iqabook"), "leaderboard", "--dataset=live"
            )
            assert "\nmdsi,0.97" in ranked
        assert (packages / "iqabook/bundled/data/sources.yaml").is_file()
        options = ["-o", "mine.safetensors", "--recipe", "smoke"]
        run(tmp_path, str(tmp_path / "env/bin/iqabook"), "fit", "coniqa", str(manifest), *options)
        assert describe_checkpoint(tmp_path / "mine.safetensors")["recipe"]["name"] == "smoke"
