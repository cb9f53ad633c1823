"""Reading parameters and recipes."""

from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from iqabook.runtime.errors import InputError


def read_yaml(path: Path) -> Any:
    """The file's content under YAML 1.2, as DVC reads it: 1e-4 is a number, and `no` is text."""
    try:
        return deepcopy(_parsed(path.read_bytes()))
    except (OSError, YAMLError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from error


@lru_cache(maxsize=16)
def _parsed(content: bytes) -> Any:
    return YAML(typ="safe", pure=True).load(content)
