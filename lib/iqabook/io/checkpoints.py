"""Trained models on disk: safetensors, with a description in the metadata.

The description is one JSON object under the key `iqabook`. Safetensors writes several keys in
random order, which would change the file's hash and rerun every later stage.
"""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import load_file, save
from torch import Tensor, nn

from iqabook.io.files import PathLike, write_bytes
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Section

FORMAT_VERSION = 1
WEIGHTS = Path(__file__).parents[1] / "weights"

Model = TypeVar("Model", bound=nn.Module)


def shipped(name: str, version: str | None = None) -> Path:
    """The newest checkpoint that comes with the package, or that of a `version` such as v1.

    docs/training.md describes each.
    """
    found = {own.stem.rpartition("-")[2]: own for own in WEIGHTS.glob(f"{name}-v*.safetensors")}
    known = sorted(found, key=lambda own: int(own[1:]))
    if version and version not in found:
        raise InputError(f"{name} has no weights {version}; it has {', '.join(known) or 'none'}")
    return found[version or known[-1]] if found else WEIGHTS / f"{name}-v1.safetensors"


def chosen_weights(name: str, weights: PathLike | None) -> PathLike:
    """A user's checkpoint, or the `shipped` one for None and for a version that is no file."""
    is_version = isinstance(weights, str) and re.fullmatch(r"v\d+", weights)
    if weights is None or (is_version and not Path(weights).is_file()):
        return shipped(name, None if weights is None else str(weights))
    return weights


def save_checkpoint(
    path: PathLike,
    model: nn.Module,
    kind: str,
    architecture: Section,
    data: Mapping[str, Any],
    training: Mapping[str, Any] | None = None,
) -> None:
    """Write the model's state, what builds it, and a description of its training `data`.

    `training` joins the description as it is: the `recipe`, the `seed` and the `start`.
    """
    tensors = {name: t.detach().cpu().contiguous() for name, t in model.state_dict().items()}
    description = {
        "format_version": FORMAT_VERSION,
        "model": kind,
        "architecture": architecture.model_dump(),
        "training_data": dict(data),
        "weights_sha256": _digest(tensors),
        **(training or {}),
    }
    write_bytes(save(tensors, {"iqabook": json.dumps(description, sort_keys=True)}), path)


def describe_checkpoint(path: PathLike) -> dict[str, Any]:
    """The checkpoint's `format_version`, `model`, `architecture` and `training_data`."""
    if not Path(path).is_file():
        raise InputError(f"{path}: no such checkpoint; `iqabook fit` makes one")
    try:
        with safe_open(path, "pt") as stream:
            description: dict[str, Any] = json.loads((stream.metadata() or {})["iqabook"])
    except (SafetensorError, OSError) as error:
        raise InputError(f"{path}: damaged, or not a safetensors file: {error}") from error
    except (KeyError, json.JSONDecodeError) as error:
        raise InputError(f"{path}: not an iqabook checkpoint: it has no description") from error
    if description["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path}: checkpoint format {description['format_version']} is newer than "
            f"{FORMAT_VERSION}; upgrade iqabook"
        )
    return description


def checkpoint_size(path: PathLike) -> int:
    """How many numbers it holds. A backbone that comes from the cache is not among them."""
    return sum(tensor.numel() for tensor in load_file(path).values())


def load_checkpoint(path: PathLike, kind: str, build: Callable[[dict[str, Any]], Model]) -> Model:
    """The model that `build` makes of the stored architecture, filled and in evaluation mode.

    Its attribute `learnt_scenes` has the fingerprints of the rated pictures that it learnt from.
    """
    description = describe_checkpoint(path)
    if description["model"] != kind:
        raise InputError(f"{path}: holds a model of {description['model']}, not of {kind}")
    model = build(description["architecture"])
    tensors = load_file(path)
    if not all(tensor.isfinite().all() for tensor in tensors.values()):
        raise InputError(f"{path}: damaged: some weights are not finite")
    if (digest := description.get("weights_sha256")) and digest != _digest(tensors):
        raise InputError(f"{path}: damaged: the weights are not those that were saved")
    try:
        model.load_state_dict(tensors)
    except RuntimeError as error:
        raise InputError(f"{path}: the weights do not fit the stored architecture") from error
    vars(model)["learnt_scenes"] = description["training_data"].get("scenes", [])
    return model.eval()


def _digest(tensors: Mapping[str, Tensor]) -> str:
    digest = hashlib.sha256()
    for name in sorted(tensors):
        digest.update(tensors[name].flatten().view(torch.uint8).numpy().data)
    return digest.hexdigest()
