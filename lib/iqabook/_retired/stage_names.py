"""The stages of earlier releases, as the stages that do their jobs today."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from iqabook.io.files import copy_file

Values = Mapping[str, Any]
CFIQA, CONTRIQUE = ("cfiqa", "feature_distance"), ("contrique", "contrique_fr")
PROBES = ("brisque", "probe", "probe_fr")
# The models whose rows a stage trained or scored, and where it left its main checkpoint.
MODELS: dict[str, tuple[tuple[str, ...], str | None]] = {
    "train_coniqa": (("coniqa",), "coniqa/coniqa"),
    "score_coniqa": (("coniqa",), "coniqa/coniqa"),
    "consistency_coniqa": (("coniqa",), None),
    "features_confusion": ((*CFIQA, "ariqa"), None),
    "train_cfiqa": (CFIQA, "cfiqa/cfiqa"),
    "train_ariqa": (("ariqa",), "ariqa/ariqa"),
    "rated_cfiqa": (CFIQA, "cfiqa_rated/cfiqa"),
    "train_contrique": (CONTRIQUE, "contrique/contrique"),
    "score_contrique": ((*CONTRIQUE, *PROBES), "contrique/contrique"),
    "train_vae": (("vae_qa",), None),
    "train_vaeqa": (("vae_qa",), "vaeqa/vae_qa"),
    "score_vaeqa": (("vae_qa", "vae_qa_probe"), "vaeqa/vae_qa"),
    "train_leaderboard": (("coniqa", "cfiqa", *CONTRIQUE, "vae_qa", "brisque"), None),
    "train_shipped": (("coniqa", "cfiqa", "contrique", "vae_qa"), None),
    "score_shipped": (("coniqa", "cfiqa", "contrique", "vae_qa"), None),
}
FURTHER = {
    "consistency_coniqa": ["evaluate_coniqa"],
    "rated_cfiqa": ["evaluate_cfiqa"],
    "score_leaderboard": ["evaluate_leaderboard"],
    "dataset": ["datasets"],
    "data_vaeqa": ["datasets", "simulate_distortions", "simulate_leaves"],
    "pool": ["pools"],
}
# These have nothing to do in today's default.
ABLATIONS = {"consistency_coniqa", "rated_cfiqa", "train_leaderboard", "score_leaderboard", "pool"}


def profile_for(stages: Sequence[str], profile: str, values: Values) -> str:
    """The profile that now holds what the stages did in this one."""
    moved = profile == "default" and not values["pools"] and ABLATIONS & {*stages}
    return "ablations" if moved else profile


def current_stages(stages: Sequence[str], values: Values) -> list[str]:
    """Today's names stay as they are."""
    found = []
    for name in (own.removesuffix("@weights") for own in stages):
        own = [f"fit@{key}" for key in _rows(name, values)] + FURTHER.get(name, [])
        mains = [
            row["dataset"] for row in values["experiments"].values() if row["model"] == "coniqa"
        ]
        if name == "dataset" and "simulated_cgh" in mains:
            own.append("ratings")
        if name == "score_baselines":
            own += [f"baselines@{dataset}" for dataset in mains[:1]]
        if name == "score_confusion":
            own += [f"baselines@{dataset}" for dataset in _studies(values).values()]
        found += own or [name]
    return found


def copy_checkpoints(workspace: Path, stages: Sequence[str], values: Values) -> None:
    """Leave each stage's main checkpoint where that stage left it."""
    for name in stages:
        if (old := MODELS.get(name, ((), None))[1]) and (rows := _rows(name, values)):
            first = min((workspace / "build/fits" / rows[0]).glob("*.safetensors"))
            copy_file(first, workspace / f"build/{old}.safetensors")


def _studies(values: Values) -> dict[str, str]:
    entry = values["analyses"]["confusion"].get("run", {})
    return {key: Path(entry[key]).stem for key in ("mixtures", "scenes") if key in entry}


def _rows(name: str, values: Values) -> list[str]:
    studies = _studies(values)

    def fits(key: str, row: Values) -> bool:
        is_study = row["dataset"] in studies.values()
        own = {
            "train_cfiqa": row["dataset"] == studies.get("mixtures"),
            "train_leaderboard": not is_study
            and (row["ranked"] or key.startswith(f"{row['model']}-")),
        }.get(name, is_study == (name in ("features_confusion", "train_ariqa")))
        own &= bool(row["budget"]) == (name == "consistency_coniqa")
        return bool(own) and key.startswith("shipped_") == name.endswith("_shipped")

    models = MODELS.get(name, ((), None))[0]
    return [
        k for k, row in values["experiments"].items() if row["model"] in models and fits(k, row)
    ]
