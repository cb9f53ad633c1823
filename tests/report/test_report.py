"""The committed report, as someone sees it who was sent only results/."""

import re
import shutil
import subprocess

import pandas as pd
import pytest

from support import ROOT

KADID = "KADID-10k, 9,196 pairs of 23 of its 25 types"
PRINTED = {"coniqa": ("0.965", KADID), "cfiqa": ("0.920", KADID), "contrique": ("0.820", KADID)}
PRINTED |= {"vsm": ("161", "model-labelled"), "vaeqa": ("0.967", "LIVE, 320 pairs of 2 of its 5")}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sent")
    for name in subprocess.check_output(
        ["git", "ls-files", "results"], cwd=ROOT, text=True
    ).split():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / name)
    assert sum(own.stat().st_size for own in folder.rglob("*.*")) < 10e6
    return folder / "results/report"


@pytest.fixture(scope="module")
def page(report, browser):
    page = browser.new_page(viewport={"width": 390, "height": 844})
    page.goto((report / "index.html").as_uri())
    return page


def test_every_link_and_picture_is_there(report, page):
    links = page.eval_on_selector_all("a", "all => all.map(a => a.getAttribute('href'))")
    files = [own for own in links if not own.startswith(("#", "https://"))]
    assert len(files) > 100
    assert [own for own in files if not (report / own).is_file()] == []
    assert all(page.locator(own).count() for own in links if own[0] == "#")
    assert min(page.eval_on_selector_all("img", "all => all.map(own => own.naturalWidth)")) > 300


def test_each_verdict_leads_to_a_table_that_holds_its_number(report, page):
    tested = pd.read_csv(report / "claims.csv").dropna(subset="scope")
    assert page.locator(".result .verdict").all_inner_texts() == tested["verdict"].tolist()
    for result, value in zip(page.locator(".result").all(), tested["value"], strict=True):
        assert result.locator("a").all_inner_texts() == ["figure", "table", "scores"]
        table = pd.read_csv(report / result.get_by_text("table", exact=True).get_attribute("href"))
        if pd.notna(value):
            assert (table.select_dtypes("number") == value).any(axis=None)
            shown = re.match(r"\S+", result.locator(".number").inner_text())[0]
            assert float(shown.replace("−", "-")) == pytest.approx(value, abs=6e-4)


def test_each_papers_main_table_has_printed_figures_and_ours_with_their_subset(page):
    tables = {own: page.locator(f"#{own} .printed").inner_text() for own in PRINTED}
    for paper, (figure, subset) in PRINTED.items():
        assert figure in tables[paper]
        assert subset in tables[paper]


def test_on_a_phone_every_verdict_is_in_view(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    edges = "all => all.map(own => own.getBoundingClientRect().right)"
    assert max(page.eval_on_selector_all(".verdict", edges)) <= 390


def test_no_simulated_figure_stands_under_a_verdict(page):
    sources = "all => all.map(own => own.getAttribute('src'))"
    above = page.eval_on_selector_all("section:not(#run) :not(.curves) > a > img", sources)
    assert len(above) > 20
    assert all(own.startswith("../human/") for own in above)
    assert page.locator("#run h2").inner_text() == "The simulated run"
