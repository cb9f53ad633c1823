"""The one place where parameter files and `SET=` keys of earlier releases become today's.

An earlier key changed one setting of an earlier set of experiments. So it is laid over that
release's parameters, which are kept in `parameters/`, and `rows` writes the result as rows.
"""

import warnings
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from iqabook._retired.rows import Rows
from iqabook._retired.workbook import Workbook
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline import choices
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.profiles import changed, with_profile
from iqabook.runtime.parameters import merged, value_at

RELEASED = Path(__file__).with_name("parameters")
FALLBACK = "without_a_dataset"
PICTURE_SETS = ("dataset", "contrique.dataset", "vaeqa.dataset")
# The keys that the first release's files lack.
ADDED: dict[str, Any] = {"ship": [], "book": [], "teaching": None, "imagenet_probe": None}
ADDED["pool"] = {"pictures": 2, "labelled": 1, "unlabelled": 1, "side": 48, "teachers": ["gmsd"]}
ADDED["pool"]["anchor"] = "simulated_distortions"
# Of the sections that both have, the keys that are still there.
KEPT = {
    "cfiqa": {"stimuli"},
    "ariqa": {"stimuli", "svr_splits"},
    "contrique": {"images", "stimuli"},
}
NEW = Parameters.model_fields.keys() - Workbook.model_fields.keys()
GONE = Workbook.model_fields.keys() - Parameters.model_fields.keys() | {FALLBACK}


def translated(
    base: Mapping[str, Any],
    profile: str,
    layer: Mapping[str, Any],
    changes: Sequence[Mapping[str, Any]],
    datasets: Sequence[str],
    *,
    own_data: bool,
) -> tuple[dict[str, Any], Sequence[str]] | None:
    """Today's parameters, and the datasets that are still to be chosen; None if no key is old."""
    if not (old := {key for own in (base, layer, *changes) for key in _old_keys(own)}):
        return None
    if old == {"training_seed"} and "experiments" in base:
        values = reduce(changed, changes, with_profile(base, layer))
        seed = values.pop("training_seed")
        return changed(values, {"experiments": {"*": {"seed": seed}}}), datasets
    warnings.warn(
        f"{', '.join(sorted(old)[:4])}{' and more' * (len(old) > 4)}: keys of an earlier release, "
        "so its experiments run. The run's params.yaml shows them as rows",
        stacklevel=3,
    )
    if "experiments" in base:
        base = merged(read_yaml(RELEASED / "default.yaml"), _without(base, NEW))
    if not _old_keys(layer) and (RELEASED / f"{profile}.yaml").is_file():
        layer = read_yaml(RELEASED / f"{profile}.yaml")
    values, settings = (
        merged({**ADDED, **base}, _without(layer, NEW)),
        [_without(c, NEW) for c in changes],
    )
    fallback = values.pop(FALLBACK, {})
    own = reduce(merged, settings, values)
    Workbook.checked(own)
    named = any(
        value_at(own, k)["manifest"] != value_at(values, k)["manifest"] for k in PICTURE_SETS
    )
    own = own if own_data or named else reduce(merged, [fallback, *settings], values)
    for choice in datasets:
        choose_dataset(own, choice)
    if teaching := own["teaching"]:
        Workbook.checked(reduce(merged, [teaching["first"], teaching["then"]], own))
    tables = Rows(Workbook.checked(own).model_dump(mode="json")).tables()
    shared = _without(own, GONE) | {k: {n: own[k][n] for n in kept} for k, kept in KEPT.items()}
    current = with_profile({"stages": [], **shared, **tables}, _only(layer, NEW))
    return reduce(changed, (_only(change, NEW) for change in changes), current), []


def choose_dataset(values: dict[str, Any], choice: str) -> None:
    """Point the papers on plain pictures at a manifest, or at a public dataset as NAME[=FOLDER].

    A public dataset with a section `NAME.dataset` goes there alone.
    """
    if "experiments" in values:
        choices.choose_dataset(values, choice)
        return
    name, folder = choices.public_choice(choice)
    if name and folder:
        values["datasets"].setdefault(name, {})["folder"] = str(Path(folder).expanduser().resolve())
    path = f"build/datasets/{name}/manifest.csv" if name else Path(choice).expanduser().resolve()
    if choices.is_study(choice):
        value_at(values, f"{name}.dataset")["manifest"] = str(path)
    else:
        for key in PICTURE_SETS:
            value_at(values, key).update(values["dataset"], manifest=str(path))


def _old_keys(values: Mapping[str, Any]) -> set[str]:
    sections = {key: values[key] for key in KEPT if isinstance(values.get(key), Mapping)}
    known = {key: Workbook.model_fields[key].annotation.model_fields.keys() for key in sections}
    inner = {f"{k}.{n}" for k, own in sections.items() for n in own.keys() & known[k] - KEPT[k]}
    return values.keys() & GONE | inner


def _without(values: Mapping[str, Any], keys: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in keys}


def _only(values: Mapping[str, Any], keys: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key in keys}
