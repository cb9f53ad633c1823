"""Copy what only `runs/NAME` can make to `results/NAME`, without other people's ratings."""

import shutil
import sys
from pathlib import Path

import pandas as pd

from iqabook.datasets.public_ratings import LISTS
from iqabook.evaluation.score_tables import RATING_COLUMNS
from iqabook.pipeline.stages import makers, read_stages

ROOT = Path(__file__).resolve().parent.parent


def keep(name: str, root: Path = ROOT) -> None:
    """The default run makes its own tables and figures of the benchmark. Galleries never go."""
    source, target = root / "runs" / name / "results", root / "results" / name
    if not source.is_dir():
        sys.exit(f"{source.parent} has no results: run its profile first")
    default = read_stages(root)
    if name != "human" and makers(default, f"results/{name}"):
        sys.exit(f"{target} belongs to the default run: give the run another NAME")
    for folder in (own for own in source.glob("[!.]*/") if own.name != "report"):
        if not makers(default, f"results/{name}/{folder.name}"):
            shutil.rmtree(target / folder.name, ignore_errors=True)
            shutil.copytree(
                folder, target / folder.name, ignore=shutil.ignore_patterns("gallery", ".*")
            )
    for path in (own for own in target.glob("scores/*.csv") if own.stem in LISTS):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        table.drop(columns=RATING_COLUMNS, errors="ignore").to_csv(
            path, index=False, lineterminator="\n"
        )


if __name__ == "__main__":
    keep(sys.argv[1])
