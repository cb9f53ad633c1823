"""The one way to train a quality model, for users and for every experiment of the pipeline."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from scipy import stats

from iqabook.datasets.rated import RatedSet, no_pairs
from iqabook.datasets.scenes import GENERATED, without_scenes
from iqabook.io.checkpoints import describe_checkpoint, save_checkpoint
from iqabook.io.fingerprints import among, fingerprints
from iqabook.metrics.base import Metric
from iqabook.ratings.opinion import FivePointScale
from iqabook.runtime.devices import pick_device
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.seeds import generator_for, seed_for
from iqabook.scoring.baselines import metric_scores
from iqabook.scoring.pairs import Scoring, score_pairs
from iqabook.training.memo import Memo
from iqabook.training.model import Lesson, Model
from iqabook.training.recipes import RecipeLike, read_recipe, recipe_name

FEWEST_PAIRS = 4
# So many pairs are enough to tell which way the ratings point.
DIRECTION_PAIRS = 100


@dataclass(frozen=True)
class Sources:
    """What a model may learn from beside the training part of its split, or in place of it.

    Attributes:
        rated, description: another rated set, which then takes the place of that part.
        pool: further rated pairs.
        unlabelled: pairs or single pictures.
        start: a checkpoint to carry on from.
        start_saw: the pictures that `start` learnt from, where they are known.
        budget: use only so many ratings. The other training pairs count as unlabelled.
    """

    rated: pd.DataFrame | None = None
    description: dict[str, Any] | None = None
    pool: pd.DataFrame = field(default_factory=no_pairs)
    unlabelled: pd.DataFrame = field(default_factory=no_pairs)
    start: Path | None = None
    start_saw: pd.DataFrame = field(default_factory=no_pairs)
    budget: int | None = None


def fit(
    model: Model,
    rated: RatedSet,
    split: str,
    recipe: RecipeLike,
    seed: int,
    output: Path,
    memo: Memo,
    sources: Sources | None = None,
    label: str | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Train without the split's test scenes, and write the checkpoint to `output`.

    Returns:
        The reports of the training, and the pictures that it and its start have learnt from.

    Raises:
        InputError: before any training, if the recipe, the start or the data does not fit.
    """
    sources, settings = sources or Sources(), read_recipe(model, recipe)
    start = describe_checkpoint(sources.start) if sources.start else None
    kind = model.kind or model.name
    if start and start["model"] != kind:
        raise InputError(f"{sources.start}: holds a model of {start['model']}, not of {kind}")
    check_columns(model, rated.pairs, rated.description["name"])
    parts = dict.fromkeys(("rated", "validation", "pool", "unlabelled"), no_pairs())
    data: dict[str, Any] = {"name": None}
    if settings.learns:
        parts, data = _screened(rated, split, sources, settings.validation, seed)
        check_columns(model, parts["rated"], data["name"])

    seeds = {"seed": seed_for(seed, split), "shared_seed": seed}
    lesson = Lesson(**parts, start=sources.start, **seeds, memo=memo, label=label)  # type: ignore[arg-type]
    fitted = model.fit(settings, lesson)

    rated_scenes = pd.concat(_scenes(parts[name]) for name in ("rated", "validation", "pool"))
    learnt = fingerprints(rated_scenes["distorted"][rated_scenes["origin"] != GENERATED].unique())
    learnt += start["training_data"].pop("scenes", []) if start else []
    data["scenes"] = sorted({*learnt} - {""})
    training = {
        "recipe": {"name": recipe_name(model, recipe), "settings": settings.model_dump()},
        "seed": seed,
        "start": start and {key: start.get(key) for key in ("weights_sha256", "training_data")},
    }
    save_checkpoint(output, fitted.network, kind, fitted.architecture, data, training)
    seen = pd.concat(map(_scenes, [*parts.values(), sources.start_saw]))
    return fitted.history, seen.drop_duplicates(ignore_index=True)


def check_columns(model: Model, pairs: pd.DataFrame, name: str) -> None:
    """Refuse pairs that lack a picture which the model needs."""
    if absent := [own for own in model.columns if own not in pairs or (pairs[own] == "").any()]:
        raise InputError(f"{name}: {model.name} needs a {' and a '.join(absent)} in every row")


def known_scenes(checkpoint: Path, pairs: pd.DataFrame) -> set[str]:
    """The sources of some pairs whose fingerprints a checkpoint holds."""
    if not (learnt := describe_checkpoint(checkpoint)["training_data"].get("scenes")):
        return set()
    pictures = pairs.get("reference", pairs["distorted"])
    seen = pictures.unique()[among(fingerprints(pictures.unique()), learnt)]
    return {*pairs["source"][pictures.isin(seen)]}


def runs_backwards(pairs: pd.DataFrame, column: str, metric: Metric) -> bool:
    """Whether `mos` clearly falls, or `dmos` rises, with a metric for which higher is better."""
    some = pairs.sample(min(len(pairs), DIRECTION_PAIRS), random_state=generator_for("direction"))
    how = Scoring(keep_going=True, paths=[*pairs["distorted"]])
    scores = score_pairs(some, {"score": metric}, pick_device("cpu"), None, how=how)["score"]
    rising = some[column][scores.notna()] * (1 if column == "mos" else -1)
    if scores.nunique() < 3 or rising.nunique() < 2:
        return False
    return bool(stats.spearmanr(scores.dropna(), rising, alternative="less").pvalue < 0.01)


def check_start(tested: RatedSet, split: str, sources: Sources) -> None:
    """Refuse a start that has learnt from the split's test scenes."""
    test = tested.pairs[tested.pairs["source"].isin(tested.sources(split, "test"))]
    saw = sources.start_saw
    leaked = [*saw["source"].drop(without_scenes(test, saw).index).unique()]
    if sources.start and saw.empty:
        leaked = sorted(known_scenes(sources.start, test))
    if leaked:
        raise InputError(
            f"{sources.start} has learnt from scenes that test {split}. Give its experiment the "
            f"same dataset and split, or the split `all`:{listing(leaked, 10)}"
        )


def score(model: Model, checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """A checkpoint's scores of some pairs, and in further columns any details that it gives."""
    if model.score:
        return model.score(checkpoint, pairs, memo).set_axis(pairs.index)
    return metric_scores(
        lambda: {model.name: model.metric(checkpoint)}, pairs, memo.compute, "scoring"
    )


def _screened(
    tested: RatedSet, split: str, sources: Sources, share: float, seed: int
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """The four tables of a `Lesson`, and their description. Only here are test scenes left out."""
    in_test = tested.pairs["source"].isin(tested.sources(split, "test"))
    test = tested.pairs[in_test]
    check_start(tested, split, sources)
    pairs = tested.pairs[~in_test] if sources.rated is None else sources.rated
    # Pictures without references are too many to compare by content, and each is its own scene.
    if sources.rated is not None or "reference" in pairs:
        pairs = without_scenes(test, pairs)
    about = sources.description or tested.description
    if len(pairs) < FEWEST_PAIRS:
        raise InputError(
            f"{about['name']}: training needs {FEWEST_PAIRS} pairs, but {len(pairs)} are left "
            "without the test scenes"
        )
    chosen = set() if sources.rated is not None else tested.sources(split, "validation")
    roles = pd.DataFrame({"split": split, "source": sorted({*pairs["source"]})})
    roles["role"] = roles["source"].isin(chosen).map({True: "validation", False: "train"})
    known = RatedSet(pairs, roles, about)
    known = known.with_validation(share, seed) if share else known
    rated, validation = (known.part(split, role) for role in ("train", "validation"))
    if share and validation.empty:
        raise InputError(f"{about['name']}: this recipe needs a second scene, to validate on")
    pool, unlabelled = (
        without_scenes(validation, without_scenes(test, others))
        for others in (sources.pool, sources.unlabelled)
    )
    if len(pool):
        column = "mos" if "mos" in pool else "dmos"
        pool = pool.assign(mos=FivePointScale.fitted(pool[column], column)(pool[column]))
    if sources.budget:
        rated = rated.sample(frac=1, random_state=generator_for(seed, "budget", split))
        rated, spare = rated[: sources.budget], rated[sources.budget :]
        unlabelled = pd.concat([unlabelled, spare]) if len(unlabelled) else spare
    unlabelled = unlabelled.drop(columns=["mos", "dmos", "raw_mos"], errors="ignore")
    parts = {"rated": rated, "validation": validation, "pool": pool, "unlabelled": unlabelled}
    labels = "model" if "model" in {about["labels"], *pool.get("labels", ())} else about["labels"]
    data = known.provenance(split) | {
        "labels": labels,
        "test_sources": sorted({*test["source"]}),
        "pairs": {name: len(part) for name, part in parts.items()},
        "origins": dict(Counter(n for p in (rated, pool) for n in p.get("origin", ()) if n)),
    }
    return {name: part.reset_index(drop=True) for name, part in parts.items()}, data


def _scenes(pairs: pd.DataFrame) -> pd.DataFrame:
    shown = pairs.assign(distorted=pairs.get("reference", pairs["distorted"]))
    return shown.reindex(columns=["distorted", "source", "origin"], fill_value="")
