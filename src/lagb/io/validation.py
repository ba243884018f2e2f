"""Pydantic's errors, in words that name the key and the value."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError


def _describe(error: Mapping[str, Any], given: Any, known: Iterable[str]) -> str:
    path = error["loc"]
    name = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in path).removeprefix(".")
    if error["type"] == "extra_forbidden":
        for step in path[:-1]:
            given = given[step]
        others = [str(key) for key in (*given, *known) if key != path[-1]]
        close = difflib.get_close_matches(str(path[-1]), others, n=1)
        return f"{name}: unknown key" + (f"; did you mean {close[0]}?" if close else "")
    if error["type"] == "missing":
        return f"{name}: is missing"
    message = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if error["type"] == "model_type":
        message = "should be a section of keys and values"
    if not isinstance(error["input"], Mapping):
        message += f" (got {_shortened(repr(error['input']))})"
    return f"{name}: {message}" if name else str(message)


def _shortened(text: str, limit: int = 80) -> str:
    return text if len(text) <= limit else f"{text[:limit]}..."


def problems_of(error: ValidationError, given: Any = (), known: Iterable[str] = ()) -> list[str]:
    """One line a problem. A misspelt key is compared with the ``given`` and ``known`` ones."""
    return [_describe(item, given, known) for item in error.errors()]
