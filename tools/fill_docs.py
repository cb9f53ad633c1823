"""Rewrite each `<!-- generated: NAME -->` block of the README and docs/: `make docs`."""

import re
from pathlib import Path

from api_reference import api_reference
from result_tables import ROOT, table_text

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- generated: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(page: Path) -> str:
    """The page with its blocks as results/ and the docstrings now give them."""

    def block(found: re.Match[str]) -> str:
        text = api_reference() if found[2] == "api" else table_text(found[2])
        return f"{found[1]}\n{text}\n\n{found[3]}"

    return BLOCK.sub(block, page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(filled(path), encoding="utf-8", newline="\n")
