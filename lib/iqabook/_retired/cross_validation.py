"""Training several variants of the head on every split of a study."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, Self

import pandas as pd
from safetensors.torch import load_file
from torch import Tensor

from iqabook._retired.studies import ConfusionStudy
from iqabook.io.checkpoints import save_checkpoint
from iqabook.papers.cfiqa.features import model_input
from iqabook.papers.cfiqa.parameters import Architecture, Training
from iqabook.papers.cfiqa.task import CFIQATask, on_cpu
from iqabook.runtime.parameters import Compute
from iqabook.runtime.seeds import seed_for
from iqabook.runtime.workers import parallel_map


@dataclass(frozen=True)
class Variant:
    """A model to train: its settings, and whether it has RCF's taps and sees the background."""

    training: Training
    edges: bool = False
    background: bool = False

    def without(self, *parts: str) -> Self:
        """Less any of `channel_attention`, `spatial_attention`, `ranking` and `score`."""
        head = self.training.head.replace(**{p: False for p in parts if p.endswith("attention")})
        losses = {f"{part}_weight": 0 for part in parts if not part.endswith("attention")}
        return type(self)(self.training.replace(head=head, **losses), self.edges, self.background)


def retrained_lpips(training: Training) -> Variant:
    """LPIPS's form: VGG-16, one weight per channel, and the ranking loss alone."""
    head = training.head.replace(convolutions=1)
    plain = Variant(training.replace(backbone="vgg16", head=head, ranking_weight=1))
    return plain.without("channel_attention", "spatial_attention", "score")


def stored_features(
    folder: Path, study: ConfusionStudy
) -> tuple[dict[str, Tensor], dict[str, Any]]:
    """What the features stage wrote for the study, and its description."""
    described = json.loads((folder / "description.json").read_text(encoding="utf-8"))
    return load_file(folder / f"{study.kind}.safetensors"), described[study.kind]


def cross_validate(
    variants: Mapping[str, Variant],
    study: ConfusionStudy,
    tests: "Mapping[str, pd.Series[bool]]",
    features: Path,
    output: Path,
    seed: int,
    compute: Compute,
) -> pd.DataFrame:
    """Held-out scores by `split` and `pair`, a column per variant, higher being better.

    A score is −d, standardised on the training stimuli. Each model is saved as
    `output/VARIANT/SPLIT.safetensors`. The last step is kept: nothing is chosen on test data.
    """
    jobs = list(product(variants.items(), tests.items()))
    run = partial(_run, study, features, output, seed, compute)
    scores = parallel_map(run, jobs, f"{study.kind} heads", on_cpu(compute), "training")
    keys = [(name, split) for (name, _), (split, _) in jobs]
    stacked = pd.concat(scores, keys=keys, names=["variant", "split", "pair"])
    return stacked.unstack("variant")[list(variants)].rename_axis(columns=None)


def _run(
    study: ConfusionStudy,
    folder: Path,
    output: Path,
    seed: int,
    compute: Compute,
    job: "tuple[tuple[str, Variant], tuple[str, pd.Series[bool]]]",
) -> "pd.Series[float]":
    (name, variant), (split, test) = job
    features, described = stored_features(folder, study)
    architecture = Architecture(
        backbone=variant.training.backbone,
        size=described["size"],
        head=variant.training.head,
        edges=variant.edges,
        rcf_checkpoint=described["rcf_checkpoint"] if variant.edges else None,
        background=variant.background,
    )
    views, known = model_input(features, architecture), study.pairs[~test]
    # CFIQA ranks the two layers of a mixture, and ARIQA two stimuli of a scene.
    groups = known["distorted" if study.kind == "cfiqa" else "source"]
    data = (views[known.index.to_list()], study.quality(~test), groups)
    task = CFIQATask(architecture, variant.training, *data, seed_for(seed, split))
    head = task.trained(compute)
    trained_on = {
        "name": study.name,
        "labels": study.labels,
        "split": split,
        "test_sources": sorted(set(study.pairs["source"][test])),
        "saliency": described["saliency"],
        "settings": variant.training.model_dump() | {"seed": seed},
    }
    kind = "ariqa" if variant.background else "cfiqa"
    save_checkpoint(output / name / f"{split}.safetensors", head, kind, architecture, trained_on)
    return pd.Series(-head.standard(head(views)).numpy(), study.pairs.index)[test]
