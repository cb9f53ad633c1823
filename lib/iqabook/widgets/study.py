"""A rating study without its screen: the stimuli, the file of ratings, and each rater's order."""

import fcntl
import hashlib
import math
import os
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from itertools import combinations
from pathlib import Path

import pandas as pd

from iqabook.datasets.collection import survey_pairs
from iqabook.datasets.manifest import OPTIONAL_PATH_COLUMNS, path_columns, read_manifest
from iqabook.io.files import PathLike, atomic, copy_file, needing_room, sha256
from iqabook.io.table_output import as_csv, read_result, write_table
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.seeds import seed_for

# The pipeline deletes and rewrites what lies in these folders of a workspace.
REGENERATED = ("build", "results", "runs")


def is_regenerated(path: Path) -> bool:
    """Whether a run of the pipeline may delete the file."""
    folders = path.resolve().parents
    return any(f.name in REGENERATED and (f.parent / "dvc.yaml").is_file() for f in folders)


class RatingLog:
    """A CSV file with a row per rating and these `columns`. Each change waits for the disk."""

    def __init__(self, path: Path, columns: list[str]) -> None:
        if is_regenerated(path):
            raise InputError(f"{path}: `dvc repro` may delete that; keep ratings in data/local")
        self.path, self.columns = path, columns

    def read(self) -> pd.DataFrame:
        """All ratings so far, as text."""
        if not self.path.is_file() or not self.path.stat().st_size:
            return pd.DataFrame(columns=self.columns)
        try:
            rows = read_result(self.path, self.columns)
        except ValueError as error:
            raise InputError(f"{self.path}: not as the rating tool wrote it: {error}") from error
        if list(rows.columns) != self.columns:
            raise InputError(
                f"{self.path} has other columns than this study's, which are "
                f"{', '.join(self.columns)}: name a new file"
            )
        return rows

    def gain(self, column: str) -> None:
        """Give a file of an earlier release the last of the `columns`, with empty cells."""
        with suppress(InputError):
            if len(rows := RatingLog(self.path, self.columns[:-1]).read()):
                write_table(rows.assign(**{column: ""}), self.path)

    def add(self, rows: pd.DataFrame) -> bool:
        """Append one rater's rows. False if that rater has answered them in another tab."""
        with self._locked(), self.path.open("a+b", buffering=0) as stream:
            known, size = self.read(), stream.seek(0, os.SEEK_END)
            new = rows[~rows["stimulus"].isin(known["stimulus"][_by(known, rows["rater"].iloc[0])])]
            text = as_csv(new[self.columns])
            if size:  # an editor may have dropped the last line's end
                ended = os.pread(stream.fileno(), 1, size - 1) == b"\n"
                text = ("" if ended else "\n") + text.partition("\n")[2]
            rest = text.encode()
            try:
                while rest:
                    rest = rest[stream.write(rest) :]
                os.fsync(stream.fileno())
            except OSError:
                stream.truncate(size)  # half a row would spoil the next
                raise
        return len(new) > 0

    def remove(self, rater: str, stimuli: "pd.Series[str]") -> None:
        """Take back a rater's answers to some stimuli."""
        with self._locked(), atomic(self.path) as scratch, scratch.open("wb") as stream:
            known = self.read()
            stream.write(
                as_csv(known[~(_by(known, rater) & known["stimulus"].isin(stimuli))]).encode()
            )
            stream.flush()
            os.fsync(stream.fileno())

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """The lock is the folder's, since `remove` replaces the file."""
        with needing_room(self.path), ExitStack() as stack:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            stack.callback(os.close, folder := os.open(self.path.parent, os.O_RDONLY))
            fcntl.flock(folder, fcntl.LOCK_EX)
            yield


def _by(rows: pd.DataFrame, rater: str) -> "pd.Series[bool]":
    return rows["rater"].str.casefold() == rater.casefold()


# The top of each protocol's scale, which starts at 1.
PROTOCOLS = {"pair": 5, "layers": 10, "single": 10, "choice": 2}
MOST_CHOICES = 20_000
# What a manifest says of its stimuli that training can use. Its scores are left behind.
CARRIED = ("source", "distortion", "level", "layer", "weight", "fold", "content")
# In a choice, what both sides share. The other columns are there for each side.
SIDES, OF_A_SCENE = ("first", "second"), ("reference", "background", "source", "fold")


class RatingStudy:
    """The stimuli of a manifest, and the file that their ratings go to.

    A stimulus is named by its pictures' content. Pictures that the pipeline made are copied
    beside the ratings, since it may make others under the same names.
    """

    def __init__(self, manifest: PathLike, ratings: PathLike, protocol: str = "pair") -> None:
        if protocol not in PROTOCOLS:
            raise InputError(f"unknown protocol {protocol!r}; there are {', '.join(PROTOCOLS)}")
        pairs = read_manifest(
            manifest,
            scores=False,
            references=protocol in ("pair", "layers"),
            extras=OPTIONAL_PATH_COLUMNS,
        ).pairs
        self.protocol, self.top, self.pictures = protocol, PROTOCOLS[protocol], path_columns(pairs)
        pairs = pairs[[*self.pictures, *(name for name in CARRIED if name in pairs)]]
        columns = ["stimulus", "rater", "rating", *pairs.columns]
        if protocol == "choice":
            shared = [name for name in OF_A_SCENE if name in pairs]
            own = [f"{side}_{name}" for side in SIDES for name in pairs.columns.drop(shared)]
            columns = ["stimulus", "rater", *SIDES, "choice", *shared, *own]
        columns += ["protocol", "labels", "seconds", "time", "scale"]
        self.log = RatingLog(Path(ratings).resolve(), columns)
        self.log.gain("scale")
        if others := {*self.log.read()["protocol"]} - {protocol}:
            raise InputError(
                f"{ratings} holds ratings of the protocol {others.pop()}: name a new file"
            )
        if protocol == "layers" and not pairs.groupby("distorted").size().eq(2).all():
            raise InputError(
                f"{manifest}: for layers, each mixture needs two rows, one per reference"
            )

        survey_pairs(pairs)  # a bad one would stop every rater, or be refused after it was rated
        digests = {path: sha256(path) for path in set(pairs[self.pictures].to_numpy().ravel())}
        contents = pairs[self.pictures].map(digests.get).agg("".join, axis=1)
        names = [
            f"{Path(path).stem}-{hashlib.sha256(content.encode()).hexdigest()[:8]}"
            for path, content in zip(pairs["distorted"], contents, strict=True)
        ]
        lasting = {path: self._lasting(Path(path), digest) for path, digest in digests.items()}
        pairs = pairs.assign(stimulus=names, **{c: pairs[c].map(lasting) for c in self.pictures})
        pairs = pairs if protocol == "layers" else pairs.drop_duplicates("stimulus")
        if protocol == "choice":
            pairs = _every_two(pairs, {lasting[path]: own for path, own in digests.items()})
        trial = "distorted" if protocol == "layers" else "stimulus"
        self.trials = [rows for _, rows in pairs.groupby(trial)]

    def _lasting(self, picture: Path, digest: str) -> str:
        if not is_regenerated(picture):
            return str(picture)
        copy = self.log.path.parent / "pictures" / f"{digest[:16]}{picture.suffix}"
        if not copy.is_file():
            copy_file(picture, copy)
        return str(copy)


def _every_two(pairs: pd.DataFrame, digests: dict[str, str]) -> pd.DataFrame:
    """A row for each two stimuli of one `source` and one reference, whose `digests` say which."""
    shared = [name for name in OF_A_SCENE if name in pairs]
    keys = [pairs["source"], pairs.get("reference", pairs["source"]).map(digests).fillna("")]
    scenes = [own.sort_values("stimulus") for _, own in pairs.groupby(keys)]
    if alone := [own["distorted"].iloc[0] for own in scenes if len(own) < 2]:
        raise InputError(f"a choice needs another picture of the same source:{listing(alone, 10)}")
    if (count := sum(math.comb(len(own), 2) for own in scenes)) > MOST_CHOICES:
        raise InputError(
            f"{count:,} choices for each rater are more than the limit of {MOST_CHOICES:,}"
        )
    rows = []
    for scene in scenes:
        common = scene[shared].iloc[0].to_dict()
        for both in combinations(scene.drop(columns=shared).to_dict("records"), 2):
            names = [own["stimulus"] for own in both]
            row = common | {"stimulus": " ".join(names)} | dict(zip(SIDES, names, strict=True))
            sided = zip(SIDES, both, strict=True)
            rows.append(row | {f"{side}_{k}": v for side, own in sided for k, v in own.items()})
    return pd.DataFrame(rows)


def _swapped(name: str) -> str:
    side, bar, rest = name.partition("_")
    return SIDES[side == SIDES[0]] + bar + rest if side in SIDES else name


class Session:
    """What one rater has still to rate. Practice is not saved, and not repeated on a return.

    `done` has the trials whose answers are saved, in the order of those answers.
    """

    def __init__(self, study: RatingStudy, rater: str, practice: int = 3, seed: int = 0) -> None:
        self.study, self.rater = study, " ".join(unicodedata.normalize("NFC", rater).split())
        if not self.rater:
            raise InputError("a rater needs a name or a code")
        known = study.log.read()
        known = known[_by(known, self.rater)]
        self.rater, answered = next(iter(known["rater"]), self.rater), {*known["stimulus"]}

        def shuffled(key: str) -> list[pd.DataFrame]:
            ordered = sorted(study.trials, key=lambda rows: seed_for(seed, key, *rows["stimulus"]))
            if study.protocol != "choice":
                return ordered
            swaps = (seed_for(seed, key, "side", *rows["stimulus"]) % 2 for rows in ordered)
            return [rows.rename(columns=_swapped) if next(swaps) else rows for rows in ordered]

        self.practice = [] if answered else shuffled("practice")[:practice]
        own = shuffled(f"rater {self.rater.casefold()}")
        self.pending = [rows for rows in own if not {*rows["stimulus"]} <= answered]
        place = {name: number for number, name in enumerate(known["stimulus"])}
        done = (rows for rows in own if {*rows["stimulus"]} <= answered)
        self.done = sorted(done, key=lambda rows: place[rows["stimulus"].iloc[0]])

    @property
    def trial(self) -> pd.DataFrame | None:
        """The rows to rate now: one, or a mixture's two layers. None once all are rated."""
        return next(iter(self.practice or self.pending), None)

    def answer(self, ratings: Sequence[int], seconds: float, scale: float = math.nan) -> bool:
        """Save a rating for each row of the trial, and only then move on.

        `scale` is the screen's pixels for each of the picture's, if that is known.

        Returns:
            False if the rater has answered this trial in another tab, whose answer stays.
        """
        rows, study = self.trial, self.study
        if (
            rows is None
            or len(ratings) != len(rows)
            or not {*ratings} <= {*range(1, study.top + 1)}
        ):
            raise InputError(f"a trial needs one rating from 1 to {study.top} for each picture")
        if self.practice:
            del self.practice[0]
            return True
        folder, now = study.log.path.parent, datetime.now(UTC).isoformat(timespec="seconds")
        files = [n for n in rows.columns if n.rpartition("_")[2] in study.pictures]
        paths = rows[files].map(lambda path: os.path.relpath(path, folder))
        facts = {"protocol": study.protocol, "labels": "human", "time": now}
        answers = rows.assign(**dict(paths), rater=self.rater, rating=list(ratings), **facts)
        if study.protocol == "choice":
            answers["choice"] = rows[SIDES[ratings[0] - 1]]
        is_new = study.log.add(answers.assign(seconds=round(seconds, 1), scale=round(scale, 3)))
        self.done.append(self.pending.pop(0))
        return is_new

    def take_back(self) -> None:
        """Delete the last answer that was saved, and ask that trial again."""
        if self.done:
            self.study.log.remove(self.rater, self.done[-1]["stimulus"])
            self.pending.insert(0, self.done.pop())
