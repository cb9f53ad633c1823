"""Fitting a model to a user's own ratings."""

import sys
import tempfile
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

import pandas as pd

from iqabook.commands.options import Conditions, File, Shell, Source, print_table
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.rated import RatedSet, no_pairs
from iqabook.datasets.sets import checked_set, split_set, users_pairs
from iqabook.evaluation.benchmark import Benchmark
from iqabook.io.checkpoints import chosen_weights, describe_checkpoint
from iqabook.io.files import PathLike, check_output, copy_file
from iqabook.io.selection import Where
from iqabook.metrics.base import Metric
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.parameters import Compute, merged, nested, parse_setting
from iqabook.training import fit as training
from iqabook.training.memo import Memo
from iqabook.training.model import Model, Recipe, find_model
from iqabook.training.recipes import RecipeLike, read_recipe

FEWEST_PAIRS, FEWEST_SCENES = 15, 3
# The held-out scenes do not follow the seed, so that all fits to a manifest meet the same ones.
SPLIT_SEED = 0
Changes = Mapping[str, Any] | str | Sequence[str]


def fit(
    model: str,
    manifest: Source,
    output: Annotated[PathLike | None, Shell(Path, metavar="WEIGHTS", required=True)] = None,
    *,
    recipe: Annotated[RecipeLike | None, Shell(str, metavar="NAME|FILE")] = None,
    set: Annotated[Changes, Shell(list[str], metavar="KEY=VALUE")] = (),
    start: Annotated[PathLike | None, Shell(str, metavar="WEIGHTS")] = "shipped",
    unlabelled: File = None,
    held_out: float = 0.2,
    seed: int = 0,
    device: str = "auto",
    encoding: str | None = None,
    where: Conditions = (),
) -> Metric:
    """Train a model on a manifest's ratings, and return it as a metric.

    Its agreement with the held-out ratings, before and after, is printed to standard error. In
    Python it is also the metric's attribute `agreement`, and `history` has the training's losses.

    Args:
        model: coniqa, cfiqa, ariqa, contrique, contrique_fr, vae_qa, probe, probe_fr or brisque.
        manifest: a table with `distorted`, `mos` or `dmos`, and for most models `reference`.
        output: the checkpoint to write, which `iqabook.metric(model, weights=output)` loads.
        recipe: the name of one of the model's recipes, a YAML file, or in Python its content. The
            default is `finetune` with a start, and else the model's recipe for a CPU.
        set: change a key of the recipe, as in `optimiser.steps=200`. There may be several. Python
            also takes a mapping, with nested or dotted keys.
        start: `shipped` is the newest weights in the package, if the model has any, and `v1` their
            first version. `none` trains from random weights. A start, which may be any
            checkpoint, also decides the architecture.
        unlabelled: a manifest without ratings, for ConIQA's consistency training or for training
            CONTRIQUE's and VAE-QA's encoders.
        held_out: the share of the scenes that only tests.
        seed: of the first weights and the batches. The held-out scenes stay the same.
        device: auto, cpu, cuda, cuda:N or mps.
        encoding: of a manifest that is not Unicode.
        where: conditions on the manifest's rows, such as `set=train`.

    Raises:
        InputError: before any training, for too few pairs, a missing or damaged file, a bad key
            in the recipe, or a change that would have no effect.
    """
    kind = find_model(model.lower())
    first = _start(kind, start)
    recipe = recipe or ("finetune" if first else kind.default)
    changes = _changes(set)
    settings = read_recipe(kind, recipe, changes)
    _refuse_unused(settings, changes, {"start": first, "unlabelled": unlabelled})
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
        used = settings if changes else recipe  # which keeps its name in the checkpoint
        history, _ = training.fit(kind, rated, split, used, seed, path, memo, sources, kind.name)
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


def show(metric: Any, output: Path | None) -> None:
    """Print the agreement as a table, unless a terminal has just shown it."""
    if not sys.stdout.isatty():
        print_table(metric.agreement.reset_index())


def _changes(given: Changes) -> dict[str, Any]:
    """As nested sections. Of two values for one key, the later holds."""
    if isinstance(given, Mapping):
        parts = [nested(key, value) for key, value in _leaves(given)]
    else:
        parts = [*map(parse_setting, [given] if isinstance(given, str) else given)]
    return reduce(merged, parts, {})


def _leaves(values: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """Each value under its dotted key."""
    for key, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{above}{key}.")
        else:
            yield f"{above}{key}", value


def _refuse_unused(recipe: Recipe, changes: Mapping[str, Any], sources: Mapping[str, Any]) -> None:
    given = {name for name, source in sources.items() if source}

    def unused(given: Collection[str]) -> list[str]:
        sections = tuple(f"{key}." for key in recipe.unused(given))
        return [key for key, _ in _leaves(changes) if f"{key}.".startswith(sections)]

    if keys := unused(given):
        others = unused(given - {"start"})
        decided = "the start decides it; --start none trains from random weights"
        idle = "this training does not use it, with the recipe's other keys and these data"
        faults = [f"{key}: {idle if key in others else decided}" for key in keys]
        raise InputError(f"--set would have no effect:{listing(faults)}")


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
