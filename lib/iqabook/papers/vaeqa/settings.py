"""The paper's settings in score tables: which dataset trained the heads, and which tests them."""

from collections.abc import Iterable
from dataclasses import dataclass

from iqabook.evaluation.score_tables import ScoredSet


@dataclass(frozen=True)
class Setting:
    """Some heads and probes on a set.

    Attributes:
        main: the column of the head on the VAE.
        names: each column, as the tables name it.
    """

    scored: ScoredSet
    main: str
    names: dict[str, str]

    @property
    def key(self) -> tuple[str, str]:
        """The sets that train and test, which are the same within a dataset."""
        learnt = self.scored.columns[self.main]["learns_from"]
        return self.scored.name if learnt == "none" else learnt, self.scored.name

    @property
    def as_published(self) -> str:
        """The name of the main head with the paper's plain mean over crops."""
        return "vae_qa_mean" if "vae_qa_mean" in self.names.values() else "vae_qa"

    @property
    def crops(self) -> list[str]:
        """The main head's columns for single random crops, if they were kept."""
        found = (own.partition("@")[0] for own in self.scored.rows.columns)
        return [*dict.fromkeys(own for own in found if own.startswith(f"{self.main}.crop_"))]


def settings_in(sets: Iterable[ScoredSet]) -> list[Setting]:
    """A column `vae_qa…_from_SET` belongs to the setting that SET trains. Its first head leads."""
    found = []
    for scored in sets:
        groups: dict[str, list[str]] = {}
        for name in scored.experiments("vae_qa", "vae_qa_probe"):
            made = scored.columns[name]
            if (made["start"] == "none" or made.get("frozen")) and made["learns_from"] != "pool":
                groups.setdefault(made["learns_from"], []).append(name)
        for learnt, (main, *others) in groups.items():
            controls = scored.experiments("probe_fr")
            others += [own for own in controls if scored.columns[own]["learns_from"] == learnt]
            shown = {own: own.partition("_from_")[0].replace("qa_vae", "qa") for own in others}
            names = {main: "vae_qa"} | {k: v for k, v in shown.items() if v != "vae_qa"}
            for detail in ("centre", "mean"):
                if any(own.startswith(f"{main}.{detail}") for own in scored.rows.columns):
                    names[f"{main}.{detail}"] = f"vae_qa_{detail}"
            found.append(Setting(scored, main, names))
    return sorted(found, key=lambda setting: len({*setting.key}))
