"""The record by which a paper joins the workbook: `PAPER` in `papers/NAME/paper.py`."""

import pkgutil
import runpy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

PAPERS = Path(__file__).parents[1] / "papers"
# `.module:name` in the paper's package. It is imported only by the code that reads its field.
Code = str
RETIRED_FIELDS = (
    *("networks", "public", "without_references", "without_photographs", "contestants"),
    *("trainer", "trainer_inputs", "trainer_parameters", "also_shipped", "rated_sets"),
)


@dataclass(frozen=True)
class Paper:
    """All that shared code knows of a paper. docs/architecture.md describes its fields.

    Those in `RETIRED_FIELDS` are for records of earlier releases.
    """

    title: str
    about: str
    order: int = 100
    sections: Mapping[str, Code] | None = None
    networks: Code | None = None
    metrics: Sequence[Code] = ()
    layouts: Mapping[str, Code] | None = None
    manifests: Mapping[str, Literal["pairs", "pictures", "study", "holograms"]] | None = None
    paths: Mapping[str, str | None] | None = None
    public: Sequence[str] = ()
    pin: Code | None = None
    without_references: Sequence[str] = ()
    without_photographs: Sequence[str] = ()
    contestants: Sequence[Code] = ()
    trainer: Code | None = None
    trainer_inputs: Sequence[str] = ()
    trainer_parameters: Sequence[str] = ()
    also_shipped: Mapping[str, str] | None = None
    rated_sets: Sequence[str] = ()
    colours: Mapping[str, str] | None = None
    names: Mapping[str, str] | None = None
    set_names: Mapping[str, str] | None = None
    captions: Mapping[str, str] | None = None
    models: Mapping[str, Code] | None = None


def declared(name: str, folder: Path = PAPERS) -> dict[str, Any]:
    """One field as it is written, for each paper that fills it, in the papers' order."""
    papers = {p.parent.name: runpy.run_path(str(p))["PAPER"] for p in folder.glob("*/paper.py")}
    ordered = sorted(papers, key=lambda key: (papers[key].order, key))
    return {key: value for key in ordered if (value := getattr(papers[key], name))}


def from_papers(name: str) -> dict[str, Any]:
    """`declared`, with its `Code` imported. Name the field by a literal, which stamps can read."""
    return {key: _loaded(value, key) for key, value in declared(name).items()}


def joined(by_paper: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """All papers' entries of one field, as one dictionary."""
    return {key: value for entries in by_paper.values() for key, value in entries.items()}


def paper_code(paper: str, code: Code) -> Any:
    """What a `Code` names."""
    return pkgutil.resolve_name(f"iqabook.papers.{paper}{code}")


def _loaded(value: Any, paper: str) -> Any:
    if isinstance(value, str):
        return paper_code(paper, value) if value.startswith(".") and ":" in value else value
    if isinstance(value, Mapping):
        return {key: _loaded(entry, paper) for key, entry in value.items()}
    return [_loaded(entry, paper) for entry in value] if isinstance(value, Sequence) else value
