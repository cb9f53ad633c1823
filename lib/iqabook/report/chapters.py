"""The stage that executes the chapters: `python -m iqabook.report.chapters [NOTEBOOK...]`.

The executed copies go to build/chapters, so that a run changes no notebook. `make book` copies them
over the committed ones.
"""

import re
import sys
from pathlib import Path

import nbformat

from iqabook.io.files import write_bytes
from iqabook.pipeline.execute import run_notebook

FOLDER = Path("build/chapters")
PROGRESS_BAR = re.compile(r"(?m)^.*\d%\|.*\]\s*$\n?")


def execute_chapter(root: Path, chapter: Path) -> None:
    """Write the chapter with its outputs, and without the times that would change with each run."""
    run_notebook(root, chapter, executed := root / FOLDER / chapter.name)
    book = nbformat.read(executed, 4)
    book.metadata = {"kernelspec": book.metadata.kernelspec, "language_info": {"name": "python"}}
    for cell in book.cells:
        cell.metadata = {}
        for output in (own for own in cell.get("outputs", ()) if own.get("name") == "stderr"):
            output.text = PROGRESS_BAR.sub("", output.text)
        if "outputs" in cell:
            cell.outputs = [own for own in cell.outputs if own.get("text", "shown").strip()]
    write_bytes(f"{nbformat.writes(book)}\n".encode(), executed)


if __name__ == "__main__":
    for path in [*map(Path, sys.argv[1:])] or sorted(Path("notebooks").glob("[0-9][0-9]_*.ipynb")):
        execute_chapter(Path.cwd(), path)
