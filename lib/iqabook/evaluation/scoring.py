"""Scoring pairs of files with several metrics."""

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import superimposed, with_channels
from iqabook.imaging.strips import is_large
from iqabook.io.cautions import Caution, Picture, pair_cautions, warn_of
from iqabook.io.images import as_unit_range, read_image, read_picture
from iqabook.metrics.base import TRIMMED, Metric
from iqabook.runtime.errors import InputError
from iqabook.runtime.memory import having_memory
from iqabook.runtime.progress import progress
from iqabook.runtime.threads import map_ahead, single_threaded_torch

# Of the distorted pictures that a GPU scores at once: 16 of 512×512.
BATCH_PIXELS = 1 << 22
# A reference with more distortions is shared out between threads.
PIECE_ROWS = 32


@dataclass
class Scoring:
    """How `score_pairs` reads and scores.

    Attributes:
        peak, to_srgb: as `read_image` takes them.
        threads: on a CPU each decodes and scores pairs of its own; for a GPU they decode ahead.
        batch_pixels: the most in one call of a metric; None is one pair on a CPU.
        keep_going: leave a score empty if it fails, and add the cause to `failures`.
        trim: cut a pair of nearly one size to the smaller, at the bottom and right.
        finished: gets the label and the scores of each row that has them all.
    """

    peak: float | None = None
    to_srgb: bool = False
    threads: int = 1
    batch_pixels: int | None = None
    keep_going: bool = False
    failures: list[str] = field(default_factory=list)
    trim: bool = False
    finished: Callable[[Hashable, list[float]], None] | None = None

    @contextmanager
    def trying(self, files: str = "") -> Iterator[None]:
        """Name the files in an `InputError`, and only record it if `keep_going` is set."""
        try:
            with blaming(files), having_memory("it"):
                yield
        except InputError as error:
            if not self.keep_going:
                raise
            self.failures.append(str(error))


class _Scorer:
    """Fills a table of scores, one piece at a time. A piece is some rows of one reference."""

    def __init__(
        self,
        pairs: pd.DataFrame,
        metrics: Mapping[str, Metric],
        device: torch.device,
        mixing: "pd.Series[float] | None",
        how: Scoring,
    ) -> None:
        self.metrics, self.device, self.mixing, self.how = metrics, device, mixing, how
        wanted = {name for metric in metrics.values() for name in metric.to(device).extras}
        wanted |= set() if mixing is None else {"background"}
        self.roles = [name for name in ("reference", *sorted(wanted)) if name in pairs]
        self.contexts = [tuple(row) for row in pairs[self.roles].to_numpy()]
        self.distorted, self.labels = pairs["distorted"].tolist(), pairs.index
        self.scores = np.full((len(pairs), len(metrics)), np.nan)
        self.cautions: list[Caution] = []

    def pieces(self, most: float) -> list[list[int]]:
        ordered = sorted(range(len(self.contexts)), key=self.contexts.__getitem__)
        groups = ([*rows] for _, rows in groupby(ordered, self.contexts.__getitem__))
        parts = (np.array_split(rows, max(1, math.ceil(len(rows) / most))) for rows in groups)
        return [piece.tolist() for pieces in parts for piece in pieces]

    def read(self, path: str) -> Picture | None:
        picture = None
        with self.how.trying(), having_memory(path):
            picture = read_picture(path, self.how.peak, self.how.to_srgb)
            self.cautions += picture.cautions
        return picture

    @torch.no_grad()
    def score(self, rows: list[int], pictures: Iterable[Picture | None], limit: int) -> None:
        """`pictures` are the rows' distorted ones, and a batch has at most `limit` pixels."""
        files, first, given = dict(zip(self.roles, self.contexts[rows[0]], strict=True)), None, None
        if "reference" in files and (first := self.read(files.pop("reference"))):
            with self.how.trying(), having_memory(first.name):
                reference = as_unit_range(first.samples).to(self.device)
                extras = {n: self._extra(n, path, reference) for n, path in files.items() if path}
                given = {"reference": reference} | extras
        if "reference" in self.roles and given is None:
            deque(pictures, 0)
            return
        scorers: dict[tuple[int, ...], Callable[[Tensor], Tensor]] = {}
        read = ((row, own) for row, own in zip(rows, pictures, strict=True) if own)
        for batch in _batches(read, limit):
            size = self._size(batch[0][1].samples, first)
            context = {role: own[size] for role, own in (given or {}).items()}
            images = {}
            for row, picture in batch:
                self.cautions += pair_cautions(first, picture) if first else ()
                with self.how.trying(self._files(row)):
                    image = as_unit_range(picture.samples[size]).to(self.device)
                    if self.mixing is not None and given:
                        image = superimposed(
                            image, context.get("background"), self.mixing.iloc[row]
                        )
                    images[row] = image
            for column, metric in enumerate(self.metrics.values()):
                own = {k: v for k, v in context.items() if k in ("reference", *metric.extras)}
                if len(images) > 1 and self._at_once(metric, own, images, column):
                    continue
                key = (column, *(own["reference"].shape if own else ()))
                for row, image in images.items():
                    with self.how.trying(self._files(row)), having_memory(metric.name):
                        if own and is_large(image):  # keeping the reference would take much room
                            extras = {k: v for k, v in own.items() if k != "reference"}
                            score = metric(own["reference"], image, **extras)  # type: ignore[arg-type]
                        else:
                            if key not in scorers:
                                scorers[key] = metric.against(**own) if own else metric
                            score = scorers[key](image)
                        self.scores[row, column] = score.item()
            for row in images:
                if self.how.finished and not np.isnan(self.scores[row]).any():
                    self.how.finished(self.labels[row], self.scores[row].tolist())

    def _size(self, samples: Tensor, reference: Picture | None) -> tuple[Any, ...]:
        return shared_part(samples, reference.samples if reference and self.how.trim else samples)

    def _at_once(
        self, metric: Metric, given: dict[str, Tensor], images: dict[int, Tensor], column: int
    ) -> bool:
        """Whether it worked. If not, scoring pair by pair finds the culprit, or needs less room."""
        shared: dict[str, Any] = {
            role: own.expand(len(images), -1, -1, -1) for role, own in given.items()
        }
        first = [shared.pop("reference")] if shared else []
        try:
            scores = metric(*first, torch.stack([*images.values()]), **shared)
        except (InputError, torch.OutOfMemoryError):
            return False
        self.scores[[*images], column] = scores.numpy(force=True)
        return True

    def _extra(self, name: str, path: str, reference: Tensor) -> Tensor:
        if name == "saliency":
            return read_extra(name, path, reference)
        return read_image(path, self.how.peak, self.how.to_srgb).to(self.device)

    def _files(self, row: int) -> str:
        return " against ".join([self.distorted[row], *self.contexts[row][:1]])


def score_pairs(
    pairs: pd.DataFrame,
    metrics: Mapping[str, Metric],
    device: torch.device,
    label: str | None = "scoring",
    mixing: "pd.Series[float] | None" = None,
    how: Scoring | None = None,
) -> pd.DataFrame:
    """A column per metric for the paths in `reference` and `distorted`, with the same index.

    A reference is decoded and prepared once for its distortions. Metrics get the columns that
    their `extras` name. With a `mixing` value λ for each row, what is scored is λ·distorted +
    (1 − λ)·background, over black if there is no such column. If no metric needs a reference, that
    column may be absent.
    """
    comparing = [name for name, metric in metrics.items() if metric.needs_reference]
    if comparing and "reference" not in pairs:
        raise InputError(f"there are no references, and {', '.join(comparing)} cannot do without")
    how = how or Scoring()
    scorer = _Scorer(pairs, metrics, device, mixing, how)
    limit = how.batch_pixels or (0 if device.type == "cpu" else BATCH_PIXELS)
    bar = progress(range(len(pairs)), label)

    def paths(rows: list[int]) -> Iterator[str]:
        for row in rows:
            yield scorer.distorted[row]
            bar.update()

    def whole(rows: list[int]) -> None:
        scorer.score(rows, map(scorer.read, paths(rows)), limit)

    # Compiling is not safe beside other threads' scoring, so there the threads only decode.
    plain_cpu = device.type == "cpu" and not any(own.compiler for own in metrics.values())
    if plain_cpu and how.threads > 1 and len(pairs) >= 2 * how.threads:
        pieces = scorer.pieces(min(PIECE_ROWS, len(pairs) / (2 * how.threads)))
        with single_threaded_torch():
            deque(map_ahead(whole, pieces, how.threads, 4 * how.threads), 0)
    elif plain_cpu:
        deque(map(whole, scorer.pieces(math.inf)), 0)
    else:
        pieces = scorer.pieces(math.inf)
        everything = paths([row for rows in pieces for row in rows])
        decoded = map_ahead(scorer.read, everything, how.threads, 16 + how.threads)
        for rows in pieces:
            scorer.score(rows, islice(decoded, len(rows)), limit)
    bar.close()
    warn_of(sorted(scorer.cautions))
    return pd.DataFrame(scorer.scores, pairs.index, list(metrics))


def _batches(
    pictures: Iterable[tuple[int, Picture]], limit: int
) -> Iterator[list[tuple[int, Picture]]]:
    """Runs of pictures of one shape, each with at most `limit` pixels or else a single picture."""
    batch: list[tuple[int, Picture]] = []
    for row, picture in pictures:
        if batch and batch[0][1].samples.shape != picture.samples.shape:
            yield batch
            batch = []
        batch.append((row, picture))
        if (len(batch) + 1) * picture.samples[0].numel() > limit:
            yield batch
            batch = []
    if batch:
        yield batch


def shared_part(first: Tensor, second: Tensor) -> tuple[Any, ...]:
    """An index of the rows and columns that two images share, if their sizes are close."""
    sides = [*zip(first.shape[-2:], second.shape[-2:], strict=True)]
    is_close = 0 < max(abs(a - b) for a, b in sides) <= TRIMMED
    return ..., *(slice(min(own) if is_close else None) for own in sides)


def read_extra(name: str, path: str, reference: Tensor) -> Tensor:
    """A picture that goes with a C×H×W reference. Saliency becomes grey, and of its size."""
    picture = read_image(path).to(reference.device)
    if name != "saliency":
        return picture
    grey = with_channels(picture, 1)[None]
    return F.interpolate(grey, reference.shape[-2:], mode="bilinear", antialias=True)[0]


@contextmanager
def blaming(files: str) -> Iterator[None]:
    """Put the files' names, if any, before an `InputError` about their content."""
    try:
        yield
    except InputError as error:
        if not files:
            raise
        raise InputError(f"{files}: {error}") from error
