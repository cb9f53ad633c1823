"""Rated sets straight from manifests, whose pictures are checked before long work on them."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.datasets.manifest import path_columns, read_manifest
from iqabook.datasets.parameters import Splits
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.scenes import same_scene
from iqabook.datasets.splits import Published, merge_copied_sources, split_sources
from iqabook.imaging.colour import with_channels
from iqabook.io.files import sha256
from iqabook.io.images import read_samples
from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.progress import progress

FEWEST_TEST_ROWS = 3


def rated_set(
    path: Path,
    encoding: str | None,
    protocol: Splits,
    seed: int,
    published: Published | None = None,
    *,
    references: bool = True,
    earlier: Sequence[RatedSet] = (),
) -> RatedSet:
    """Decode every picture, give copies of one file one source, and split by source.

    In folds, a scene that an `earlier` set also shows is tested in the same fold as there.

    Raises:
        InputError: naming all damaged pictures and unequal pairs, or if a test set is too small.
    """
    manifest = read_manifest(path, encoding, references=references)
    pairs = manifest.pairs.assign(labels=manifest.labels)
    pairs[["height", "width"]] = survey_pairs(pairs)
    originals = pairs.get("reference", pairs["distorted"])
    digests = {original: sha256(original) for original in set(originals)}
    pairs["source"] = merge_copied_sources(pairs["source"], originals.map(digests))
    description = {key: getattr(manifest, key) for key in ("name", "labels", "score_column")}
    description["digest"] = pictures_digest(pairs)
    # KADID-10k's references have TID2013's numbers, so those cannot identify a dataset.
    own = dataset_name(manifest.name)
    published = {k: v for k, v in (published or {}).items() if k != "tid2013" or k == own}
    placed = _folds_by_scene(pairs, earlier) if protocol.folds else {}
    roles = split_sources(pairs["source"], protocol, seed, published, placed)
    rated = RatedSet(pairs, roles, description)
    if (fewest := min(len(rated.part(s, "test")) for s in rated.splits)) < FEWEST_TEST_ROWS:
        raise InputError(
            f"{path}: a correlation needs {FEWEST_TEST_ROWS} test pairs, but a split has {fewest}"
        )
    return rated


def _folds_by_scene(pairs: pd.DataFrame, earlier: Sequence[RatedSet]) -> dict[str, str]:
    """The fold of each source whose scene one of the sets has, found by its content."""
    placed: dict[str, str] = {}
    for other in earlier:
        own, theirs = (table.drop_duplicates("reference") for table in (pairs, other.pairs))
        tested_in = other.roles.query("role == 'test'").set_index("source")["split"]
        found = same_scene([*own["reference"]], [*theirs["reference"]]).nonzero()
        matches = zip(own["source"].iloc[found[0]], theirs["source"].iloc[found[1]], strict=True)
        for source, twin in matches:
            if placed.setdefault(source, tested_in[twin]) != tested_in[twin]:
                raise InputError(
                    f"{source} shows the scene of {twin} in {other.description['name']}, and that "
                    "of a picture in another fold: give such pictures one `source` in the manifest"
                )
    return placed


def survey_pairs(pairs: pd.DataFrame) -> list[tuple[int, int]]:
    """Each pair's height and width.

    Raises:
        InputError: naming every picture that cannot be decoded and every pair of unequal sizes.
    """
    sizes, faults = _sizes(pairs)
    references = pairs.get("reference", pairs["distorted"])
    for reference, distorted in zip(references, pairs["distorted"], strict=True):
        if reference in sizes and distorted in sizes and sizes[reference] != sizes[distorted]:
            faults.append(f"{distorted} is {sizes[distorted]}, but {reference} {sizes[reference]}")
    if faults:
        raise InputError(f"some pairs cannot be used:{listing(faults)}")
    return [sizes[reference] for reference in references]


def check_pictures(pairs: pd.DataFrame) -> None:
    """Refuse pairs with any picture that cannot be decoded, and name them all."""
    if faults := _sizes(pairs)[1]:
        raise InputError(f"some pictures cannot be used:{listing(faults)}")


def _sizes(pairs: pd.DataFrame) -> tuple[dict[str, tuple[int, int]], list[str]]:
    sizes, faults = {}, []
    for path in progress(_pictures(pairs), "checking pictures"):
        try:
            _, height, width = read_samples(path).shape
            sizes[path] = (height, width)
        except InputError as error:
            faults.append(str(error))
    return sizes, faults


def pictures_digest(pairs: pd.DataFrame, files: Callable[[str], list[Path]] | None = None) -> str:
    """One SHA-256 over all the pairs' pictures, or over the `files` that each path stands for."""
    paths = [file for path in _pictures(pairs) for file in (files(path) if files else [Path(path)])]
    return hashlib.sha256("".join(map(sha256, paths)).encode()).hexdigest()


def content_digest(pairs: pd.DataFrame) -> str:
    """One SHA-256 over the decoded pixels and the ratings, to three decimals, of all pairs.

    File formats, names and the order of the rows do not matter, so it holds for any mirror.
    """
    pixels = {}
    for path in progress(_pictures(pairs), "hashing pictures"):
        samples = with_channels(read_samples(path), 3).contiguous().numpy()
        pixels[path] = hashlib.sha256(str(samples.shape).encode() + samples.tobytes()).hexdigest()
    rows = pairs["mos" if "mos" in pairs else "dmos"].map("{:.3f}".format)
    for column in path_columns(pairs):
        rows += pairs[column].map(pixels)
    return hashlib.sha256("".join(sorted(rows)).encode()).hexdigest()


def _pictures(pairs: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(path for column in path_columns(pairs) for path in pairs[column]))
