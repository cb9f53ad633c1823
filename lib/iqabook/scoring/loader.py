"""The one way from a table of files to a model: decoded ahead, in batches of one size."""

import math
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, NamedTuple

import joblib
import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.imaging.colour import superimposed
from iqabook.io.images import ImageStore, as_unit_range, read_picture
from iqabook.io.pictures import Picture, matched
from iqabook.runtime.devices import full_precision, pick_device, pinned
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.runtime.threads import map_ahead
from iqabook.runtime.workers import JOB_ROWS, parallel_map, table_jobs

# Of the distorted pictures that a GPU takes at once: 16 of 512×512. On a CPU, one picture at a time
# stays in the cache.
BATCH_PIXELS = 1 << 22
# A job's end leaves the GPU waiting for the next one's first batch, so its jobs are long.
GPU_JOB_ROWS = 2048
MOST_DECODERS = 16

# Arrays with a row for each pair.
Features = dict[str, np.ndarray]
# From a role, such as `reference`, and a path to a picture. None leaves its rows out.
Read = Callable[[str, str], Picture | None]
Match = Callable[[Picture, Picture], Picture | None]


class Scene(NamedTuple):
    """The paths that some rows share, by role, and each one's distorted picture, by position."""

    given: dict[str, str]
    distorted: dict[int, str]


class Pair(NamedTuple):
    """A decoded row. The rows of one scene have the very same `given`."""

    row: int
    distorted: Picture
    given: dict[str, Picture]


class Batch(NamedTuple):
    """The positions of N rows, and their samples on the device, for `as_unit_range`.

    Attributes:
        distorted: N×C×H×W.
        given: by role, 1×C×H×W if the rows are of one scene, and else N×C×H×W. While the scene
            stays the same, so does this object.
    """

    rows: list[int]
    distorted: Tensor
    given: dict[str, Tensor]
    pairs: list[Pair]


def scenes(pairs: pd.DataFrame, roles: Iterable[str], most: float = math.inf) -> list[Scene]:
    """The rows by their paths in those `roles` that the table has, at `most` so many together.

    If the table gives the pictures' sizes, those of one size follow each other.
    """
    roles, found = [role for role in roles if role in pairs], defaultdict(list)
    table = pairs.reset_index(drop=True)
    order = table.filter(["height", "width", *roles]).astype(str)
    table = table.loc[order.sort_values([*order], kind="stable").index]
    for row, path, *paths in table[["distorted", *roles]].itertuples(name=None):
        found[(*paths,)].append((row, path))
    return [
        Scene({k: v for k, v in zip(roles, paths, strict=True) if v}, dict(rows[at : at + size]))
        for paths, rows in found.items()
        for size in [math.ceil(len(rows) / max(1, math.ceil(len(rows) / most)))]
        for at in range(0, len(rows), size)
    ]


def batches(
    listed: Sequence[Scene],
    read: Read,
    device: torch.device,
    threads: int | None = None,
    pixels: int | None = None,
    match: Match = matched,
) -> Iterator[Batch]:
    """The scenes' rows, in order. Scenes with a single row share their batches.

    Args:
        threads: that decode ahead. By default a GPU gets one for each core, and a CPU none.
        pixels: the most in a batch of several pictures. By default a CPU gets single ones.
        match: fits a distorted picture to its reference.
    """
    is_cpu = device.type == "cpu"
    threads = threads or (0 if is_cpu else min(joblib.cpu_count(), MOST_DECODERS))
    files = (
        file
        for given, distorted in listed
        for file in (*given.items(), *(("distorted", path) for path in distorted.values()))
    )
    pictures = map_ahead(lambda file: read(*file), files, threads, 16 + 2 * threads)
    runs = _runs(listed, pictures, pixels or (0 if is_cpu else BATCH_PIXELS), match)
    last, given = None, {}
    for run, samples in map_ahead(partial(_stacked, device), runs, min(threads, 1), 2):
        if run[-1].given is not last:
            last, sources = run[-1].given, run[:1] if run[0].given is run[-1].given else run
            stacks = {role: _stack([own.given[role] for own in sources]) for role in last}
            given = {role: own.to(device) for role, own in stacks.items()}
        rows = [pair.row for pair in run]
        yield Batch(rows, samples.to(device, non_blocking=True), given, run)


def _runs(
    listed: Sequence[Scene], pictures: Iterator[Picture | None], pixels: int, match: Match
) -> Iterator[list[Pair]]:
    run: list[Pair] = []
    last = None
    for number, scene in enumerate(listed):
        given = {role: own for role in scene.given if (own := next(pictures))}
        for row in scene.distorted:
            if not (picture := next(pictures)) or len(given) < len(scene.given):
                continue
            if "reference" in given and not (picture := match(given["reference"], picture)):
                continue
            forms = [(own.samples.shape, own.samples.dtype) for own in (picture, *given.values())]
            kind = forms, [*given], number if len(scene.distorted) > 1 else None
            if run and kind != last:
                yield run
                run = []
            run, last = [*run, Pair(row, picture, given)], kind
            if (len(run) + 1) * picture.samples[0].numel() > pixels:
                yield run
                run = []
    if run:
        yield run


def _stacked(device: torch.device, run: list[Pair]) -> tuple[list[Pair], Tensor]:
    return run, pinned(_stack([pair.distorted for pair in run]), device)


def _stack(pictures: list[Picture]) -> Tensor:
    samples = [own.samples for own in pictures]
    return torch.stack(samples) if len(samples) > 1 else samples[0][None]


def mixed(images: Tensor, given: dict[str, Tensor], mixing: "pd.Series[float]") -> Tensor:
    """λ·image + (1 − λ)·background for N images and values of λ, over black if none is given."""
    behind = given["background"].expand(len(images), -1, -1, -1) if "background" in given else None
    shares: Any = mixing.tolist()
    return superimposed(images, behind, shares[0] if len({*shares}) == 1 else shares)


@torch.no_grad()
def over_pairs(
    prepare: Callable[[dict[str, Tensor]], Any],
    compare: Callable[[Any, Tensor], dict[str, Tensor]],
    pairs: pd.DataFrame,
    device: torch.device,
    roles: Iterable[str] = ("reference",),
    store: ImageStore | None = None,
) -> Features:
    """What `compare` gives for each row, in float32 on any device.

    Args:
        prepare: gets a `Batch`'s `given` images in [0, 1], once for as long as they stay the same.
        compare: gets that result and N×C×H×W distorted images, which a column `mixing` dims.
        store: keeps the decoded pictures.
    """

    def read(_: str, path: str) -> Picture:
        return read_picture(path) if store is None else Picture(path, store[path])

    parts, rows, last = defaultdict(list), [], None
    with full_precision(device):
        for batch in batches(scenes(pairs, roles), read, device):
            with blaming(pairs["distorted"].iloc[batch.rows[0]]):
                if batch.given is not last:
                    given = {role: as_unit_range(own) for role, own in batch.given.items()}
                    last, prepared = batch.given, prepare(given)
                images = as_unit_range(batch.distorted)
                if "mixing" in pairs:
                    images = mixed(images, given, pairs["mixing"].iloc[batch.rows])
                for name, values in compare(prepared, images).items():
                    parts[name].append(values.float().numpy(force=True))
            rows += batch.rows
    return {name: np.concatenate(own)[np.argsort(rows)] for name, own in parts.items()}


def in_jobs(
    build: Callable[[], Any],
    work: Callable[[Any, pd.DataFrame, torch.device], Features],
    pairs: pd.DataFrame,
    label: str,
    compute: Compute,
) -> Features:
    """`work(model, pairs, device)` on all cores, a GPU or a cluster, in pieces that can resume.

    Each process calls `build` once, and keeps its model for all the pieces that it gets.
    """
    is_long = not compute.scheduler and pick_device(compute.device).type != "cpu"
    table, groups = pairs.reset_index(drop=True), pairs.get("reference", pairs["distorted"])
    jobs = table_jobs(table, groups, GPU_JOB_ROWS if is_long else JOB_ROWS)
    job = partial(_job, _Builder(build), work, compute.device)
    try:
        parts = parallel_map(job, jobs, label, compute, "device")
    finally:
        _built.cache_clear()
    order = np.argsort(np.concatenate([own.index for own in jobs]))
    return {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}


@dataclass(frozen=True)
class _Builder:
    """Equal to its copies in other processes, and to no other."""

    build: Callable[[], Any] = field(compare=False)
    token: uuid.UUID = field(default_factory=uuid.uuid4)


@lru_cache(maxsize=1)
def _built(builder: _Builder) -> Any:
    return builder.build()


def _job(builder: _Builder, work: Any, device: str, pairs: pd.DataFrame) -> Features:
    return work(_built(builder), pairs, pick_device(device))


@contextmanager
def blaming(files: str) -> Iterator[None]:
    """Put the files' names, if any, before an `InputError` about their content."""
    try:
        yield
    except InputError as error:
        if not files:
            raise
        raise InputError(f"{files}: {error}") from error
