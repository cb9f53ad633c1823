"""The experiments that an earlier release's parameters stood for, as today's tables."""

import re
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

from iqabook._retired.sections import OWN_SETS
from iqabook.pipeline.choices import compares, manifest_key
from iqabook.runtime.parameters import merged
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe

Values = dict[str, Any]
BLIND = ("contrique", "brisque", "probe")
NO_ATTENTION = {"head": {"channel_attention": False, "spatial_attention": False}}
ABLATIONS: dict[str, Values] = {
    "ranking_only": NO_ATTENTION | {"score_weight": 0},
    "no_attention": NO_ATTENTION,
    "no_spatial": {"head": {"spatial_attention": False}},
    "no_channel": {"head": {"channel_attention": False}},
    "no_ranking": {"ranking_weight": 0},
    "no_scoring": {"score_weight": 0},
}
LPIPS = merged(ABLATIONS["ranking_only"], {"head": {"convolutions": 1}, "ranking_weight": 1})
LPIPS["backbone"] = "vgg16"


class Rows:
    """Built from all of the earlier parameters, with their defaults filled in."""

    def __init__(self, old: Values) -> None:
        self.old, self.datasets = old, dict(old["datasets"])
        self.experiments: dict[str, Values] = {}
        self.baselines: dict[str, list[str]] = {}
        self.protocols: Values = {"all": {"scheme": "all"}, "listed": {"scheme": "listed"}}
        self.protocols["halves"] = {"scheme": "halves", "count": 5, "published": True}
        self.main, self.split = self._set(old["dataset"]), self._protocol("main", old["splits"])

    def tables(self) -> Values:
        """The keys of today's parameters that those did not have."""
        old, pool = self.old, self.old["pool"]
        galleries = {"coniqa": self._coniqa(), "confusion": self._confusion()}
        galleries |= {"contrique": self._contrique(), "vaeqa": self._vaeqa()}
        self._leaderboard()
        if old["ship"]:
            self._shipped()
        studies = {k: self._table(self._set(old[v]["dataset"])) for k, v in STUDIES.items()}
        parts = {
            name: {"scores": "results/scores"} for name in ("leaderboard", "contrique", "vaeqa")
        }
        parts |= {"coniqa": {"scores": self._table(self.main)}, "confusion": studies}
        parts |= {"cfiqa": {"scores": self._table(self.main)}}
        folders = {"confusion": "cfiqa", "cfiqa": "cfiqa_rated"}
        analyses = {k: {"run": v | {"folder": folders.get(k, k)}} for k, v in parts.items()}
        if pool and pool["anchor"] != "simulated_distortions":
            self._public(pool["anchor"])
        leaves = {"simulated_leaves": old["vaeqa"]["data"]["leaves"]}
        return {
            "experiments": self.experiments,
            "protocols": self.protocols,
            "baselines": self.baselines,
            "analyses": analyses | {"verdicts": {}},
            "galleries": {k: [v] if v in self.experiments else [] for k, v in galleries.items()},
            "datasets": self.datasets,
            "replaced_by_dataset": [self.main],
            "pools": {"pool": pool} if pool else {},
            "rated_leaves": leaves,
            "saliency": old["confusion"]["saliency"],
            "timed": True,
        }

    def _coniqa(self) -> str:
        own = self.old["coniqa"]
        self._score(self.main, own["baselines"])
        recipe, options = _coniqa(self.old)
        main = self._add("coniqa", "coniqa", recipe, self.main, self.split, **options)
        trial = own["consistency"]
        semi = merged(recipe, {"architecture": {"width": trial["width"]}})
        semi = merged(semi, {"batch": {"unlabelled": trial["unlabelled"], "pool": 0}})
        semi = merged(semi, {"optimiser": {"steps": trial["steps"], "epochs": None}})
        semi["consistency_after"] = trial["after"]
        semi["freeze_norms_after"] = trial["after"] or recipe["freeze_norms_after"]
        recipes = {
            "semi_supervised": semi,
            "supervised": merged(semi, {"batch": {"unlabelled": 0}}),
        }
        repeats = -(-trial["seeds"] // self.old["splits"]["count"])
        seeds = [self.old["training_seed"] + number for number in range(repeats)]
        for (name, settings), budget in product(recipes.items(), trial["budgets"]):
            more = {"seed": seeds, "budget": budget or 10**9, "unlabelled": options["unlabelled"]}
            self._add(
                f"{name}_{budget or 'all'}", "coniqa", settings, self.main, self.split, **more
            )
        return main

    def _confusion(self) -> str:
        shared = self.old["confusion"]
        for kind, split in {"cfiqa": "listed", "ariqa": "halves"}.items():
            own = self.old[kind]
            name, size = self._set(own["dataset"]), own["size"]
            recipe = _cfiqa(self.old, kind, "mixture" if kind == "cfiqa" else "scene")
            self._score(name, own["baselines"])
            rows = {"cfiqa": ("cfiqa", recipe), "lpips_retrained": ("cfiqa", merged(recipe, LPIPS))}
            if kind == "ariqa":
                rows |= {"ariqa": (kind, recipe), "ariqa_plus": (kind, recipe | {"edges": True})}
            else:
                others = (b for b in shared["backbones"] if b != recipe["backbone"])
                rows |= {f"cfiqa_{b}": (kind, recipe | {"backbone": b}) for b in others}
                rows["cfiqa_plus"] = (
                    kind,
                    recipe | {"backbone": own["plus_backbone"], "edges": True},
                )
                rows |= {key: (kind, merged(recipe, part)) for key, part in ABLATIONS.items()}
            for column, (model, settings) in rows.items():
                self._add(column, model, settings, name, split)
            for backbone in shared["backbones"]:
                plain = {"backbone": backbone, "size": size, "layers": None}
                self._add(
                    f"baseline_{backbone}", "feature_distance", plain, name, "all", details=True
                )
            plus, chosen_on = {"backbone": "vgg16", "size": size, "layers": 5}, {}
            if kind == "ariqa":
                chosen_on = {
                    "learns_from": self._set(self.old["cfiqa"]["dataset"]),
                    "details": True,
                }
            protocol = "all" if chosen_on else split
            self._add("baseline_plus", "feature_distance", plus, name, protocol, **chosen_on)
        rated = _cfiqa(self.old, "cfiqa_rated", "scene")
        self._add("cfiqa", "cfiqa", rated, self.main, self.split)
        plain = {"backbone": rated["backbone"], "size": rated["size"], "layers": None}
        self._add("baseline", "feature_distance", plain, self.main, "all")
        return f"cfiqa-{self._set(self.old['cfiqa']['dataset'])}"

    def _contrique(self) -> str:
        own, recipe = self.old["contrique"], _contrique(self.old)
        split, probe = self._protocol("contrique", own["splits"]), self.old["imagenet_probe"]
        kinds = ["textured_leaves", "leaves", *["folder"] * bool(own["images"]["folder"])]
        encoders: dict[str, tuple[Values, str]] = {kind: (recipe, kind) for kind in kinds}
        encoders["untrained"] = recipe | {"train_encoder": False}, "none"
        if changes := own["training"]["paper_recipe"]:
            encoders["paper_recipe"] = merged(recipe, {"encoder": changes}), "textured_leaves"
        if own["checkpoint"]:
            released = {"train_encoder": False, "checkpoint": own["checkpoint"]}
            encoders["released"] = recipe | released, "none"
        first = self._set(own["dataset"])
        for name in [first, *map(self._public, own["public"])]:
            self._score(name, own["baselines"])
            for (kind, (settings, pictures)), form in product(encoders.items(), ("", "_fr")):
                column, model = f"contrique{form}_{kind}", f"contrique{form}"
                self._add(column, model, settings, name, split, unlabelled=pictures)
            self._add("brisque_svr", "brisque", "small", name, split)
            for model in ("probe", "probe_fr") if probe else ():
                settings = read_recipe(find_model(model), "small").model_dump() | {
                    "backbone": probe
                }
                self._add(model, model, settings, name, split, ranked=False)
        return f"contrique_textured_leaves-{first}"

    def _vaeqa(self) -> str:
        own, (recipe, options) = self.old["vaeqa"], _vaeqa(self.old)
        data, sets = own["data"], {}
        split = self._protocol("vaeqa", data["splits"], data["split_files"])
        for key in {
            *data["within"],
            *(n for a in data["across"] for n in (a["train"], *a["test"])),
        }:
            name = self._set(own["dataset"]) if key == "dataset" else key
            name = name if key in OWN_SETS else self._public(key)
            if name == "live" and data["undistorted_copies"]:
                copies = {"public": name, "undistorted_copies": True}
                self.datasets[name := "live_with_copies"] = self.datasets["live"] | copies
            sets[key] = name
        encoders = {"": "vae", "_imagenet": own["training"]["imagenet"], "_random": "random"}
        seeds = [self.old["training_seed"] + n for n in range(data["across_seeds"])]
        places: list[tuple[str, str, str, Values]] = [
            (sets[k], split, "", {}) for k in data["within"]
        ]
        for cross in data["across"]:
            more = {"learns_from": sets[cross["train"]], "seed": seeds}
            ending = "_from_" + sets[cross["train"]].replace("-", "_")
            places += [(sets[key], "all", ending, more) for key in cross["test"]]
        for (name, protocol, ending, more), (kind, encoder) in product(places, encoders.items()):
            self._score(name, own["baselines"])
            settings, stem = recipe | {"encoder": encoder}, f"vae_qa{kind or '_vae'}"
            more = more | options | {"details": not kind}
            self._add(stem + ending, "vae_qa", settings, name, protocol, **more)
            more |= {"pool": "none", "details": False}
            self._add(f"{stem}_probe{ending}", "vae_qa_probe", settings, name, protocol, **more)
        if folder := own["vae"]["folder"]:
            self.datasets["vae_pictures"] = {"pictures": folder}
        return f"vae_qa_vae-{sets[data['within'][0]]}"

    def _leaderboard(self) -> None:
        board, teaching = self.old["leaderboard"], self.old["teaching"]
        further = (n if n == "simulated_distortions" else self._public(n) for n in board["further"])
        for name in [self.main, *further]:
            self._score(name, board["baselines"])
            self._add("brisque", "brisque", "small", name, self.split)
            for model, (recipe, options) in _contestants(self.old).items():
                if not teaching:
                    self._add(model, model, recipe, name, self.split, **options)
                    continue
                self.experiments.pop(f"{model}-{name}", None)
                first = merged(self.old, teaching["first"])
                then = _contestants(merged(first, teaching["then"]))[model]
                alone = _contestants(first)[model]
                taught = alone[1] | {"learns_from": "pool", "pool": "none", "ranked": True}
                start = self._add(f"{model}_pool_alone", model, alone[0], name, "all", **taught)
                settings = then[0] | ({"train_encoder": False} if "contrique" in model else {})
                self._add(model, model, settings, name, self.split, **then[1], start=start)
                options |= {"ranked": True}
                self._add(f"{model}_paper_recipe", model, recipe, name, self.split, **options)

    def _shipped(self) -> None:
        own = self.old["shipped"]
        human = self._public(own["human"])
        self.protocols["shipped"] = {"test": own["validation"]}
        self._score(human, own["baselines"])
        for model, (recipe, options) in _contestants(merged(self.old, own["changes"])).items():
            recipe = _half_from_the_pool(model, recipe)
            if model != "contrique_fr":
                self._add(
                    f"shipped_{model}",
                    model,
                    recipe,
                    human,
                    "shipped",
                    **options | {"pool": "pool"},
                )
        if main := self.experiments.get(f"coniqa-{self.main}"):
            self.experiments[f"shipped_coniqa_cgh-{self.main}"] = dict(main)
        for name in own["tests"]:
            self._public(name)

    def _add(
        self, column: str, model: str, recipe: Any, dataset: str, split: str, **more: Any
    ) -> str:
        key, entry = f"{column}-{dataset}", self.datasets.get(dataset)
        choice = (
            dataset if entry is None else entry.get("manifest") or entry.get("public") or dataset
        )
        unknown = entry is None or (entry.get("manifest") and not Path(choice).is_file())
        if model in BLIND or unknown or compares(choice, (entry or {}).get("encoding")):
            row = {"model": model, "recipe": recipe, "dataset": dataset, "split": split}
            self.experiments.setdefault(key, row | {"seed": self.old["training_seed"]} | more)
        return key

    def _score(self, dataset: str, metrics: list[str]) -> None:
        self.baselines[dataset] = [*dict.fromkeys([*self.baselines.get(dataset, ()), *metrics])]

    def _set(self, section: Mapping[str, Any]) -> str:
        """The name of the set that a `dataset` section gave the manifest of."""
        path = section["manifest"]
        if made := re.fullmatch(r"build/(datasets/)?(\w+)/manifest\.csv", path):
            return self._public(made[2]) if made[1] else made[2]
        name = manifest_key(path, self.old["datasets"])
        while self.datasets.get(name, section)["manifest"] != path:
            name += "_"
        self.datasets[name] = {"manifest": path, "encoding": section["encoding"]}
        return name

    def _public(self, name: str) -> str:
        self.datasets.setdefault(name, {})
        return name

    def _protocol(self, name: str, splits: Mapping[str, Any], lists: str | None = None) -> str:
        own = {key: splits[key] for key in ("count", "test", "validation")}
        own["published"] = splits["published"] and (lists or True)
        self.protocols[name] = own | {"scheme": "folds" if splits["folds"] else "random"}
        return name

    @staticmethod
    def _table(name: str) -> str:
        return f"results/scores/{name}.csv"


STUDIES = {"mixtures": "cfiqa", "scenes": "ariqa"}


def _contestants(old: Values) -> dict[str, tuple[Values, Values]]:
    """The recipe of each of the leaderboard's models, and its further sets."""
    encoder = _contrique(old), {"unlabelled": "textured_leaves"}
    return {
        "coniqa": _coniqa(old),
        "cfiqa": (_cfiqa(old, "cfiqa_rated", "scene"), {}),
        "contrique": encoder,
        "contrique_fr": (encoder[0], dict(encoder[1])),
        "vae_qa": _vaeqa(old),
    }


def _coniqa(old: Values) -> tuple[Values, Values]:
    recipe = dict(old["coniqa"]["training"])
    unlabelled = {"holograms": "holograms", "pool": "pool_unlabelled"}[
        recipe.pop("unlabelled_from")
    ]
    return recipe, {"unlabelled": unlabelled, "pool": "pool" if recipe["batch"]["pool"] else "none"}


def _cfiqa(old: Values, section: str, rank_within: str) -> Values:
    shared = {key: old["confusion"][key] for key in ("rcf_checkpoint", "saliency")}
    own = {"size": old[section]["size"], "edges": False, "rank_within": rank_within}
    return dict(old[section]["training"] | shared | own)


def _contrique(old: Values) -> Values:
    own = old["contrique"]
    leaves = {key: own["images"][key] for key in ("count", "side", "smallest_radius", "reduction")}
    encoder = {key: value for key, value in own["training"].items() if key != "paper_recipe"}
    fixed = {"validation": 0.2, "train_encoder": True, "checkpoint": None}
    return fixed | {"encoder": encoder, "leaves": leaves}


def _vaeqa(old: Values) -> tuple[Values, Values]:
    own = old["vaeqa"]
    recipe = {key: value for key, value in own["training"].items() if key != "imagenet"}
    vae = {key: value for key, value in own["vae"].items() if key not in ("folder", "digest")}
    sets = {"pool": "pool" if recipe["pool"] else "none"}
    sets["unlabelled"] = "vae_pictures" if own["vae"]["folder"] else "none"
    return recipe | {"validation": 0.2, "encoder": "vae", "vae": vae}, sets


def _half_from_the_pool(model: str, recipe: Values) -> Values:
    """The shipped models drew their batches from the pool and the human ratings alike."""
    if model == "coniqa":
        half = -(-recipe["batch"]["rated"] // 2)
        return merged(recipe, {"batch": {"rated": half, "pool": half}})
    half = -(-recipe.get("batch_size", 0) // 2)
    return recipe | {"batch_size": half, "pool": half} if model == "vae_qa" else recipe
