"""Scoring pairs of files with several metrics."""

import re
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import antialiased
from iqabook.imaging.strips import is_large
from iqabook.io.images import as_unit_range, read_picture
from iqabook.io.pictures import Picture, check_depth, matched
from iqabook.metrics.base import TRIMMED, Metric
from iqabook.metrics.inputs import is_overlay
from iqabook.runtime.errors import InputError
from iqabook.runtime.progress import progress
from iqabook.runtime.threads import map_ahead, single_threaded_torch
from iqabook.scoring.loader import Batch, Pair, Scene, batches, blaming, mixed, scenes

# A reference with more distortions is shared out between threads.
PIECE_ROWS = 32
# So many files are searched for one that shows the true depth of a dark picture.
DEPTH_SEARCH = 200
ALLOCATION = re.compile(r"allocate|out of memory|bad_alloc|could not (create|execute) a primitive")


@dataclass
class Scoring:
    """How `score_pairs` reads and scores.

    Attributes:
        peak, to_srgb: as `read_image` takes them.
        threads: on a CPU each decodes and scores pairs of its own; for a GPU they decode ahead.
            None is one on a CPU, and one for each core beside a GPU.
        batch_pixels: the most in one call of a metric; None is one pair on a CPU.
        keep_going: leave a score empty if it fails, and add the cause to `failures`.
        trim: cut a pair of nearly one size to the smaller, at the bottom and right.
        finished: gets the label and the scores of each row that has them all.
        ignore_profiles: compare the samples as they are stored.
        paths: all the pictures of the run, of which a call may score only some.
    """

    peak: float | None = None
    to_srgb: bool = False
    threads: int | None = None
    batch_pixels: int | None = None
    keep_going: bool = False
    failures: list[str] = field(default_factory=list)
    trim: bool = False
    finished: Callable[[Hashable, list[float]], None] | None = None
    ignore_profiles: bool = False
    paths: list[str] = field(default_factory=list)

    def read(self, path: str) -> Picture:
        """A picture, with these settings."""
        picture = read_picture(path, self.peak, self.to_srgb)
        return replace(picture, profile=None) if self.ignore_profiles else picture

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
    """Fills a table of scores, from batches of the loader."""

    def __init__(
        self,
        pairs: pd.DataFrame,
        metrics: Mapping[str, Metric],
        mixing: "pd.Series[float] | None",
        how: Scoring,
    ) -> None:
        self.metrics, self.mixing, self.how, self.labels = metrics, mixing, how, pairs.index
        self.files = pairs.filter(["distorted", "reference"]).to_numpy()
        self.scores = np.full((len(pairs), len(metrics)), np.nan)
        self.depth_is_known, self.lock = False, threading.Lock()

    def read(self, role: str, path: str) -> Picture | None:
        picture = None
        with self.how.trying(), having_memory(path):
            picture = read_picture(path) if role == "saliency" else self.how.read(path)
        if picture and picture.top and role != "saliency":
            with self.lock:
                if not self.depth_is_known:
                    check_depth(chain([(path, picture.top)], self._tops()))
                self.depth_is_known = True
        return picture

    def _tops(self) -> Iterator[tuple[str, int]]:
        paths = [*dict.fromkeys(self.how.paths or self.files.ravel())]
        for path in paths[:: 1 + len(paths) // DEPTH_SEARCH]:
            with suppress(InputError):  # its own row reports that
                yield path, read_picture(path).top

    def match(self, reference: Picture, distorted: Picture) -> Picture | None:
        with self.how.trying():
            return matched(reference, distorted)
        return None

    @torch.no_grad()
    def score(self, loaded: Iterable[Batch]) -> Iterator[int]:
        """Yields the number of rows in each batch that is done."""
        last, given = None, {}
        prepared: dict[Any, Any] = {}
        for batch in loaded:
            with self.how.trying(self._files(batch.rows[0])):
                if batch.given is not last:
                    given, prepared, last = _unit_images(batch.given), {}, batch.given
                self._score(batch.rows, batch.distorted, given, prepared)
                for place, pair in enumerate(batch.pairs if given else ()):
                    self._on_grounds(pair, {k: v[place % len(v)][None] for k, v in given.items()})
            for row in batch.rows:
                if self.how.finished and not np.isnan(self.scores[row]).any():
                    self.how.finished(self.labels[row], self.scores[row].tolist())
            yield len(batch.rows)

    def _on_grounds(self, pair: Pair, given: dict[str, Tensor]) -> None:
        """Score a pair with transparent parts again, for each metric that does not take white."""
        pictures, device = (pair.given["reference"], pair.distorted), given["reference"].device
        if not any(map(is_overlay, pictures)):
            return
        for column, metric in enumerate(self.metrics.values()):
            sees_behind = self.mixing is not None or "background" in metric.extras
            behind = given["background"][0] if sees_behind and "background" in given else None
            is_over_white = behind is None and metric.grounds(*pictures) == (1,)
            if is_over_white or np.isnan(self.scores[pair.row, column]):
                continue
            found = []
            for x, y in on_grounds(metric, pictures, behind):
                own = given | {"reference": x[None].to(device)}
                self._score([pair.row], y[None].to(device), own, {}, column)
                found.append(self.scores[pair.row, column])
            self.scores[pair.row, column] = min(found) if metric.higher_is_better else max(found)

    def _score(
        self,
        rows: list[int],
        samples: Tensor,
        given: dict[str, Tensor],
        prepared: dict[Any, Any],
        only: int | None = None,
    ) -> None:
        """`prepared` keeps each metric's work on the scene's reference. `only` is one column."""
        size = shared_part(samples, given.get("reference", samples) if self.how.trim else samples)
        images, given = as_unit_range(samples[size]), {k: v[size] for k, v in given.items()}
        if self.mixing is not None and given:
            images = mixed(images, given, self.mixing.iloc[rows])
        for column, metric in enumerate(self.metrics.values()):
            if only not in (None, column):
                continue
            own = {k: v for k, v in given.items() if k in ("reference", *metric.extras)}
            if len(rows) > 1:
                # If it fails, scoring pair by pair finds the culprit, or needs less room.
                with suppress(InputError, torch.OutOfMemoryError):
                    self.scores[rows, column] = _plainly(metric, own, images).numpy(force=True)
                    continue
            for place, row in enumerate(rows):
                image, single = images[place], {k: v[place % len(v)] for k, v in own.items()}
                with self.how.trying(self._files(row)), having_memory(metric.name):
                    if not own or len(rows) > 1 or is_large(image):  # too large to keep
                        score = _plainly(metric, single, image)
                    else:
                        if (key := (column, *single["reference"].shape)) not in prepared:
                            prepared[key] = metric.against(**single)
                        score = prepared[key](image)
                    self.scores[row, column] = score.item()

    def _files(self, row: int) -> str:
        return " against ".join(self.files[row])


def on_grounds(
    metric: Metric, pictures: tuple[Picture, Picture], background: Tensor | None
) -> list[list[Tensor]]:
    """A pair in [0, 1] over a C×H×W background, or without one over each of the metric's greys."""
    if background is not None:
        return [[own.overlaid(background) for own in pictures]]
    greys = metric.grounds(*pictures)
    return [[as_unit_range(own.over(grey)) for own in pictures] for grey in greys]


def _unit_images(given: dict[str, Tensor]) -> dict[str, Tensor]:
    images = {role: as_unit_range(own) for role, own in given.items()}
    if "saliency" in images:
        images["saliency"] = as_saliency(images["saliency"], images["reference"])
    return images


def _plainly(metric: Metric, given: dict[str, Tensor], images: Tensor) -> Tensor:
    """One call of the metric, for which one scene's pictures are repeated for all the images."""
    named: Any = {k: v.expand(*images.shape[:-3], -1, -1, -1) for k, v in given.items()}
    return metric(*[named.pop("reference")] if named else [], images, **named)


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
    scorer, bar = _Scorer(pairs, metrics, mixing, how), progress(range(len(pairs)), label)
    extras = {name for metric in metrics.values() for name in metric.to(device).extras}
    extras |= set() if mixing is None else {"background"}
    roles = ["reference", *sorted(extras)] if "reference" in pairs else []

    def score(listed: list[Scene], decoders: int | None = None) -> None:
        loaded = batches(listed, scorer.read, device, decoders, how.batch_pixels, scorer.match)
        for count in scorer.score(loaded):
            bar.update(count)

    # Compiling is not safe beside other threads' scoring, so there the threads only decode.
    if device.type != "cpu" or any(own.compiler for own in metrics.values()):
        score(scenes(pairs, roles), how.threads)
    elif (threads := how.threads or 1) > 1 and len(pairs) >= 2 * threads:
        pieces = scenes(pairs, roles, min(PIECE_ROWS, len(pairs) / (2 * threads)))
        with single_threaded_torch():
            deque(map_ahead(score, ([own] for own in pieces), threads, 4 * threads), 0)
    else:
        score(scenes(pairs, roles))
    bar.close()
    return pd.DataFrame(scorer.scores, pairs.index, list(metrics))


def shared_part(first: Tensor, second: Tensor) -> tuple[Any, ...]:
    """An index of the rows and columns that two images share, if their sizes are close."""
    sides = [*zip(first.shape[-2:], second.shape[-2:], strict=True)]
    is_close = 0 < max(abs(a - b) for a, b in sides) <= TRIMMED
    return ..., *(slice(min(own) if is_close else None) for own in sides)


def read_extra(name: str, path: str, reference: Tensor) -> Tensor:
    """A picture that goes with a C×H×W reference."""
    picture = as_unit_range(read_picture(path).samples).to(reference.device)
    return as_saliency(picture[None], reference)[0] if name == "saliency" else picture


def as_saliency(pictures: Tensor, reference: Tensor) -> Tensor:
    """N×1×H×W maps of the reference's size, from N×C×h×w pictures."""
    grey = with_channels(pictures, 1)
    return antialiased(grey, reference.shape[-2:], "bilinear")


@contextmanager
def having_memory(what: str) -> Iterator[None]:
    """Turn a failed allocation into an `InputError`."""
    try:
        yield
    except (MemoryError, RuntimeError) as error:
        if isinstance(error, RuntimeError) and not ALLOCATION.search(str(error)):
            raise
        advice = "Score a part or a smaller copy of it, or give --workers 1"
        raise InputError(f"{what} needs more memory than there is. {advice}") from None
