"""Execute chapters in place, and keep their outputs without what would change with each run."""

import re
import sys
from pathlib import Path

import nbformat
from nbclient import execute

PROGRESS_BAR = re.compile(r"(?m)^.*\d%\|.*\]\s*$\n?")
WIDGET = "application/vnd.jupyter.widget-view+json"


def is_kept(output: nbformat.NotebookNode) -> bool:
    """A widget, such as a progress bar, shows nothing without its kernel."""
    return bool(output.get("text", "shown").strip()) and WIDGET not in output.get("data", {})


def execute_chapter(path: Path) -> None:
    """Its progress bars and its times are left out."""
    book = nbformat.read(path, 4)
    execute(book, str(path.parent), record_timing=False, coalesce_streams=True)
    book.metadata = {"kernelspec": book.metadata.kernelspec, "language_info": {"name": "python"}}
    for cell in (own for own in book.cells if own.cell_type == "code"):
        for output in (own for own in cell.outputs if own.get("name") == "stderr"):
            output.text = PROGRESS_BAR.sub("", output.text)
        cell.outputs = [own for own in cell.outputs if is_kept(own)]
    nbformat.write(book, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        execute_chapter(Path(name))
