"""Fitting a model to a user's own ratings."""

import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.pool import no_pairs
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.sets import checked_set, split_set, users_pairs
from iqabook.evaluation.benchmark import Benchmark
from iqabook.io.checkpoints import chosen_weights, describe_checkpoint
from iqabook.io.files import PathLike, check_output, copy_file
from iqabook.io.selection import Where
from iqabook.metrics.base import Metric
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.training import fit as training
from iqabook.training.memo import Memo
from iqabook.training.model import Model, find_model
from iqabook.training.recipes import RecipeLike, read_recipe

FEWEST_PAIRS, FEWEST_SCENES = 15, 3
# The held-out scenes do not follow the seed, so that all fits to a manifest meet the same ones.
SPLIT_SEED = 0


def fit(
    model: str,
    manifest: PathLike | pd.DataFrame,
    output: PathLike | None = None,
    *,
    recipe: RecipeLike | None = None,
    start: PathLike | None = "shipped",
    unlabelled: PathLike | None = None,
    held_out: float = 0.2,
    seed: int = 0,
    device: str = "auto",
    encoding: str | None = None,
    where: Where = (),
) -> Metric:
    """Train a model on a manifest's ratings, and return it as a metric.

    Its agreement with the held-out ratings, before and after, is printed to standard error. It is
    also the metric's attribute `agreement`, a DataFrame, and `history` has the training's losses.

    Args:
        model: coniqa, cfiqa, ariqa, contrique, contrique_fr, vae_qa, probe, probe_fr or brisque.
        manifest: a file or a DataFrame with `distorted`, `mos` or `dmos`, and for most models
            `reference`.
        output: the checkpoint to write, which `iqabook.metric(model, weights=output)` loads.
        recipe: the name of one of the model's recipes, a YAML file, or such a file's content. The
            default is `finetune` with a start, and else the model's recipe for a CPU.
        start: `shipped` is the newest weights in the package, if the model has any, and `v1` their
            first version. None or `none` trains from random weights.
            A checkpoint also decides the architecture.
        unlabelled: a manifest without ratings, for ConIQA's consistency training or for training
            CONTRIQUE's and VAE-QA's encoders.
        held_out: the share of the scenes that only tests.
        seed: of the first weights and the batches. The held-out scenes stay the same.
        device: auto, cpu, cuda, cuda:N or mps.
        encoding: of a manifest that is not Unicode.
        where: conditions on the manifest's rows, such as `set=train`.

    Raises:
        InputError: before any training, for too few pairs, a missing or damaged file, or a bad key
            in the recipe.
    """
    kind = find_model(model.lower())
    first = _start(kind, start)
    recipe = recipe or ("finetune" if first else kind.default)
    read_recipe(kind, recipe)
    pick_device(device)
    if not 0 < held_out < 1 or seed < 0:
        raise InputError("the held-out share must lie between 0 and 1, and the seed be at least 0")
    files = [manifest, unlabelled, first, recipe]
    check_output(output, [own for own in files if isinstance(own, str | Path)])
    rated = _rated(kind, manifest, encoding, held_out, where)
    others = no_pairs()
    if unlabelled:
        listed = read_manifest(unlabelled, encoding, scores=False, references=False)
        others = checked_set(listed.pairs, listed.name)[0]
    if first:
        kind.metric(first)
        _warn_of_known_scenes(first, rated)

    (split,) = rated.splits
    test = rated.part(split, "test")
    with tempfile.TemporaryDirectory() as folder:
        memo, path = Memo(Path(folder), Compute(device=device)), Path(folder, "fitted.safetensors")
        sources = training.Sources(unlabelled=others, start=first)
        history, _ = training.fit(kind, rated, split, recipe, seed, path, memo, sources, kind.name)
        if output:
            copy_file(path, output)
        stages = {"before": first, "after": path}
        scores = {k: training.score(kind, v, test, memo).iloc[:, 0] for k, v in stages.items() if v}
        metric: Any = kind.metric(path)
    metric.history = history
    metric.agreement = _agreement(test, pd.DataFrame(scores) * (2 * metric.higher_is_better - 1))
    print(
        f"{rated.caption}. Agreement on {len(test)} held-out pairs of "
        f"{test['source'].nunique()} scenes:\n{metric.agreement.round(3).to_string()}",
        file=sys.stderr,
    )
    return metric


def _start(model: Model, start: PathLike | None) -> Path | None:
    if start in (None, "none", "shipped"):
        return model.shipped if start == "shipped" else None
    family = model.shipped.stem.rpartition("-")[0] if model.shipped else model.name
    return Path(chosen_weights(family, start))


def _rated(
    model: Model, given: PathLike | pd.DataFrame, encoding: str | None, share: float, where: Where
) -> RatedSet:
    manifest = read_manifest(given, encoding, references="reference" in model.columns, where=where)
    path = manifest.table.path
    pairs = users_pairs(manifest).dropna(subset=manifest.score_column)
    training.check_columns(model, pairs, str(path))
    pairs, description = checked_set(pairs, manifest.name)
    if len(pairs) < FEWEST_PAIRS or pairs["source"].nunique() < FEWEST_SCENES:
        raise InputError(
            f"{path}: too few to fit a model: that needs {FEWEST_PAIRS} pairs of {FEWEST_SCENES} "
            f"scenes, and it has {len(pairs)} pairs of {pairs['source'].nunique()}"
        )
    return split_set(pairs, description, Protocol(test=share), SPLIT_SEED)


def _warn_of_known_scenes(start: Path, rated: RatedSet) -> None:
    data, held_out = describe_checkpoint(start)["training_data"], rated.sources("random-0", "test")
    same = data.get("digest") == rated.description["digest"]
    if same and not held_out <= {*data.get("test_sources", ())}:
        warnings.warn(
            f"{start} has learnt from scenes that are now held out, so the agreement is too good",
            stacklevel=3,
        )


def _agreement(test: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    table = Benchmark(test["mos"], scores, test["source"]).table()
    return table[["srcc", "srcc_low", "srcc_high", "krcc", "plcc"]].rename_axis("weights")
