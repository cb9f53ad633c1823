"""Copy the results of `runs/NAME` to `results/NAME`, without others' pictures and labels."""

import shutil
import sys
from functools import reduce
from pathlib import Path

from ruamel.yaml import YAML

from iqabook.pipeline.workspace import read_yaml
from iqabook.runtime.parameters import merged, nested, value_at

ROOT = Path(__file__).resolve().parent.parent
CLAIMS = "data/published/claims.yaml"
# Labels per pair and galleries may not be ours to publish. The rest repeats the default's results.
LEFT_OUT = ("predictions*", "examples.*", "renderings.png", "augmentations.png", "deepcgh")
LEFT_OUT += ("distortions.jpg", "samples.jpg", "statistics.png", "images.csv")
LEFT_OUT += ("reconstructions.jpg", "memory.png", "report")

if __name__ == "__main__":
    source, target = ROOT / "runs" / sys.argv[1], ROOT / "results" / sys.argv[1]
    if not (source / "results").is_dir():
        sys.exit(f"{source} has no results: run its profile first")
    if sys.argv[1] in {path.name for path in (ROOT / "notebooks").iterdir()} | {
        "deepcgh",
        "pool",
        "seeds",
    }:
        sys.exit(f"{target} belongs to the default run: give the run another NAME")
    # Repeats with other training seeds stay, since they are of other runs.
    for old in (path for path in target.glob("*") if path.name != "seeds"):
        shutil.rmtree(old) if old.is_dir() else old.unlink()
    ignored = shutil.ignore_patterns(*LEFT_OUT)
    shutil.copytree(source / "results", target, ignore=ignored, dirs_exist_ok=True)
    # The scope of a verdict depends on the models' sizes. Other parameters hold local paths.
    values, claims = read_yaml(source / "params.yaml"), read_yaml(ROOT / CLAIMS)
    keys = sorted({key for claim in claims for key in claim.get("sections", ())})
    sizes = reduce(merged, (nested(key, value_at(values, key)) for key in keys), {})
    YAML(typ="safe", pure=True).dump(sizes, target / "params.yaml")
