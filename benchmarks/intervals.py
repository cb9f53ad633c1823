"""How often the 95% confidence intervals hold the true SRCC of PSNR, MDSI and their difference.

A dataset's scenes are the population, and its SRCC is the truth. Each replication draws a study of
new scenes from it, with replacement, and computes the intervals as the pipeline does.
`intervals.py [MANIFEST...]` takes the LIVE and TID2013 of `make PROFILE=human` by default.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from iqabook.datasets.manifest import read_manifest
from iqabook.evaluation.benchmark import Benchmark
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.parameters import Compute
from iqabook.scoring.baselines import rising_scores

ROOT = Path(__file__).resolve().parent.parent
METRICS, REPLICATIONS = ["mdsi", "psnr"], 1000


def intervals(study: pd.DataFrame) -> np.ndarray:
    """Rows for MDSI, PSNR and MDSI − PSNR, each with the estimate and its two bounds."""
    columns = study["mos"], study[METRICS], study["source"], study["split"]
    result = Benchmark(*columns, logistic=None)
    gain = result.comparisons()[["difference", "low", "high"]]
    return np.vstack([result.table()[["srcc", "srcc_low", "srcc_high"]], gain])


def coverage(pairs: pd.DataFrame, splits: list[list[int]]) -> dict[str, float]:
    """For studies whose splits test the scenes of these numbers."""
    truth = intervals(pairs.assign(split=0))[:, 0]
    scenes, random = [*pairs.groupby("source").indices.values()], np.random.default_rng(0)
    found = []
    for _ in range(REPLICATIONS):
        drawn = [scenes[n] for n in random.integers(len(scenes), size=len(scenes))]
        rows = [(row, n, k) for k, test in enumerate(splits) for n in test for row in drawn[n]]
        row, source, split = np.transpose(rows)
        found.append(intervals(pairs.iloc[row].assign(source=source, split=split)))
    _, low, high = np.transpose(found, (2, 0, 1))
    shares = ((low <= truth) & (truth <= high)).mean(0)
    held = dict(zip(["MDSI", "PSNR", "MDSI − PSNR"], shares, strict=True))
    return held | {"width of the last": float(np.median(high - low, 0)[2])}


if __name__ == "__main__":
    made = [ROOT / f"runs/human/build/sets/{name}/manifest.csv" for name in ("live", "tid2013")]
    published, found = read_yaml(ROOT / "data/published/splits.yaml"), {}
    for manifest in map(read_manifest, sys.argv[1:] or made):
        pairs = manifest.pairs.assign(source=manifest.pairs["source"].str.lower())
        pairs["mos"] = pairs["mos"] if manifest.score_column == "mos" else -pairs["dmos"]
        pairs = pairs.join(rising_scores(pairs, METRICS, Compute(), "scoring"))
        names = sorted({*pairs["source"]})
        designs = {f"{n} scenes": [[*range(n)]] for n in (4, 6, 10, len(names))}
        if splits := published.get(manifest.name.lower()):
            designs["published splits"] = [[*map(names.index, test)] for test in splits.values()]
        for design, tests in designs.items():
            found[manifest.name, design] = coverage(pairs[["source", "mos", *METRICS]], tests)
    print(f"Share of {REPLICATIONS} replications in which the interval holds the truth:")
    print(pd.DataFrame(found).T.round(3).to_string())
