"""Copy the weights of `runs/ship` into the package, and score those in the package.

`python tools/ship.py score [RUN]` only scores them, on the datasets of a run: by default of `ship`.
"""

import sys
from pathlib import Path

import pandas as pd
import torch

import iqabook
from iqabook.datasets.manifest import read_pairs
from iqabook.evaluation.benchmark import Benchmark
from iqabook.io.checkpoints import WEIGHTS
from iqabook.io.files import copy_file
from iqabook.io.table_output import write_table
from iqabook.io.yaml_files import read_yaml
from iqabook.scoring.pairs import Scoring, score_pairs
from iqabook.stimuli.photographs import bundled_photographs
from iqabook.stimuli.varied import probes

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "results/ship/shipped"
MODELS = ["probe_fr", "cfiqa", "coniqa", "vae_qa", "contrique_fr", "probe", "contrique"]
BASELINES = ["psnr", "mdsi", "lpips_alex", "niqe"]
# What `make ship` writes. Raise a number to keep the weights that it had before.
VERSIONS = dict.fromkeys(["coniqa", "coniqa_cgh", "cfiqa", "contrique", "vaeqa"], 3)
VERSIONS |= dict.fromkeys(["probe_fr", "probe", "ariqa"], 2)
# Colour photographs that no model has seen.
PHOTOGRAPHS = ["astronaut", "chelsea", "china", "coffee", "rocket"]


def copy_weights(run: Path) -> None:
    """Each row's first checkpoint, under the name of its `arm`."""
    for key, row in read_yaml(run / "params.yaml")["experiments"].items():
        first = min(run.glob(f"build/fits/{key}/*.safetensors"))
        copy_file(first, WEIGHTS / f"{row['arm']}-v{VERSIONS[row['arm']]}.safetensors")


def agreement(run: Path) -> pd.DataFrame:
    """On TID2013 and on BIQ2021's test list, which no shipped model has learnt from."""
    sets = {name: read_pairs(run / "build/sets" / name) for name in ("tid2013", "biq2021")}
    sets["biq2021"], tables = sets["biq2021"].query("part == 'test'"), {}
    for name, pairs in sets.items():
        metrics = {own: iqabook.metric(own) for own in [*MODELS, *BASELINES]}
        metrics = {
            k: v for k, v in metrics.items() if "reference" in pairs or not v.needs_reference
        }
        how = Scoring(threads=torch.get_num_threads())
        scores = score_pairs(pairs, metrics, torch.device("cpu"), name, how=how)
        scores *= [1 if metric.higher_is_better else -1 for metric in metrics.values()]
        table = Benchmark(pairs["mos"], scores, pairs["source"]).table()
        sizes = {"pairs": len(pairs), "sources": pairs["source"].nunique(), "labels": "human"}
        tables[name] = table[["srcc", "srcc_low", "srcc_high", "plcc"]].assign(**sizes)
    return pd.concat(tables, names=["dataset", "metric"]).round(4).reset_index()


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
