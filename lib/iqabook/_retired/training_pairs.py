"""ConIQA's training pairs as the stages of earlier releases left them in build/."""

from collections.abc import Callable
from pathlib import Path
from typing import Self

from iqabook._retired.sections import ConIQATraining
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.pool import no_pairs, read_pool
from iqabook.datasets.rated import RatedSet
from iqabook.papers.coniqa.batches import Pairs


class TrainingPairs(Pairs):
    """`Pairs` that read and screen themselves."""

    @classmethod
    def read(cls, settings: ConIQATraining, find: Callable[[str], Path]) -> Self:
        """All but the rated pairs, from the earlier stages' files that `find` gives."""
        lists = {"holograms": "holograms/unlabelled/manifest.csv", "pool": "pool/unlabelled.csv"}
        files = "holograms/bottom/manifest.csv", lists[settings.unlabelled_from]
        bottom, unlabelled = (read_manifest(find(f"build/{file}")).pairs for file in files)
        pool = read_pool(find("build/pool"), wanted=settings.batch.pool > 0)
        return cls(no_pairs(), bottom, unlabelled, pool)

    def for_split(self, rated: RatedSet, split: str) -> Self:
        """The split's training pairs, and those of the others that show no held-out scene."""
        others = (pairs for pairs in (self.bottom, self.unlabelled, self.pool) if pairs is not None)
        screened = (rated.without_held_out(split, pairs) for pairs in others)
        return type(self)(rated.part(split, "train"), *screened)
