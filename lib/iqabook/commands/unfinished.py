"""The finished rows of a long `score`, kept in OUTPUT.partial until the output is written."""

import csv
import hashlib
import os
import sys
import threading
import uuid
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

import joblib
import pandas as pd
import torch
from torch import nn

from iqabook.datasets.manifest import path_columns
from iqabook.io.files import PathLike, needing_room
from iqabook.io.images import file_version
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import CustomMetric, source_digest
from iqabook.runtime.errors import InputError
from iqabook.scoring.pairs import Scoring, score_pairs

# About what compiling takes. Waiting as long bounds the loss, however few pictures follow.
COMPILING_SECONDS = 45


class Unfinished:
    """Each line has a pair's scores, its picture, and last a key for all that they depend on.

    That is the files' sizes and times, the metrics with their weights, and the `options`. A changed
    picture thus costs only its own row, and a line that was cut short matches no key.
    """

    def __init__(
        self, output: Path, pairs: pd.DataFrame, metrics: Mapping[str, nn.Module], options: object
    ) -> None:
        self.path, self.columns = output.with_name(f"{output.name}.partial"), [*metrics]
        shared = joblib.hash([version("iqabook"), options, [*map(_identity, metrics.items())]])
        facts = pairs[path_columns(pairs)].map(_file_key).assign(mixing=pairs.get("mixing"))
        keys = (hashlib.sha256(repr((shared, *row)).encode()) for row in facts.to_numpy().tolist())
        self.keys = pd.Series([key.hexdigest()[:24] for key in keys], pairs.index)
        self.names, self.lock = pairs["distorted"], threading.Lock()
        self.count = 0

    def known(self) -> pd.DataFrame:
        """The scores of those pairs that an earlier run finished."""
        stored = {}
        with suppress(FileNotFoundError):
            for line in self.path.read_text(encoding="utf-8", errors="replace").splitlines():
                cells = line.split(",")
                with suppress(ValueError):
                    stored[cells[-1]] = [*map(float, cells[: len(self.columns)])]
        keys = self.keys[self.keys.isin(stored.keys())]
        self.count = len(keys)
        return pd.DataFrame([stored[key] for key in keys], keys.index, self.columns, dtype=float)

    def add(self, label: Hashable, scores: Sequence[float]) -> None:
        """Append a finished row."""
        name = repr(self.names[label])[1:-1]  # type: ignore[call-overload]
        with self.lock, needing_room(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8", newline="") as stream:
                if not stream.tell():
                    stream.write(",".join([*self.columns, "distorted", "key"]))
                stream.write("\n")  # first, in case the last line was cut short
                csv.writer(stream, lineterminator="").writerow([*scores, name, self.keys[label]])  # type: ignore[call-overload]
            self.count += 1


def unfinished_rows(
    path: PathLike | None, pairs: pd.DataFrame, metrics: Mapping[str, Metric], how: Scoring
) -> Unfinished | None:
    """None if the output is no plain file."""
    output = Path(path or ".")
    if not metrics or (output.exists() and not output.is_file()) or output.is_relative_to("/dev"):
        return None
    return Unfinished(
        output, pairs, metrics, [how.peak, how.to_srgb, how.ignore_profiles, how.trim]
    )


@contextmanager
def saying_what_is_kept(unfinished: Unfinished | None, count: int) -> Iterator[None]:
    """Add to an error, or to an interrupt, how to go on with so many pairs."""
    try:
        yield
    except (InputError, KeyboardInterrupt) as error:
        kept = "With -o FILE, finished rows are kept for the next run"
        if unfinished:
            kept = f"{unfinished.count} rows wait in {unfinished.path}; the same command carries on"
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt(kept) from None
        advice = ["With --keep-going, the other pictures are scored all the same"] * (count > 1)
        advice += [kept] * bool(unfinished and unfinished.count)
        raise type(error)("\n".join([str(error), *advice])) from error


def resumed(
    pairs: pd.DataFrame,
    metrics: Mapping[str, Metric],
    device: torch.device,
    mixing: "pd.Series[float] | None",
    how: Scoring,
    unfinished: Unfinished | None,
) -> pd.DataFrame:
    """`score_pairs`, of the rows that no earlier run has finished."""
    compilers = {name: own.compiler for name, own in metrics.items() if own.compiler}
    for compiler in compilers.values():
        compiler.patience = COMPILING_SECONDS
    known = unfinished.known() if unfinished else pd.DataFrame(columns=[*metrics], dtype=float)
    how.finished, new = unfinished.add if unfinished else None, ~pairs.index.isin(known.index)
    if len(known):
        print(f"{len(known)} of the {len(pairs)} rows were finished before", file=sys.stderr)
    mixing = None if mixing is None else mixing[new]
    found = score_pairs(pairs[new], metrics, device, mixing=mixing, how=how)
    if plain := [name for name, own in compilers.items() if not own.forms]:
        text = "ran plainly, since too few pictures have one size for compiling to pay"
        warnings.warn(f"{', '.join(plain)} {text}", stacklevel=4)
    return pd.concat([known, found]).loc[pairs.index]


def _file_key(path: str) -> str:
    return file_version(os.path.abspath(path)) if os.path.isfile(path) else ""


def _identity(item: tuple[str, nn.Module]) -> object:
    column, metric = item
    weights = [own.numpy(force=True) for own in metric.state_dict().values()]
    settings = [getattr(metric, n, None) for n in ("name", "data_range", "crop_border", "viewing")]
    # What a plain function does cannot be told from outside, so its rows are never used again.
    code = isinstance(metric, CustomMetric) and (source_digest([metric.name]) or uuid.uuid4())
    return column, settings, weights, code
