"""The chapters and the manual: they run, their links lead somewhere, and no table is stale."""

import re

import nbformat
import pytest

from checkouts import run, snapshot
from fill_docs import PAGES, filled
from support import ROOT, skip_unless_cached

CHAPTERS = sorted(ROOT.glob("notebooks/0*.ipynb"))


def names(path):
    return path.name


def prose(path):
    if path.suffix == ".md":
        return re.sub(r"(?s)```.*?```", "", path.read_text(encoding="utf-8"))
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def conclusions(path):
    outputs = (own for cell in nbformat.read(path, 4).cells for own in cell.get("outputs", ()))
    return [own.data["text/markdown"] for own in outputs if "text/markdown" in own.get("data", ())]


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    skip_unless_cached("resnet18_a1")
    return snapshot(tmp_path_factory.mktemp("clone"))


@pytest.mark.parametrize("chapter", CHAPTERS, ids=names)
def test_a_chapter_runs_without_the_pipeline_and_concludes_as_committed(clone, chapter):
    run(clone, "python", "tools/execute_chapters.py", f"notebooks/{chapter.name}")
    assert not (clone / "build").exists()
    found = conclusions(clone / "notebooks" / chapter.name)
    assert found == conclusions(chapter), "run `make book`"


def test_the_eight_chapters_are_small_and_committed_with_their_outputs():
    assert len(CHAPTERS) == 8
    for chapter in CHAPTERS:
        assert chapter.stat().st_size < 800_000
        code = [cell for cell in nbformat.read(chapter, 4).cells if cell.cell_type == "code"]
        assert all(cell.execution_count for cell in code)


@pytest.mark.parametrize("page", PAGES, ids=names)
def test_no_generated_table_is_stale(page):
    assert page.read_text(encoding="utf-8") == filled(page), "run `make docs`"


@pytest.mark.parametrize("page", [*PAGES, *sorted(ROOT.glob("notebooks/*.ipynb"))], ids=names)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", prose(target))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
