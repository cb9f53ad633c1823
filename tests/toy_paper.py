"""A sixth paper, added to a checkout as docs/extending.md describes."""

from checkouts import edit, write_notebook

RECORD = """
from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="Toy",
    about="The mean of a power of the error.",
    sections={"toy": ".model:Parameters"},
    metrics=[".model:Toy"],
    contestants=[".model:Toy"],
    trainer=".model:train_splits",
    trainer_inputs=["build/toy"],
    trainer_parameters=["toy"],
    colours={"toy": "#123456"},
    names={"toy": "Toy metric"},
)
"""
MODEL = """
import pydantic
import torch

from iqabook.evaluation.scoring import score_pairs
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.metrics.base import Metric
from iqabook.runtime.parameters import Section


class Parameters(Section):
    powers: tuple[float, ...] = pydantic.Field(min_length=1)


class Architecture(Section):
    power: float


class Toy(Metric):
    name, higher_is_better, range, citation = "toy", False, (0.0, 1.0), "A. Toy, 2026"

    def __init__(self, weights=None, power=None):
        super().__init__()
        self.power = power or describe_checkpoint(weights)["architecture"]["power"]

    def compare(self, prepared, distorted):
        return (prepared - distorted).abs().pow(self.power).mean((1, 2, 3))


def fit(pairs, parameters):
    metrics = {power: Toy(power=power) for power in Parameters.checked(parameters).powers}
    scores = score_pairs(pairs, metrics, torch.device("cpu"), None)
    power = scores.corrwith(pairs["mos"], method="spearman").idxmin()
    return metrics[power], Architecture(power=power)


def train_splits(contest):
    if contest.is_main:
        return contest.reuse("build/toy")
    for split in contest.rated.splits:
        fitted = fit(contest.rated.part(split, "train"), contest.parameters["toy"])
        contest.save(split, "toy", *fitted)
"""
TRAINING = """
import pandas as pd

from iqabook.datasets.rated import RatedSet
from iqabook.io.checkpoints import save_checkpoint
from iqabook.io.table_output import write_table
from iqabook.papers.toy.model import fit
from iqabook.pipeline.workspace import destination, stage_output

rated, rows = RatedSet.read(stage_output("build/dataset")), []
for split in rated.splits:
    model, design = fit(rated.part(split, "train"), toy)
    path = destination(f"build/toy/{split}.safetensors")
    save_checkpoint(path, model, "toy", design, rated.provenance(split))
    rows.append({"split": split, "power": design.power})
write_table(pd.DataFrame(rows), destination("results/toy/powers.csv"))
"""
STAGE = """
  train_toy:
    cmd: python -m iqabook.pipeline.execute notebooks/toy/train_toy.ipynb
    deps: [build/dataset]
    outs:
      - build/toy
      - build/notebooks/toy/train_toy.ipynb: *executed
      - results/toy/powers.csv: *committed
"""


def add_toy_paper(checkout):
    """One package, one notebook, its parameters and its stage."""
    (package := checkout / "lib/iqabook/papers/toy").mkdir()
    for name, text in {"__init__": "", "paper": RECORD, "model": MODEL}.items():
        (package / f"{name}.py").write_text(text)
    parameters = 'from iqabook.pipeline.workspace import parameter\ntoy = parameter("toy")'
    write_notebook(checkout / "notebooks/toy/train_toy.ipynb", parameters, TRAINING)
    with (checkout / "params.yaml").open("a") as stream:
        stream.write("toy: {powers: [0.5, 1, 2]}\n")
    edit(checkout / "dvc.yaml", "\nplots:\n", f"{STAGE}\nplots:\n")
