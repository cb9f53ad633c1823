"""The rating and explore notebooks in Chromium, against a JupyterLab on 127.0.0.1.

`IQABOOK_SCREENSHOTS=FOLDER` keeps a picture of each screen.
"""

import json
import os
import time
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import torch
from PIL import Image
from playwright.sync_api import expect

import iqabook
from checkouts import snapshot, start
from iqabook.holography.optics import render
from iqabook.holography.perceptual import optimise_hologram
from iqabook.widgets.rating_tool import SHORTEST_LOOK
from support import ROOT, photo

pytestmark = pytest.mark.slow
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory, browser):
    """A fresh checkout, and the address and token of a JupyterLab in it."""
    root, home = snapshot(tmp_path_factory.mktemp("lab")), tmp_path_factory.mktemp("jupyter")
    folders = (
        "JUPYTER_RUNTIME_DIR",
        "JUPYTER_CONFIG_DIR",
        "JUPYTERLAB_SETTINGS_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
    )
    command = [
        "jupyter",
        "lab",
        "--ip=127.0.0.1",
        "--port=0",
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
    ]
    command += ["--LabApp.extension_manager=readonly", "--LabApp.news_url=None"]
    command.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    server = start(root, home / "log", *command, **dict.fromkeys(folders, str(home)))
    try:
        while "is running at" not in (home / "log").read_text():
            assert server.poll() is None, (home / "log").read_text()
            time.sleep(0.1)
        about = json.loads(next(home.glob("jpserver-*.json")).read_text())
        yield root, f"http://127.0.0.1:{about['port']}", about["token"]
    finally:
        server.terminate()
        server.wait()


def open_and_run(browser, lab, notebook, density=1, window=(1400, 2400), run=True, **parameters):
    root, address, token = lab
    if parameters:
        book = nbformat.read(ROOT / "notebooks" / notebook, 4)
        cell = next(cell for cell in book.cells if cell.id == "parameters")
        cell.source += "".join(f"\n{name} = {value!r}" for name, value in parameters.items())
        nbformat.write(book, root / "notebooks" / notebook)
    page = browser.new_page(
        viewport=dict(zip(("width", "height"), window, strict=True)), device_scale_factor=density
    )
    page.set_default_timeout(120_000)
    page.goto(f"{address}/lab/tree/notebooks/{notebook}?token={token}&reset")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
    )
    if run:
        execute(page, "notebook:run-all-cells")
    return page


def execute(page, command):
    page.evaluate(f"void window.jupyterapp.commands.execute('{command}')")


def keep_screenshot(page, name):
    if folder := os.environ.get("IQABOOK_SCREENSHOTS"):
        page.locator(".jp-NotebookPanel:visible").screenshot(path=Path(folder, f"{name}.png"))


def sign_in(page, rater):
    page.get_by_label("Rater").fill(rater)
    page.get_by_role("button", name="Start", exact=True).click()


def press(page, status, button):
    expect(page.get_by_text(status)).to_be_visible()
    page.wait_for_timeout(1000 * SHORTEST_LOOK + 100)
    page.locator(".jp-OutputArea").get_by_role("button", name=button, exact=True).dblclick()


def key(page, status, pressed):
    expect(page.get_by_text(status)).to_be_visible()
    page.wait_for_timeout(1000 * SHORTEST_LOOK + 100)
    page.keyboard.press(pressed)


def slide(page, number, steps):
    handle = page.locator(".noUi-handle").nth(number)
    for _ in range(abs(steps)):
        handle.press("ArrowRight" if steps > 0 else "ArrowLeft")


def test_a_fresh_checkout_has_a_study_which_enter_starts(browser, lab):
    page = open_and_run(browser, lab, "rate.ipynb")
    page.get_by_label("Rater").press_sequentially("r1\n")
    expect(page.get_by_text("Practice, 3 left")).to_be_visible()
    page.close()


def test_an_arrow_key_chooses_the_picture_on_its_side(browser, lab, manifest):
    ratings = manifest.with_name("choices.csv")
    study = {"manifest": str(manifest), "ratings": str(ratings), "protocol": "choice"}
    page = open_and_run(browser, lab, "rate.ipynb", **study, practice=0)
    sign_in(page, "ann")
    key(page, "Trial 1 of 36", "ArrowLeft")
    key(page, "Trial 2 of 36", "ArrowRight")
    expect(page.get_by_text("Trial 3 of 36")).to_be_visible()
    keep_screenshot(page, "choice")
    page.close()
    saved = pd.read_csv(ratings)
    assert saved["choice"].tolist() == [saved["first"][0], saved["second"][1]]


def phone_picture(path, size, **options):
    """Noise, so that the file is large."""
    Image.fromarray(np.random.default_rng(0).integers(256, size=(*size, 3), dtype="u1")).save(
        path, **options
    )
    return path


def test_large_pictures_are_seen_pixel_for_pixel_with_the_buttons_in_view(browser, lab, tmp_path):
    for name in "ab":
        phone_picture(tmp_path / f"{name}.jpg", (1600, 1200))
    (tmp_path / "pairs.csv").write_text("reference,distorted\na.jpg,b.jpg\n")
    study = {"manifest": str(tmp_path / "pairs.csv"), "ratings": str(tmp_path / "ratings.csv")}
    page = open_and_run(browser, lab, "rate.ipynb", window=(1440, 1000), **study, practice=0)
    sign_in(page, "r1")
    pictures = [page.get_by_alt_text(name) for name in ("Target", "Rendering")]
    button = page.locator(".jp-OutputArea").get_by_role("button", name="5", exact=True)
    for part in (*(own.locator("..") for own in pictures), button):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert pictures[0].bounding_box()["width"] == 1200
    keep_screenshot(page, "large")
    pictures[0].evaluate("own => own.parentElement.scrollTo(40, 70)")
    expect(pictures[1].locator("..")).to_have_js_property("scrollTop", 70)
    page.keyboard.press("z")
    expect(page.get_by_text("You see the whole at")).to_be_visible()
    expect(pictures[1]).to_be_in_viewport(ratio=0.99)
    keep_screenshot(page, "overview")
    press(page, "Trial 1 of 1", "5")
    page.get_by_role("button", name="Next rater").click()
    sign_in(page, "r2")
    expect(page.get_by_text("Trial 1 of 1")).to_be_visible()
    page.close()
    assert pd.read_csv(study["ratings"])["scale"].tolist() == [1]


def test_a_reload_or_a_second_browser_never_answers_for_another_rater(browser, lab, manifest):
    ratings = manifest.with_name("keys.csv")
    study = {"manifest": str(manifest), "ratings": str(ratings), "practice": 0}
    page = open_and_run(browser, lab, "rate.ipynb", **study)
    sign_in(page, "ann")
    key(page, "Rater ann. Trial 1 of", "2")
    key(page, "Trial 2 of", "3")
    key(page, "Trial 3 of", "Backspace")
    key(page, "Trial 2 of", "4")
    expect(page.get_by_text("Trial 3 of")).to_be_visible()
    page.evaluate("window.jupyterapp.commands.execute('docmanager:save').then(() => null)")
    execute(page, "notebook:run-all-cells")
    expect(page.get_by_text("Trial 3 of")).to_be_hidden()
    sign_in(page, "bob")
    key(page, "Rater bob. Trial 1 of", "5")
    expect(page.get_by_text("Trial 2 of")).to_be_visible()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    sign_in(page, "bob")
    other = open_and_run(browser, lab, "rate.ipynb", run=False)
    sign_in(other, "cy")
    key(other, "Rater cy. Trial 1 of", "1")
    key(page, "Rater bob. Trial 2 of", "5")
    expect(page.get_by_text("Rater bob. Trial 3 of")).to_be_visible()
    other.get_by_role("button", name="Change rater").click()
    sign_in(other, "Bob")
    key(other, "Rater bob. Trial 3 of", "2")
    expect(other.get_by_text("Trial 4 of")).to_be_visible()
    key(page, "Trial 3 of", "3")
    expect(page.get_by_text("your first answer stands.")).to_be_visible()
    for own in (page, other):
        own.close()
    given = pd.read_csv(ratings).groupby("rater")["rating"].agg(list).to_dict()
    assert given == {"ann": [2, 4], "bob": [5, 5, 2], "cy": [1]}


def test_pairs_are_rated_at_native_pixels_and_a_closed_tab_loses_nothing(
    browser, lab, manifest, command
):
    ratings = manifest.with_name("ratings.csv")
    pd.read_csv(manifest)[:3].to_csv(manifest, index=False)
    page = open_and_run(
        browser, lab, "rate.ipynb", 2, manifest=str(manifest), ratings=str(ratings), practice=1
    )
    sign_in(page, "r1")
    press(page, "Practice, 1 left", "1")
    expect(page.get_by_text("Trial 1 of 3")).to_be_visible()
    assert not ratings.exists()
    target, rendering = (
        page.get_by_alt_text(name).bounding_box() for name in ("Target", "Rendering")
    )
    assert (2 * target["width"], 2 * target["height"], target["y"]) == (64, 48, rendering["y"])
    keep_screenshot(page, "pair")
    press(page, "Trial 1 of 3", "4")
    expect(page.get_by_text("Trial 2 of 3")).to_be_visible()
    page.close()
    assert pd.read_csv(ratings)[["rating", "scale"]].to_numpy().tolist() == [[4, 1]]

    page = open_and_run(browser, lab, "rate.ipynb")
    sign_in(page, "r1")
    press(page, "Trial 2 of 3", "2")
    press(page, "Trial 3 of 3", "5")
    expect(page.get_by_text("All 3 are rated and saved")).to_be_visible()
    page.close()
    assert command("mos", ratings)["mos"].tolist() == [4, 2, 5]


def test_layers_have_two_sliders_and_one_picture_ten_points(browser, lab, manifest):
    pairs = pd.DataFrame(
        {"reference": ["ref/brick.png", "ref/coffee.png"], "distorted": "dist/brick1.png"}
    )
    pairs.to_csv(manifest, index=False)
    ratings = manifest.with_name("layers.csv")
    study = {"manifest": str(manifest), "practice": 0}
    page = open_and_run(
        browser, lab, "rate.ipynb", **study, ratings=str(ratings), protocol="layers"
    )
    sign_in(page, "r1")
    key(page, "Trial 1 of 1", "3")
    expect(page.get_by_role("button", name="Next", exact=True)).to_be_disabled()
    page.get_by_label("Layer B").fill("10")
    keep_screenshot(page, "layers")
    press(page, "Trial 1 of 1", "Next")
    expect(page.get_by_text("All 1 are rated")).to_be_visible()
    page.close()
    assert pd.read_csv(ratings).set_index("reference")["rating"].to_dict() == {
        "ref/brick.png": 3,
        "ref/coffee.png": 10,
    }

    pairs[["distorted"]].to_csv(manifest, index=False)
    ratings = manifest.with_name("single.csv")
    page = open_and_run(
        browser, lab, "rate.ipynb", **study, ratings=str(ratings), protocol="single"
    )
    sign_in(page, "r1")
    expect(page.locator(".iqabook-row img")).to_have_count(1)
    keep_screenshot(page, "single")
    press(page, "Trial 1 of 1", "10")
    expect(page.get_by_text("All 1 are rated")).to_be_visible()
    page.close()
    assert pd.read_csv(ratings)["rating"].tolist() == [10]


def test_the_explorer_follows_its_controls_and_takes_uploads(browser, lab, manifest):
    page = open_and_run(browser, lab, "explore.ipynb", window=(1100, 2400), side=176, steps=20)
    expect(page.get_by_text("for ssim_fullres")).to_be_visible()
    cell = page.locator(".widget-html-content td").first

    def psnr_after(action):
        before = cell.inner_text()
        action()
        expect(cell).not_to_have_text(before)
        return float(cell.inner_text())

    keep_screenshot(page, "explore")
    assert float(cell.inner_text()) > psnr_after(lambda: slide(page, 1, -1))
    expect(page.get_by_alt_text("yellow is worst")).to_have_count(5)
    assert page.get_by_alt_text("yellow is worst").last.bounding_box()["x"] < 1100 - 176
    for mode, step in {"Mixture": 1, "Distortion": -1}.items():
        shown = psnr_after(page.get_by_role("button", name=mode, exact=True).click)
        assert psnr_after(lambda step=step: slide(page, 0, step)) > shown

    def upload(path):
        with page.expect_file_chooser() as chooser:
            page.locator(".widget-upload").click()
        chooser.value.set_files(path)

    psnr_after(lambda: upload(manifest.parent / "ref/rocket.png"))
    expect(page.get_by_label("Picture")).to_have_value("rocket.png")
    large = phone_picture(manifest.with_name("phone.jpg"), (3000, 4000), quality=95)
    assert large.stat().st_size > 11e6
    psnr_after(lambda: upload(large))
    upload(manifest)
    expect(page.get_by_text("manifest.csv: not a picture")).to_be_visible()
    page.close()


def test_an_unguarded_hologram_is_best_by_the_metric_that_it_was_optimised_for():
    target, metrics = (
        photo("camera", 256, 256)[0, :, 100:164, 150:214],
        [*map(iqabook.metric, ("mse", "ssim"))],
    )
    shown = [
        render(optimise_hologram(target, metric, 60, per_decibel=0), target) for metric in metrics
    ]
    mse, ssim = (metric(torch.stack([target] * 2), torch.stack(shown)) for metric in metrics)
    assert mse[0] < mse[1]
    assert 0.8 < ssim[0] < ssim[1]
