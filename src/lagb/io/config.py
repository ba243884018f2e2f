"""Reading, merging and checking configuration files."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from lagb.io.schema import Config
from lagb.io.validation import problems_of
from lagb.io.yaml_files import ConfigError, read_yaml

__all__ = ["ConfigError", "load_config", "read_yaml"]


def _merge(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in overlay.items():
        if isinstance(value, Mapping):
            under = base.get(key)
            value = _merge(under if isinstance(under, Mapping) else {}, value)
        merged[key] = value
    return merged


def load_config(paths: Iterable[str | Path], overlay: Mapping[str, Any] | None = None) -> Config:
    """Merge the files in order, then ``overlay``, and check the result.

    Sections merge key by key; a list replaces the earlier one.
    """
    merged: dict[str, Any] = {}
    for layer in (*map(read_yaml, paths), overlay or {}):
        merged = _merge(merged, layer)
    try:
        return Config.model_validate(merged)
    except ValidationError as error:
        raise ConfigError("\n".join(problems_of(error, merged))) from None
