"""Hashes of users' files, written into a run's parameters so that DVC sees the files change."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from iqabook.datasets.collection import pictures_digest
from iqabook.datasets.layouts.catalogue import WITH_REFERENCES
from iqabook.datasets.parameters import PublicDataset
from iqabook.datasets.sources import fetch_dataset, find_dataset
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import value_at


@dataclass
class Pins:
    """A run's parameter `values`, the keys that its stages `read`, and data/sources.yaml."""

    project: Path
    values: dict[str, Any]
    read: Collection[str]
    sources: dict[str, Any]
    _public: dict[str, str | None] = field(default_factory=dict)

    def needed(self, key: str) -> bool:
        """Whether a stage of this run reads the dotted key."""
        return any(f"{key}.".startswith(f"{other}.") for other in self.read)

    def record(self, key: str, *facts: str | None) -> None:
        """Fold those facts that are given into the hash under a dotted key."""
        if any(facts):
            section, _, name = key.rpartition(".")
            own = value_at(self.values, section) if section else self.values
            own[name] = hashlib.sha256(repr([own.get(name), *facts]).encode()).hexdigest()

    def public(self, name: str, *, references: bool = True) -> str | None:
        """List a public dataset under `datasets`, and give its hash if it is on disk.

        What is on disk, or gated, is checked now. Downloads are left to the fetch stage.
        """
        public = self.values["datasets"].get(name, {}).get("public") or name
        source = find_dataset(public, self.sources["datasets"])
        if references and public not in WITH_REFERENCES:
            raise InputError(f"{name} has no references, which these stages cannot do without")
        entry = self.values["datasets"].setdefault(name, {})
        folder = (self.project / (entry.get("folder") or f"data/local/{public}")).resolve()
        if entry.get("folder") and not folder.is_dir():
            raise InputError(f"{folder}: no such folder")
        if name not in self._public and (folder.is_dir() or not source.files):
            pairs = fetch_dataset(public, source, folder, PublicDataset.checked(entry))
            content = pairs.to_csv() + pictures_digest(pairs)
            self._public[name] = hashlib.sha256(content.encode()).hexdigest()
            entry.update(folder=str(folder), digest=self._public[name])
        return self._public.get(name)
