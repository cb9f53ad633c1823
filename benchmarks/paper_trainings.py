"""A few steps of each training of the `paper` profile, for the GPU's benchmark and its tests."""

from pathlib import Path
from typing import Any

import torch

from iqabook.datasets.rated import RatedSet
from iqabook.holography.parameters import DeepCGHTraining, Screen
from iqabook.pipeline.profiles import profile_parameters
from iqabook.runtime.parameters import nested
from iqabook.stimuli.targets import Targets
from iqabook.training.deep_cgh import DeepCGHTask
from iqabook.training.fit import Sources, fit
from iqabook.training.loop import train
from iqabook.training.memo import Memo
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe

MODELS = ("coniqa", "cfiqa", "ariqa", "contrique", "vae_qa")
TRAININGS = ("deep_cgh", *MODELS)
MOST_GB = 24


def limit_memory(device: torch.device) -> None:
    """Start CUDA's peaks afresh, and fail past `MOST_GB`, as a GPU of that size would."""
    total = torch.cuda.get_device_properties(device).total_memory
    torch.cuda.set_per_process_memory_fraction(min(1.0, MOST_GB * 1e9 / total), device.index)
    torch.cuda.reset_peak_memory_stats(device)


def take_steps(name: str, size: str, steps: int, rated: RatedSet, memo: Memo, output: Path) -> Any:
    """The reports of a training by its recipe `paper` or `smoke`, at the recipe's whole batch."""
    length = {"steps": steps, "epochs": None, "reports": 1}
    if name == "deep_cgh":
        values = profile_parameters(Path(__file__).parents[1], size)
        settings = DeepCGHTraining.checked(values["deepcgh"])
        settings = settings.replace(optimiser=settings.optimiser.replace(**length))
        pictures = rated.pairs.drop_duplicates("source").eval("path = reference")
        targets = Targets(pictures, Screen.checked(values["display"]), 0, name)
        task = DeepCGHTask(settings, targets, targets[0], 0)
        return train(task, settings.optimiser, memo.compute).reports
    changes = nested("encoder.optimiser" if name == "contrique" else "optimiser", length)
    changes |= {"encoder": "random"} if name == "vae_qa" else {}  # of kl-f8's shape
    model, (split,) = find_model(name), rated.splits
    sources = Sources(unlabelled=rated.part(split, "train"))
    return fit(model, rated, split, read_recipe(model, size, changes), 0, output, memo, sources)[0]
