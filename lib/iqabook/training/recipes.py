"""Recipes: named files that each hold every setting of one model's training."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iqabook.io.files import PathLike
from iqabook.io.yaml_files import read_yaml
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import merged
from iqabook.training.model import Model, Recipe

# A name, a file, or what a file would hold.
RecipeLike = PathLike | Mapping[str, Any] | Recipe


def recipe_names(model: Model) -> list[str]:
    """Those that come with the model."""
    return sorted(path.stem for path in model.recipes.glob("*.yaml"))


def read_recipe(
    model: Model, given: RecipeLike, changes: Mapping[str, Any] | None = None
) -> Recipe:
    """The checked recipe, with the nested `changes` of a `set` laid over it.

    Raises:
        InputError: if there is no such recipe, or naming each of its bad keys.
    """
    if isinstance(given, Recipe | Mapping):
        recipe = model.recipe.checked(given)
    else:
        recipe = _read_file(model, given)
    return model.recipe.checked(merged(recipe.model_dump(), changes)) if changes else recipe


def _read_file(model: Model, given: PathLike) -> Recipe:
    path = model.recipes / f"{given}.yaml" if given in recipe_names(model) else Path(given)
    if not path.expanduser().is_file():
        raise InputError(
            f"{given} is neither a file nor a recipe of {model.name}, which has "
            f"{', '.join(recipe_names(model))}"
        )
    values = read_yaml(path.expanduser())
    try:
        return model.recipe.checked(values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def recipe_name(model: Model, given: RecipeLike) -> str:
    """Its name if it comes with the model, or holds just what such a recipe does; else `own`."""
    if given in (names := recipe_names(model)):
        return str(given)
    recipe = read_recipe(model, given)
    return next((name for name in names if read_recipe(model, name) == recipe), "own")


def recipe_digest(recipe: Recipe) -> str:
    """A short hash of all its settings."""
    return hashlib.sha256(json.dumps(recipe.model_dump(), sort_keys=True).encode()).hexdigest()[:16]
