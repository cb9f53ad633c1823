"""Copy the weights of `runs/ship` into the package, and score those in the package.

`python tools/ship.py score [RUN]` only scores them, on the datasets of a run: by default of `ship`.
"""

import sys
from pathlib import Path

import pandas as pd
import torch

import iqabook
from iqabook.datasets.manifest import read_pairs
from iqabook.datasets.scenes import without_scenes
from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.scoring import Scoring, score_pairs
from iqabook.io.checkpoints import shipped
from iqabook.io.files import copy_file
from iqabook.io.table_output import write_table
from iqabook.io.yaml_files import read_yaml
from iqabook.stimuli.photographs import bundled_photographs
from iqabook.stimuli.varied import probes

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "results/ship/shipped"
MODELS = ["coniqa", "cfiqa", "contrique", "contrique_fr", "vae_qa"]
BASELINES = ["psnr", "mdsi", "lpips_alex", "niqe"]
TRAINING, TESTS = "live", ["tid2013", "biq2021"]
# Colour photographs that no model has seen.
PHOTOGRAPHS = ["astronaut", "chelsea", "china", "coffee", "rocket"]


def copy_weights(run: Path) -> None:
    """The first checkpoint of each row `shipped_NAME`."""
    for folder in sorted(run.glob("build/fits/shipped_*")):
        name = folder.name.removeprefix("shipped_").partition("-")[0].replace("vae_qa", "vaeqa")
        copy_file(min(folder.glob("*.safetensors")), shipped(name))


def agreement(run: Path) -> pd.DataFrame:
    """On all pairs of each test set, and on the scenes that the human-rated training set lacks."""
    seen, tables = read_pairs(run / "build/sets" / TRAINING), {}
    for name in TESTS:
        pairs = read_pairs(run / "build/sets" / name)
        metrics = {own: iqabook.metric(own) for own in [*MODELS, *BASELINES]}
        metrics = {
            k: v for k, v in metrics.items() if "reference" in pairs or not v.needs_reference
        }
        how = Scoring(threads=torch.get_num_threads())
        scores = score_pairs(pairs, metrics, torch.device("cpu"), name, how=how)
        scores *= [1 if metric.higher_is_better else -1 for metric in metrics.values()]
        parts = {"all": pairs} | (
            {"unseen": without_scenes(seen, pairs)} if "reference" in pairs else {}
        )
        for scenes, part in parts.items():
            table = Benchmark(part["mos"], scores.loc[part.index], part["source"]).table()
            sizes = {"pairs": len(part), "sources": part["source"].nunique(), "labels": "human"}
            tables[name, scenes] = table[["srcc", "srcc_low", "srcc_high", "plcc"]].assign(**sizes)
    return pd.concat(tables, names=["dataset", "scenes", "metric"]).round(4).reset_index()


@torch.no_grad()
def changes() -> pd.DataFrame:
    """Mean scores of harmless and of gross changes, which a correlation can hide."""
    listed = read_yaml(ROOT / "data/sources.yaml")["photographs"]
    paths = bundled_photographs(listed).set_index("source")["path"]
    rows, metrics = [], {name: iqabook.metric(name) for name in MODELS}
    for picture in map(iqabook.read_image, paths[PHOTOGRAPHS]):
        scorers = {name: metric.against(picture) for name, metric in metrics.items()}
        for change, image in probes(picture).items():
            rows += [(change, name, scorer(image).item()) for name, scorer in scorers.items()]
    table = pd.DataFrame(rows, columns=["change", "metric", "score"])
    return table.pivot_table("score", "change", "metric", sort=False).round(3).reset_index()


if __name__ == "__main__":
    folder = ROOT / "runs" / (sys.argv[2:] or ["ship"])[0]
    if sys.argv[1:2] != ["score"]:
        copy_weights(folder)
    write_table(agreement(folder), RESULTS / "agreement.csv")
    write_table(changes(), RESULTS / "probes.csv")
