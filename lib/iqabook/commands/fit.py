"""Fitting a model to a user's own ratings."""

import sys
import tempfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

import pandas as pd

from iqabook.commands.directions import table_directions
from iqabook.commands.options import Conditions, Names, Shell, Source, print_table
from iqabook.datasets.manifest import Manifest, path_columns, read_manifest
from iqabook.datasets.rated import RatedSet, no_pairs
from iqabook.datasets.sets import FEWEST_TEST_PAIRS, checked_set, users_pairs
from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.jackknife import RELIABLE_SOURCES
from iqabook.io.checkpoints import chosen_weights, describe_checkpoint
from iqabook.io.files import PathLike, check_output, copy_file
from iqabook.metrics.base import Metric
from iqabook.papers.registry import metric as named_metric
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.parameters import Compute, merged, nested, parse_setting
from iqabook.runtime.seeds import generator_for
from iqabook.training import fit as training
from iqabook.training.memo import Memo
from iqabook.training.model import Model, Recipe, find_model
from iqabook.training.recipes import RecipeLike, read_recipe

FEWEST_PAIRS, FEWEST_SCENES = 15, 3
# The held-out scenes do not follow the seed, so that all fits to a manifest meet the same ones.
SPLIT, SPLIT_SEED = "random-0", 0
AGREEMENT = ["srcc", "srcc_low", "srcc_high", "krcc", "plcc"]
Changes = Mapping[str, Any] | str | Sequence[str]


def fit(
    model: str,
    manifest: Source,
    output: Annotated[PathLike | None, Shell(Path, metavar="WEIGHTS", required=True)] = None,
    *,
    recipe: Annotated[RecipeLike | None, Shell(str, metavar="NAME|FILE")] = None,
    set: Annotated[Changes, Shell(list[str], metavar="KEY=VALUE")] = (),
    start: Annotated[PathLike | None, Shell(str, metavar="WEIGHTS")] = "shipped",
    unlabelled: Annotated[pd.DataFrame | PathLike | None, Shell(Path, metavar="FILE")] = None,
    held_out: float = 0.2,
    lower_is_better: Names = (),
    higher_is_better: Names = (),
    as_written: bool = False,
    seed: int = 0,
    device: str = "auto",
    encoding: str | None = None,
    where: Conditions = (),
) -> Metric:
    """Train a model on a manifest's ratings, and return it as a metric.

    Its agreement with the held-out ratings, before and after, is printed to standard error. In
    Python it is also the metric's attribute `agreement`, and `history` has the training's losses.

    Args:
        model: coniqa, coniqa_cgh, cfiqa, ariqa, contrique, contrique_fr, vae_qa, probe, probe_fr or
            brisque.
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
        held_out: the share of the scenes that only tests, of those that the start has not learnt
            from. With 0, all of them train.
        lower_is_better: `mos` or `dmos`, to state that it falls as quality rises.
        higher_is_better: the same, as for a dmos that rises with quality.
        as_written: count ratings that look like a code for no value, or like another scale.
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
    _refuse_unused(settings, changes, {"start": first, "unlabelled": unlabelled is not None})
    pick_device(device)
    if not 0 <= held_out < 1 or seed < 0:
        raise InputError("the held-out share must lie between 0 and 1, and the seed be at least 0")
    files = [own for own in (manifest, unlabelled, first, recipe) if isinstance(own, str | Path)]
    check_output(output, files)
    reading: dict[str, Any] = {"references": "reference" in kind.columns, "as_written": as_written}
    read = read_manifest(manifest, encoding, where=where, **reading)
    stated = table_directions(read.table, lower_is_better, higher_is_better).get(read.score_column)
    pairs, description = _rated(kind, read, stated)
    others = no_pairs()
    if unlabelled is not None:
        listed = read_manifest(unlabelled, encoding, scores=False, references=False)
        others = checked_set(listed.pairs, listed.name)[0]
    check_output(
        output, [p for own in (pairs, others) for p in own[path_columns(own)].to_numpy().flat]
    )
    if stated is None:
        _check_direction(pairs, description["score_column"], read.table.path)
    known: Collection[str] = ()
    if first:
        kind.metric(first)
        known = _known_scenes(first, pairs, description["digest"])
    rated = RatedSet(pairs, _roles(pairs, held_out, known), description)
    test = rated.part(SPLIT, "test")
    with tempfile.TemporaryDirectory() as folder:
        memo, path = Memo(Path(folder), Compute(device=device)), Path(folder, "fitted.safetensors")
        sources = training.Sources(unlabelled=others, start=first)
        used = settings if changes else recipe  # which keeps its name in the checkpoint
        history, _ = training.fit(kind, rated, SPLIT, used, seed, path, memo, sources, kind.name)
        if output:
            copy_file(path, output)
        stages = {k: v for k, v in {"before": first, "after": path}.items() if v and len(test)}
        scores = {k: training.score(kind, v, test, memo).iloc[:, 0] for k, v in stages.items()}
        metric: Any = kind.metric(path)
    metric.history = history
    metric.agreement = _agreement(test, pd.DataFrame(scores) * (2 * metric.higher_is_better - 1))
    found = f"Agreement on {len(test)} held-out pairs of {test['source'].nunique()} scenes"
    found += f":\n{metric.agreement.dropna(axis=1, how='all').round(3).to_string()}"
    if test.empty:
        why = ", since the start has learnt from nearly all of them" * bool(held_out)
        found = f"Every scene trained the model{why}, so nothing was tested."
    # A notebook would show standard error in red.
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
    print(f"{rated.caption}. {found}", file=stream)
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
    model: Model, manifest: Manifest, rises: bool | None
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The checked pairs and their description. A stated direction renames the ratings."""
    path, column = manifest.table.path, manifest.score_column
    pairs = users_pairs(manifest)
    if rises is not None:
        pairs = pairs.drop(columns=["mos", "dmos"], errors="ignore")
        pairs["mos" if rises else "dmos"] = manifest.pairs[column]
    training.check_columns(model, pairs, str(path))
    pairs, description = checked_set(pairs, manifest.name)
    if len(pairs) < FEWEST_PAIRS or pairs["source"].nunique() < FEWEST_SCENES:
        raise InputError(
            f"{path}: too few to fit a model: that needs {FEWEST_PAIRS} pairs of {FEWEST_SCENES} "
            f"scenes, and it has {len(pairs)} pairs of {pairs['source'].nunique()}"
        )
    return pairs, description


def _check_direction(pairs: pd.DataFrame, column: str, path: Path) -> None:
    """Refuse ratings that clearly run against a metric which needs no download."""
    name = "psnr" if "reference" in pairs else "contrique"
    if training.runs_backwards(pairs, column, named_metric(name)):
        raise InputError(
            f"{path}: {column} runs against {name}, so its name may mislead. Give "
            f"--higher-is-better {column} if a better picture has a higher {column}, and else "
            f"--lower-is-better {column}"
        )


def _known_scenes(start: Path, pairs: pd.DataFrame, digest: str) -> set[str]:
    """The sources that a start has learnt from, by their fingerprints or by the set's digest."""
    known, data = training.known_scenes(start, pairs), describe_checkpoint(start)["training_data"]
    if data.get("digest") == digest:
        known |= {*pairs["source"]} - {*data.get("test_sources", ())}
    return known


def _roles(pairs: pd.DataFrame, share: float, known: Collection[str]) -> pd.DataFrame:
    """A share of the scenes tests, as far as there are any that are not `known`."""
    names = sorted({*pairs["source"]})
    drawn = [names[n] for n in generator_for(SPLIT_SEED, "test", 0).permutation(len(names))]
    count = min(max(1, round(share * len(names))), len(names) - 1) if share else 0
    test = [name for name in drawn if name not in known][:count]
    if (tested := pairs["source"].isin(test).sum()) < FEWEST_TEST_PAIRS and count:
        if len(test) == count:
            raise InputError(
                f"a correlation needs {FEWEST_TEST_PAIRS} test pairs, but {tested} are held out: "
                "raise --held-out, or make it 0"
            )
        test = []
    roles = ["test" if name in test else "train" for name in names]
    return pd.DataFrame({"split": SPLIT, "source": names, "role": roles})


def _agreement(test: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    """Intervals over fewer than `RELIABLE_SOURCES` scenes would not hold their level."""
    table = pd.DataFrame(columns=AGREEMENT)
    if len(test):
        resamples = 1000 if test["source"].nunique() >= RELIABLE_SOURCES else 0
        table = Benchmark(test["mos"], scores, test["source"], resamples=resamples).table()
    return table[AGREEMENT].rename_axis("weights")
