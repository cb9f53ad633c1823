"""Running a row of `experiments`: its trainings, their files, and the record of what made them."""

import hashlib
import json
import re
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from iqabook.datasets.manifest import describe_set, read_pairs, write_manifest
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.sets import split_set
from iqabook.datasets.split_lists import read_split_lists
from iqabook.io.checkpoints import checkpoint_size, describe_checkpoint
from iqabook.io.files import copy_file, sha256, write_json
from iqabook.io.table_output import write_table
from iqabook.io.yaml_files import read_yaml
from iqabook.metrics.pixel import PSNR
from iqabook.pipeline.rows import EVERY_PAPER, MAIN, NONE, SHIPPED, Experiment, column_name
from iqabook.pipeline.stages import read_stages
from iqabook.pipeline.users_files import check_tracked, module_files
from iqabook.pipeline.workspace import (
    checkout,
    compute_settings,
    destination,
    files_in,
    parameter,
    stage_output,
    workspace,
)
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError
from iqabook.runtime.workers import parallel_map
from iqabook.scoring.baselines import milliseconds
from iqabook.training.fit import Sources, check_start, fit, runs_backwards, score
from iqabook.training.memo import Memo
from iqabook.training.model import Recipe, find_model, model_papers
from iqabook.training.recipes import read_recipe, recipe_digest, recipe_names

PAPERS = "lib/iqabook/papers"
# What a row that only scores takes over from the record of its start.
OF_THE_TRAINING = ("departures", "length", "learning_curve")
# The further lengths of a learning curve, as multiples of the row's.
CURVE = (2, 0.5)
# A split and a seed.
Training = tuple[str, int]
# A training, and its length as a multiple of the row's.
Job = tuple[Training, float]


def row_settings(row: Experiment, project: Path) -> Recipe:
    """Its recipe with its `set`. The path of a recipe's file starts in the checkout `project`."""
    model = find_model(row.model)
    if row.paper not in (EVERY_PAPER, paper := model_papers()[row.model]):
        raise InputError(f"the paper of {row.model} is {paper}, and not {row.paper}")
    if row.start == SHIPPED and not model.shipped:
        raise InputError(f"{row.model} has no shipped weights")
    settings = read_recipe(model, _recipe_file(row, project) or row.recipe, row.set)
    if row.curve and (row.frozen or not settings.descent):
        raise InputError(f"a row of {row.model} that takes no training steps has no curve")
    return settings


def _recipe_file(row: Experiment, project: Path) -> Path | None:
    is_file = isinstance(row.recipe, str) and row.recipe not in recipe_names(find_model(row.model))
    return project / str(row.recipe) if is_file else None


def users_files(row: Experiment, protocol: Protocol, project: Path) -> list[Path]:
    """What a row reads of the user's own: a recipe, lists of splits, checkpoints and code."""

    def named(settings: Mapping[str, Any]) -> Iterator[Path]:
        for name, value in settings.items():
            if isinstance(value, Mapping):
                yield from named(value)
            elif name == "saliency" and value:
                yield from module_files([value])
            elif name.endswith("checkpoint") and re.search(r"[./\\]", value or ""):
                yield project / value

    paths = [*named(row_settings(row, project).model_dump())]
    paths += filter(None, [_recipe_file(row, project)])
    paths += [project / protocol.published] if isinstance(protocol.published, str) else []
    if absent := [str(path) for path in paths if not path.exists()]:
        raise InputError(f"not found: {', '.join(absent)}")
    return files_in(paths)


def split_dataset(key: str) -> RatedSet:
    """The row's dataset, split by its protocol."""
    row, project = _row(key), checkout(workspace())
    protocol = Protocol.checked(parameter("protocols", row.split))
    check_tracked(users_files(row, protocol, project), f"experiments.{key}.reads", row.reads)
    published = read_yaml(project / "data/published/splits.yaml")
    if isinstance(protocol.published, str):
        published |= read_split_lists(project / protocol.published)
    folder = stage_output(f"build/sets/{row.dataset}")
    pairs, description = read_pairs(folder), describe_set(folder)
    pairs, column = pairs[:: row.every], description["score_column"]
    if column and "reference" in pairs and pairs["origin"].isna().all():  # not a public dataset
        stated = f"{column}={'higher' if column == 'mos' else 'lower'}"
        if stated not in {*pairs.get("directions", ())} and runs_backwards(pairs, column, PSNR()):
            raise InputError(
                f"{row.dataset}: {column} runs against PSNR. Call it mos if it rises with quality, "
                f"and else dmos. If its name is right, add a column directions that holds {stated}"
            )
    return split_set(pairs, description, protocol, parameter("seed"), published)


def run_experiment(key: str, rated: RatedSet) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Train on each split with each seed, and write the checkpoints and the row's column.

    Trainings on pictures run side by side, each on one core. Models that learn from features take
    turns, since the features are worked out only once.

    Returns:
        The trainings' reports, and their scores of the test pairs, both by `split` and `seed`.
    """
    row = _row(key)
    trainings, output = [*product(rated.splits, row.seeds)], destination(f"build/fits/{key}")
    settings, memo = row_settings(row, checkout(workspace())), shared_work(key, row.model)
    work = partial(_train_and_score, row, settings, rated, _sources(row, trainings), output)
    jobs: list[Job] = [(own, 1) for own in trainings]
    jobs += [(trainings[0], factor) for factor in CURVE if row.curve]
    jobs.sort(key=lambda job: -job[1])  # or the longest would run alone at the end
    if len(jobs) > 1 and not find_model(row.model).on_features:
        alone = replace(memo, compute=memo.compute.replace(workers=1, scheduler=None))
        done = parallel_map(partial(work, alone, None), jobs, key, memo.compute, "training")
    else:
        done = [work(memo, key, job) for job in jobs]
    kept = (own for own in done if own is not None)
    history, scores = (pd.concat(parts) for parts in zip(*kept, strict=True))
    record = _record(key, settings, rated, output / _file_name(*trainings[0]))
    if row.curve:
        record["learning_curve"] = _learning_curve(row, rated, trainings[0], output, memo)
    write_table(history, output / "history.csv")
    write_json(record | {"checkpoints": trainings}, output / "record.json")
    column = destination(f"build/columns/{row.dataset}/{key}")
    write_table(scores.rename_axis("pair").reset_index(), column / "scores.csv")
    write_json(record, column / "record.json")
    return history, scores


def mean_srcc(row: Experiment, rated: RatedSet, scores: pd.DataFrame) -> float:
    """Of some trainings' scores with opinion, turned so that agreement is positive."""
    is_rising = find_model(row.model).metric.higher_is_better == (rated.score_column == "mos")
    both = scores.join(rated.pairs[rated.score_column].rename("opinion")).groupby(["split", "seed"])
    srcc = np.mean([own["score"].corr(own["opinion"], "spearman") for _, own in both])
    return float(srcc if is_rising else -srcc)


def _learning_curve(
    row: Experiment, rated: RatedSet, training: Training, output: Path, memo: Memo
) -> dict[str, float]:
    """By multiple of the steps, the SRCC on the split's validation scenes.

    Folds set none aside. There the first fold's own scenes serve, as they do to choose a recipe.
    """
    split, seed = training
    scenes = rated.sources(split, "validation") or rated.sources(split, "test")
    pairs, curve = rated.pairs[rated.pairs["source"].isin(scenes)], {}
    for factor in sorted([1, *CURVE]):
        found = score(find_model(row.model), output / _file_name(*training, factor), pairs, memo)
        scores = pd.DataFrame({"score": found.iloc[:, 0], "split": split, "seed": seed})
        curve[f"{factor:g}"] = round(mean_srcc(row, rated, scores), 4)
    return curve


def _train_and_score(
    row: Experiment,
    settings: Recipe,
    rated: RatedSet,
    all_sources: Mapping[Training, Sources],
    output: Path,
    memo: Memo,
    label: str | None,
    job: Job,
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """The reports and the test pairs' scores. A further length only leaves its checkpoint."""
    model, ((split, seed), factor) = find_model(row.model), job
    sources, path = all_sources[split, seed], output / _file_name(split, seed, factor)
    if settings.descent and factor != 1:
        lengthened = settings.with_descent(settings.descent.lengthened(factor))
        fit(model, rated, split, lengthened, seed, path, memo, sources, label)
        return None
    if row.frozen and sources.start:
        check_start(rated, split, sources)
        copy_file(sources.start, path)
        history, seen = pd.DataFrame(), sources.start_saw
    else:
        history, seen = fit(model, rated, split, settings, seed, path, memo, sources, label)
    write_manifest(seen, path.with_suffix("") / "manifest.csv", within=output.parents[1])
    test = rated.pairs[rated.pairs["source"].isin(rated.sources(split, "test"))]
    scores = score(model, path, test, memo)
    scores = scores.set_axis(["score", *scores.columns[1:]], axis=1)
    scores = scores if row.details is True else scores[["score", *(row.details or ())]]
    return history.assign(split=split, seed=seed), scores.assign(split=split, seed=seed)


def _sources(row: Experiment, jobs: list[Training]) -> dict[Training, Sources]:
    """What earlier stages have made for each training."""
    named = {"rated": row.learns_from, "pool": row.pool, "unlabelled": row.unlabelled}
    folders = {k: stage_output(f"build/sets/{v}") for k, v in named.items() if v != NONE}
    given: dict[str, Any] = {role: read_pairs(folder) for role, folder in folders.items()}
    if "rated" in folders:
        given["description"] = describe_set(folders["rated"])
    if row.start == SHIPPED:
        given["start"] = find_model(row.model).shipped
    common = Sources(**given, budget=row.budget)
    if row.start in (NONE, SHIPPED):
        return dict.fromkeys(jobs, common)
    earlier, sources = _trainings(row.start), {}
    for split, seed in jobs:
        nearest = (split, seed), (split, earlier[0][1]), (earlier[0][0], seed), earlier[0]
        which = next(own for own in nearest if own in earlier)
        start = checkpoint(row.start, earlier[row.seeds.index(seed)] if row.frozen else which)
        saw = read_pairs(start.with_suffix(""))
        sources[split, seed] = replace(common, start=start, start_saw=saw)
    return sources


def _record(key: str, settings: Recipe, rated: RatedSet, first: Path) -> dict[str, Any]:
    """What the score table keeps of a row, whose first checkpoint is `first`."""
    row, described = _row(key), describe_checkpoint(first)
    model = find_model(row.model)
    arm = row.arm or (MAIN if column_name(key) == row.model else None)
    record = row.model_dump(exclude={"seed", "details", "paper", "reads", "curve"}) | {
        "recipe": row.recipe if row.recipe in recipe_names(model) else "own",
        "recipe_digest": recipe_digest(settings),
        "seeds": row.seeds if settings.learns else [],
        "departures": settings.departures,
        "length": settings.descent and settings.descent.length,
        "shared": settings.shares_training,
        "splits": rated.splits,
        "parameters": checkpoint_size(first),
        "arm": arm,
        "ranked": (arm, row.learns_from) == (MAIN, NONE) if row.ranked is None else row.ranked,
        "higher_is_better": model.metric.higher_is_better,
        "architecture": described["architecture"],
        "saliency": getattr(settings, "saliency", None),
        "training_pairs": described["training_data"].get("pairs", {}).get("rated", 0),
        "training_labels": described["training_data"].get("labels"),
    }
    if row.frozen and row.start not in (NONE, SHIPPED):
        earlier = made_by(row.start)
        record |= {name: earlier[name] for name in OF_THE_TRAINING if name in earlier}
    if parameter("timed"):
        device = pick_device(compute_settings().device)
        record["milliseconds"] = milliseconds(model.metric(first), rated.pairs, device)
    return record


def _row(key: str) -> Experiment:
    return Experiment.checked(parameter("experiments", key))


def _file_name(split: str, seed: int, factor: float = 1) -> str:
    """Of one training's checkpoint. The folder of the same stem lists what it learnt from."""
    return f"curve/{factor:g}/" * (factor != 1) + f"{split}-seed-{seed}.safetensors"


def made_by(key: str) -> dict[str, Any]:
    """The record of an experiment that has run."""
    return dict(json.loads(stage_output(f"build/fits/{key}/record.json").read_bytes()))


def _trainings(key: str) -> list[Training]:
    return [(split, seed) for split, seed in made_by(key)["checkpoints"]]


def checkpoint(key: str, which: Training | None = None) -> Path:
    """An experiment's checkpoint for a split and a seed, or else its first."""
    return stage_output(f"build/fits/{key}") / _file_name(*which or _trainings(key)[0])


def shared_work(key: str, model: str) -> Memo:
    """The memo of the model's paper. That of any other version of its code is deleted."""
    root, paper = workspace(), model_papers()[model]
    deps = read_stages(root)[f"fit@{key}"].deps
    shared = [root / own for own in deps if own.startswith("lib/") and PAPERS not in own]
    code = [*files_in(shared), *sorted((root / PAPERS / paper).glob("*.py"))]
    digest = hashlib.sha256("".join(map(sha256, [*code, root / "requirements.lock"])).encode())
    folder = destination("build/memo") / paper / digest.hexdigest()[:16]
    for other in {*folder.parent.glob("*")} - {folder}:
        shutil.rmtree(other)
    return Memo(folder, compute_settings())
