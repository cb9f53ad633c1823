"""Copy the results of `runs/NAME` to `results/NAME`, without others' pictures and labels."""

import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Labels per pair and galleries may not be ours to publish. The rest repeats the default's results.
LEFT_OUT = ("predictions*", "examples.*", "renderings.png", "augmentations.png", "deepcgh")
LEFT_OUT += ("distortions.jpg", "samples.jpg", "statistics.png", "images.csv")
LEFT_OUT += ("reconstructions.jpg", "memory.png", "report")

if __name__ == "__main__":
    source, target = ROOT / "runs" / sys.argv[1], ROOT / "results" / sys.argv[1]
    if not (source / "results").is_dir():
        sys.exit(f"{source} has no results: run its profile first")
    if sys.argv[1] in {path.name for path in (ROOT / "notebooks").iterdir()} | {"deepcgh", "pool"}:
        sys.exit(f"{target} belongs to the default run: give the run another NAME")
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source / "results", target, ignore=shutil.ignore_patterns(*LEFT_OUT))
