"""Rated sets straight from manifests, with references or without."""

from pathlib import Path

from iqabook.datasets.layouts.catalogue import dataset_name
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.survey import pictures_digest, survey_pairs
from iqabook.errors import InputError
from iqabook.evaluation.splits import Published, merge_copied_sources, split_sources
from iqabook.files import sha256
from iqabook.parameters.data import Splits

FEWEST_TEST_ROWS = 3


def rated_set(
    path: Path,
    encoding: str | None,
    protocol: Splits,
    seed: int,
    published: Published | None = None,
    *,
    references: bool = True,
) -> RatedSet:
    """Decode every picture, give copies of one file one source, and split by source.

    Raises:
        InputError: naming all damaged pictures and unequal pairs, or if a test set is too small.
    """
    manifest = read_manifest(path, encoding, references=references)
    pairs = manifest.pairs.assign(labels=manifest.labels)
    pairs[["height", "width"]] = survey_pairs(pairs)
    originals = pairs.get("reference", pairs["distorted"])
    digests = {original: sha256(original) for original in set(originals)}
    pairs["source"] = merge_copied_sources(pairs["source"], originals.map(digests))
    description = {
        "name": manifest.name,
        "labels": manifest.labels,
        "score_column": manifest.score_column,
        "digest": pictures_digest(pairs),
    }
    # KADID-10k's references have TID2013's numbers, so those cannot identify a dataset.
    published = {
        k: v
        for k, v in (published or {}).items()
        if k != "tid2013" or k == dataset_name(description["name"])
    }
    rated = RatedSet(pairs, split_sources(pairs["source"], protocol, seed, published), description)
    if (fewest := min(len(rated.part(s, "test")) for s in rated.splits)) < FEWEST_TEST_ROWS:
        raise InputError(
            f"{path}: a correlation needs {FEWEST_TEST_ROWS} test pairs, but a split has {fewest}"
        )
    return rated
